// What a link leads to comes into view. For the printer, derivations open and the theme is light.

// A check's address ends in a sum of its words. If those were changed, its item still leads there.
function reworded(id) {
  const item = id.match(/^(check-[a-z0-9-]+-)[0-9a-f]{8}$/)?.[1];
  return item && document.querySelector(`[id^="${item}"]`);
}

function revealTarget() {
  const id = location.hash.slice(1);
  const target = document.getElementById(id) ?? reworded(id);
  if (!target) return;
  let fold = target.closest("details");
  while (fold) {
    fold.open = true;
    fold = fold.parentElement.closest("details");
  }
  target.scrollIntoView({ behavior: "instant" });
}

addEventListener("hashchange", revealTarget);
// Typesetting moves everything below a formula, so wait for it.
addEventListener("qslib-typeset", revealTarget);

// On a phone the page's contents are a drawer, which would stay open over the chosen section.
addEventListener("click", (event) => {
  event.target.closest?.("dialog a[href^='#']")?.closest("dialog").close();
});

let openedToPrint = [];
addEventListener("beforeprint", () => {
  openedToPrint = [...document.querySelectorAll(".qslib-derivation:not([open])")];
  for (const fold of openedToPrint) fold.open = true;
});
addEventListener("afterprint", () => {
  for (const fold of openedToPrint) fold.open = false;
});

// The dark theme's ink would be pale grey on paper.
addEventListener("beforeprint", () => {
  const root = document.documentElement;
  const { theme } = root.dataset;
  root.dataset.theme = "light";
  addEventListener("afterprint", () => (root.dataset.theme = theme), { once: true });
});

// A picture is fetched when the reader nears it, and paper needs them all.
addEventListener("beforeprint", () => {
  for (const image of document.querySelectorAll("img.qslib-light")) image.loading = "eager";
});
