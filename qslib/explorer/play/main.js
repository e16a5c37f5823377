// Draws a playground: the μ slider, the sentence, and whichever parts it has.

import { startChallenges } from "./challenges.js";
import { startCrowd } from "./crowd.js";
import { startDials } from "./dials.js";
import { asPercent, fill, find, make, setAttribute, write } from "./dom.js";
import { startLines } from "./lines.js";
import { muStep } from "./scales.js";
import { startCode, startExamples, startLink } from "./sharing.js";
import { makeStore } from "./store.js";
import { figures, fromLog, muText, phaseText, sentenceOf } from "./wording.js";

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
  store.onSettle(({ phases }) => {
    // The μ slider speaks for itself. After any other control, say what has come of it.
    const news = `${sentence.textContent} Transitions: ${phases.length - 1}.`;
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
      .map(({ start }) => start / axes.end)
      .filter((x) => x <= 1);
    fill(find(head, "notches"), cuts, (x) => make("i", { style: `left:${asPercent(x)}` }));
  };
}

function startNumbers(part) {
  const step = ([mu, lost]) => make("span.step", {}, make("b", {}, `μ = ${mu}`), ` ${lost} `);
  return ({ genes, phases, logMeanFitness }) => {
    const steps = phases
      .slice(1)
      .map((phase, n) => [figures(phase.start), phaseText(phase, phases[n], genes)]);
    write(find(part, "mean"), fromLog(logMeanFitness));
    write(find(part, "how-many"), String(steps.length || "none"));
    fill(find(part, "steps"), steps, step);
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
  examples: startExamples,
  challenges: startChallenges,
  link: startLink,
  code: startCode,
  projector: startProjector,
};

/** Start every playground on the page that is still a picture. */
export function startPlaygrounds() {
  for (const root of document.querySelectorAll(".qslib-playground:not([data-ready])")) {
    const store = makeStore(JSON.parse(root.dataset.settings));
    const present = Object.entries(STARTERS).filter(([name]) => find(root, name));
    const drawers = present.map(([name, start]) => start(find(root, name), store, root));
    const draw = (scene) => {
      setAttribute(root, "data-genes", scene.genes.length);
      const names = scene.genes.join(", ");
      root.style.setProperty("--letters", Math.max([...names].length, "none".length));
      for (const drawPart of drawers) drawPart(scene);
    };
    store.onDraw(draw);
    draw(store.scene);
    find(root, "still")?.remove();
    root.dataset.ready = "";
  }
}
