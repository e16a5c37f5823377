// Landscapes that come and go: as links, as ready-made examples, and as Python.

import { find, findAll, write } from "./dom.js";
import { BadInput, linkOf, stateOfLink } from "./reading.js";

const COPIED_MS = 2500; // how long "Copied" stays

/** Make the part's button copy the text of `source`. */
function startCopying(part, source) {
  const note = find(part, "copied");
  find(part, "copy").addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(source.textContent);
      write(note, "Copied");
      setTimeout(() => write(note, ""), COPIED_MS);
    } catch {
      getSelection().selectAllChildren(source); // the clipboard is closed to a plain http page
      write(note, "Selected: now copy it");
    }
  });
}

/** Whether the hash is that of a heading, and so holds no state. */
function isAnchor(hash) {
  return document.getElementById(hash) !== null || hash === "top";
}

export function startLink(part, store, root) {
  const [address, problem] = [find(part, "address"), find(root, "bad-link")];

  function follow(event) {
    const hash = location.hash.slice(1);
    if (isAnchor(hash)) return;
    write(problem, "");
    try {
      if (hash) store.load(stateOfLink(hash, store.limits));
      else if (event) store.reset();
    } catch (error) {
      if (!(error instanceof BadInput)) throw error;
      const instead = event ? "The playground is as it was." : "This is the usual example instead.";
      write(problem, `This link cannot be read. ${error.message} ${instead}`);
    }
    if (event && hash) root.scrollIntoView();
  }

  startCopying(part, address);
  addEventListener("hashchange", follow);
  store.onSettle((scene) => {
    write(problem, "");
    try {
      history.replaceState(history.state, "", `#${linkOf(scene)}`);
    } catch {
      // Safari refuses many changes in a row. The link on the page is still right.
    }
  });
  // A hash with no "=" may name a heading further down, which the browser has yet to read.
  if (location.hash.includes("=") || document.readyState !== "loading") follow();
  else addEventListener("DOMContentLoaded", () => follow());
  return (scene) => write(address, `${location.href.split("#")[0]}#${linkOf(scene)}`);
}

export function startExamples(part, store, root) {
  for (const button of findAll(part, "example")) {
    button.addEventListener("click", () => {
      // The address holds what the reader has built, so the Back button can return to it.
      if (find(root, "link")) history.pushState(history.state, "");
      store.load(stateOfLink(button.dataset.link, store.limits));
      store.settle();
      find(root, "stage")?.scrollIntoView({ block: "nearest" });
    });
  }
  return () => {};
}

function pythonOf({ fitness, lengths, genes, mu }) {
  const list = (values) => `[${values.map((value) => JSON.stringify(value)).join(", ")}]`;
  return [
    "import qslib",
    "",
    "landscape = qslib.Landscape(",
    `    ${list(fitness)},`,
    `    lengths=${list(lengths)},`,
    `    genes=${list(genes)},`,
    ")",
    "print(qslib.cascade(landscape).transitions)",
    `qslib.playground(landscape, mu=${mu})`,
  ].join("\n");
}

export function startCode(part) {
  const code = find(part, "python");
  startCopying(part, code);
  return (scene) => write(code, pythonOf(scene));
}
