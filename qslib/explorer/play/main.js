// Draws a playground: the μ slider, the sentence, and whichever parts it has.

import { startChallenges } from "./challenges.js";
import { startCrowd } from "./crowd.js";
import { startDials, startRivalDial } from "./dials.js";
import { isSeen, markUnless, startDiscovery } from "./discovery.js";
import { asPercent, fill, find, make, setAttribute, write } from "./dom.js";
import { startLines } from "./lines.js";
import { countsOf, startNumbers } from "./numbers.js";
import { muStep } from "./scales.js";
import { startCode, startExamples, startLink } from "./sharing.js";
import { makeStore } from "./store.js";
import { muText, sentenceOf } from "./wording.js";

const PLAY_MS = 16000; // for the whole axis: time to read the sentence of each phase

function startPlaying(button, store) {
  let frame = null;

  function setPlaying(isPlaying) {
    cancelAnimationFrame(frame);
    frame = null;
    button.toggleAttribute("data-playing", isPlaying);
    button.title = button.ariaLabel = isPlaying ? "Pause" : "Play";
  }

  function play() {
    const { end } = store.scene.axes;
    const [from, began] = [store.scene.mu < end ? store.scene.mu : 0, performance.now()];
    let last = store.scene.mu;
    const advance = () => {
      if (store.scene.mu !== last || !button.isConnected) return setPlaying(false); // moved by hand
      const wanted = from + (end * (performance.now() - began)) / PLAY_MS;
      const mu = Number((Math.round(wanted / muStep(end)) * muStep(end)).toPrecision(12));
      if (mu !== last) store.setMu(mu);
      last = store.scene.mu;
      if (last < store.scene.axes.end) frame = requestAnimationFrame(advance);
      else store.settle();
    };
    setPlaying(true);
    advance();
  }

  store.onSettle(() => setPlaying(false));
  button.addEventListener("click", () => (frame === null ? play() : store.settle()));
}

function startHead(head, store, root) {
  const [slider, sentence] = [head.querySelector("input"), find(head, "sentence")];
  slider.addEventListener("input", () => store.setMu(slider.valueAsNumber));
  slider.addEventListener("change", store.settle);
  startPlaying(find(head, "play"), store);
  store.onSettle((scene) => {
    // The μ slider speaks for itself. After any other control, say what has come of it.
    const [soFar, inAll] = countsOf(scene);
    const news = `${sentence.textContent} Transitions: ${scene.isHiding ? soFar : inAll}.`;
    write(find(root, "spoken"), document.activeElement === slider ? "" : news);
  });
  return (scene) => {
    const { mu, phases, axes } = scene;
    sentenceOf(scene).forEach((text, n) => write(sentence.children[n], text));
    write(find(head, "mu"), muText(mu));
    setAttribute(slider, "max", axes.end);
    setAttribute(slider, "step", muStep(axes.end));
    slider.value = mu;
    slider.style.setProperty("--v", asPercent(mu / axes.end));
    setAttribute(slider, "aria-valuetext", `μ = ${muText(mu)}. ${sentence.textContent}`);
    const cuts = phases
      .slice(1)
      .map(({ start }) => [start / axes.end, isSeen(scene, start)])
      .filter(([x]) => x <= 1);
    const notch = ([x, seen]) => make("i", { style: `left:${asPercent(x)}`, ...markUnless(seen) });
    fill(find(head, "notches"), cuts, notch);
  };
}

function startProjector(button, _, root) {
  const isLarge = () => document.fullscreenElement === root;
  button.hidden = !document.fullscreenEnabled;
  button.addEventListener("click", () =>
    isLarge() ? document.exitFullscreen() : root.requestFullscreen(),
  );
  root.addEventListener("fullscreenchange", () => {
    write(button, isLarge() ? "Leave full screen" : "Full screen");
  });
  return () => {};
}

// Each takes its element, the store and the root, and returns a function that draws a scene.
const STARTERS = {
  head: startHead,
  crowd: startCrowd,
  lines: startLines,
  numbers: startNumbers,
  sliders: startDials,
  rival: startRivalDial,
  everything: startDiscovery,
  examples: startExamples,
  challenges: startChallenges,
  link: startLink,
  code: startCode,
  projector: startProjector,
};

/** JupyterLab takes a key for its own shortcuts, unless the focused element itself says not to. */
function keepTheKeys(root) {
  for (const control of root.querySelectorAll("input, button, summary, [tabindex]")) {
    control.setAttribute("data-lm-suppress-shortcuts", "true");
  }
}

/** Start every playground on the page that is still a picture. */
export function startPlaygrounds() {
  for (const root of document.querySelectorAll(".qslib-playground:not([data-ready])")) {
    const settings = JSON.parse(root.dataset.settings);
    const store = makeStore(settings);
    const present = Object.entries(STARTERS).filter(([name]) => find(root, name));
    const drawers = present.map(([name, start]) => start(find(root, name), store, root));
    const draw = (scene) => {
      setAttribute(root, "data-genes", scene.genes.length);
      settings.colours[scene.genes.length - 1].forEach((colour, node) => {
        root.style.setProperty(`--node-${node}`, colour);
      });
      for (const drawPart of drawers) drawPart(scene);
    };
    store.onDraw(draw);
    draw(store.scene);
    keepTheKeys(root);
    root.dataset.ready = "";
  }
}
