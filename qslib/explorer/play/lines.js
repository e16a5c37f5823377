// The plot of effective fitness, on which ln κ_eff is a straight line.
// Places are shares of the plot's width, and of its height from the top.

import { asPercent, fill, find, findAll, make, setAttribute, write } from "./dom.js";
import { RIVAL, startDragging } from "./dragging.js";
import { outcomeOf, rivalLines, rivalLogAt } from "./rival.js";
import { fitnessTicks, muTicks } from "./scales.js";
import { linesOf, logAt } from "./solver.js";
import { brief, fitnessText, nodeName } from "./wording.js";

const FLOOR = 0.9; // where the fitness axis ends
const SHELF = 0.955; // where a lethal node's line lies, below it
const LABEL_ROOM = 1.1; // from one label to the next, in heights of a label

/** Between logarithms of fitness and places down the plot. */
function heightScale({ low, high }) {
  const span = Math.log(high / low) / FLOOR;
  return {
    placeOf: (log) => (log > -Infinity ? (Math.log(high) - log) / span : SHELF),
    fitnessAt: (place) => (place > (FLOOR + SHELF) / 2 ? 0 : high * Math.exp(-place * span)),
  };
}

/** The two ends of a line between two values of μ, cut short where it meets the floor. */
function segment(line, from, to, axes) {
  if (line.log === -Infinity)
    return [
      [0, SHELF],
      [1, SHELF],
    ];
  const floorAt = line.target ? (line.log - Math.log(axes.low)) / line.target : Infinity;
  const last = Math.min(to, floorAt, axes.end);
  if (last <= from) return [];
  return [from, last].map((mu) => [mu / axes.end, heightScale(axes).placeOf(logAt(line, mu))]);
}

function pathThrough(points) {
  const pairs = points.map((point) => point.map((share) => Math.round(1000 * share)).join(","));
  return pairs.length ? `M${pairs.join(" ")}` : "";
}

/** Places for labels, in the same order and near those wanted, with room between them. */
function spread(wanted, gap) {
  const order = [...wanted.keys()].sort((a, b) => wanted[a] - wanted[b]);
  const places = [...wanted];
  // Stack them downwards and then upwards. The mean of the two keeps the gaps, and is centred.
  const stacked = (indices, sign) => {
    let last = -Infinity;
    return indices.map((n) => sign * (last = Math.max(sign * wanted[n], last + gap)));
  };
  const [down, up] = [stacked(order, 1), stacked(order.toReversed(), -1).reverse()];
  order.forEach((n, rank) => {
    const [least, most] = [(rank + 0.5) * gap, SHELF - (order.length - 1 - rank) * gap];
    places[n] = Math.min(most, Math.max(least, (down[rank] + up[rank]) / 2));
  });
  return places;
}

function drawAxes(part, axes) {
  const { placeOf } = heightScale(axes);
  const heights = fitnessTicks(axes).map((value) => [placeOf(Math.log(value)), brief(value)]);
  const widths = muTicks(axes.end).map((mu) => [mu / axes.end, brief(mu)]);
  const tick =
    (side) =>
    ([place, text]) =>
      make("span", { style: `${side}:${asPercent(place)}` }, text);
  fill(find(part, "heights"), heights, tick("top"));
  fill(find(part, "widths"), widths, tick("left"));
  const rules = heights.map(([y]) =>
    pathThrough([
      [0, y],
      [1, y],
    ]),
  );
  setAttribute(find(part, "rules"), "d", rules.join(""));
}

/** What is drawn for a node: its line, the stretch where it leads, and the area under that. */
function nodeRow(line, { genes, fitness, phases, axes }) {
  const { node } = line;
  const n = phases.findIndex(({ sources }) => sources.includes(node));
  const lead = n < 0 ? [] : segment(line, phases[n].start, phases[n + 1]?.start ?? Infinity, axes);
  const under = lead.length ? [...lead, [lead[1][0], FLOOR], [lead[0][0], FLOOR]] : [];
  const shapes = { line: segment(line, 0, Infinity, axes), lead, under };
  return { node, shapes, name: nodeName(node, genes), value: fitness[node] };
}

/** A rival has one line, its mean fitness. That turns level once its peak is lost. */
function rivalRow(scene) {
  const [peak, mutants] = rivalLines(scene);
  const threshold = peak.log - mutants.log;
  const level = threshold < Infinity ? segment(mutants, threshold, Infinity, scene.axes) : [];
  const shapes = { line: [...segment(peak, 0, threshold, scene.axes), ...level] };
  return { node: RIVAL, shapes, name: "the rival", value: scene.rival[0] };
}

function drawRows(part, scene, gap) {
  const { axes } = scene;
  const rows = linesOf(scene).map((line) => nodeRow(line, scene));
  if (scene.rival) rows.push(rivalRow(scene));
  const starts = rows.map(({ value }) => heightScale(axes).placeOf(Math.log(value)));
  const places = spread(starts, gap);
  const [groups, leaders, labels] = ["node", "leader", "label"].map((name) => findAll(part, name));
  labels.forEach((label, node) => {
    const n = rows.findIndex((row) => row.node === node);
    const { shapes = {}, name, value } = rows[n] ?? {};
    const { line = [], lead = [], under = [] } = shapes;
    for (const [shape, points] of Object.entries({ line, lead, under, grip: line })) {
      setAttribute(find(groups[node], shape), "d", pathThrough(points));
    }
    const thread = n < 0 ? [] : [places[n], starts[n]].map((place, end) => [end, place]);
    setAttribute(leaders[node], "d", pathThrough(thread));
    label.hidden = n < 0;
    if (label.hidden) return;
    label.style.top = asPercent(places[n]);
    write(find(label, "value"), fitnessText(value));
    setAttribute(label, "title", name);
    setAttribute(label, "aria-label", `Line for ${name}`);
    setAttribute(label, "aria-valuemax", axes.high);
    setAttribute(label, "aria-valuenow", value);
    setAttribute(label, "aria-valuetext", fitnessText(value));
  });
}

function drawCuts(part, { phases, axes }) {
  const places = phases.slice(1).map(({ start }) => start / axes.end);
  const cuts = places.filter((x) => x <= 1).map((x) => pathThrough([0, FLOOR].map((y) => [x, y])));
  setAttribute(find(part, "cuts"), "d", cuts.join(""));
}

/** The upright line at μ, with a dot at our mean fitness, and a ring at a rival's. */
function drawCursor(cursor, scene) {
  const { axes, mu, logMeanFitness } = scene;
  cursor.style.left = asPercent(mu / axes.end);
  [...cursor.children].forEach((mark) => {
    const log = mark.matches(".qp-ring") ? rivalLogAt(scene, mu) : logMeanFitness;
    const height = heightScale(axes).placeOf(log);
    mark.style.top = asPercent(Math.min(height, 1));
    mark.hidden = height > FLOOR;
  });
}

export function startLines(part, store, root) {
  startDragging(part, store, heightScale, find(root, "slider").querySelector("input"));
  // style.css shortens the plot on a small screen, and a label then takes a larger share of it.
  const [plot, firstLabel] = [find(part, "plot"), find(part, "label")];
  let gap = 0;
  new ResizeObserver(() => {
    if (!plot.offsetHeight) return; // it is out of sight
    gap = (LABEL_ROOM * firstLabel.offsetHeight) / plot.offsetHeight;
    drawRows(part, store.scene, gap);
  }).observe(plot);
  return (scene) => {
    drawAxes(part, scene.axes);
    drawRows(part, scene, gap);
    drawCuts(part, scene);
    drawCursor(find(part, "cursor"), scene);
    findAll(part, "label").forEach((label, node) => {
      const leads = node === RIVAL ? outcomeOf(scene) < 0 : scene.sources.includes(node);
      label.toggleAttribute("data-source", leads);
    });
    findAll(part, "named").forEach((entry, gene) => {
      entry.hidden = gene >= scene.genes.length;
      if (!entry.hidden) write(find(entry, "name"), `${scene.genes[gene]} works`);
    });
  };
}
