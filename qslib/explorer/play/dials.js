// A slider and a box for each fitness and each length, and the buttons that add or drop a gene.
// A rival's fitness has a slider and a box of the same kind.

import { asPercent, find, findAll, make, setAttribute, write } from "./dom.js";
import { BadInput, USUAL_NAMES, checkShares, numberIn } from "./reading.js";
import { fitnessStops, lengthStops, nearestStop, rivalStops } from "./scales.js";
import { fitnessText, nodeName } from "./wording.js";

const NEW_GENE_SPARES = 0.3; // the share of its fitness that is left when a new gene breaks

/** The landscape with genes dropped from the end, or new ones added. */
function withGeneCount({ fitness, lengths, genes }, count, limits) {
  if (count <= genes.length) {
    const [names, sizes] = [genes, lengths].map((list) => list.slice(0, count));
    return { fitness: fitness.slice(0, 2 ** count), lengths: sizes, genes: names };
  }
  const lowered = (value) => Number((NEW_GENE_SPARES * value).toPrecision(2));
  const larger = {
    fitness: [...fitness, ...fitness.map((v) => v && Math.max(lowered(v), limits.fitness[0]))],
    lengths: [...lengths, Math.min(...lengths)],
    genes: [...genes, USUAL_NAMES.find((name) => !genes.includes(name))],
  };
  return withGeneCount(larger, count, limits);
}

/** The name of a row, as it is shown and as it is spoken. */
function namesOf(key, index, genes) {
  if (key === "rival") return ["Rival’s fitness", "Rival’s fitness"];
  if (key === "fitness") return [nodeName(index, genes), `Fitness with ${nodeName(index, genes)}`];
  const gene = genes.length > 1 ? `gene ${genes[index]}` : "the gene";
  return [gene, `Length of ${gene}`];
}

/** Fill in the row for entry `index` of the landscape's `key`. Returns a way to redraw it. */
function startDial(row, key, index, store, complain) {
  const name = make("span.name");
  const slider = make("input", { type: "range", min: 0, autocomplete: "off" });
  const box = make("input", { type: "text", inputmode: "decimal", autocomplete: "off" });
  row.append(name, slider, box);
  const isFitness = key === "fitness";
  let stops = [];

  function typed() {
    const { limits, scene } = store;
    const what = slider.getAttribute("aria-label");
    const text = box.value.trim().toLowerCase() === "lethal" ? "0" : box.value;
    if (isFitness && index === 0 && text.trim() === "0") {
      throw new BadInput(`${what} is “0”. Then no population could start. Give a number above 0.`);
    }
    if (isFitness) return numberIn(text, what, limits.fitness, index > 0);
    if (key === "rival") {
      const peak = numberIn(text, what, limits.fitness);
      if (peak > scene.rival[1]) return peak;
      throw new BadInput(`${what} is no peak. Give more than its mutants’ ${scene.rival[1]}.`);
    }
    const length = numberIn(text, what, limits.length);
    checkShares(scene.lengths.with(index, length), limits);
    return length;
  }

  slider.addEventListener("input", () => store.setEntry(key, index, stops[slider.valueAsNumber]));
  slider.addEventListener("change", store.settle);
  box.addEventListener("change", () => {
    try {
      store.setLandscape({ ...store.scene, [key]: store.scene[key].with(index, typed()) });
      store.settle();
    } catch (error) {
      if (!(error instanceof BadInput)) throw error;
      complain(error.message);
      box.setAttribute("aria-invalid", true);
    }
  });

  return (scene, allowed) => {
    row.hidden = index >= scene[key].length;
    if (row.hidden) return;
    stops = allowed;
    const value = scene[key][index];
    const [shown, spoken] = namesOf(key, index, scene.genes);
    write(name, shown);
    setAttribute(slider, "max", stops.length - 1);
    slider.value = nearestStop(stops, value);
    slider.style.setProperty("--v", asPercent(slider.value / slider.max));
    setAttribute(slider, "aria-label", spoken);
    setAttribute(slider, "aria-valuetext", fitnessText(value));
    setAttribute(box, "aria-label", `${spoken}, as a number`);
    box.value = value ? Number(value.toPrecision(6)) : "lethal";
    box.removeAttribute("aria-invalid");
  };
}

export function startRivalDial(part, store) {
  const complain = (message) => write(find(part, "problem"), message);
  const draw = startDial(find(part, "dial"), "rival", 0, store, complain);
  let drawn = null;
  return (scene) => {
    if (scene.phases === drawn) return; // μ moved, and nothing else
    drawn = scene.phases;
    complain("");
    draw(scene, rivalStops(scene, store.limits));
  };
}

export function startDials(part, store) {
  const complain = (message) => write(find(part, "problem"), message);
  const [fitnessDials, lengthDials] = ["fitness", "lengths"].map((key) =>
    findAll(find(part, key), "dial").map((row, n) => startDial(row, key, n, store, complain)),
  );
  const counts = findAll(part, "count");
  counts.forEach((button, n) => {
    button.addEventListener("click", () => {
      store.setLandscape(withGeneCount(store.scene, n + 1, store.limits));
      store.settle();
    });
  });
  find(part, "reset").addEventListener("click", () => {
    store.reset();
    store.settle();
  });

  let drawn = null;
  return (scene) => {
    if (scene.phases === drawn) return; // μ moved, and nothing else
    drawn = scene.phases;
    complain("");
    const [living, all] = [0, 1].map((node) => fitnessStops(scene.axes, node, store.limits));
    const sizes = lengthStops(scene.axes.lengths, store.limits);
    fitnessDials.forEach((draw, node) => draw(scene, node ? all : living));
    lengthDials.forEach((draw) => draw(scene, sizes));
    counts.forEach((button, n) =>
      setAttribute(button, "aria-pressed", n + 1 === scene.genes.length),
    );
  };
}
