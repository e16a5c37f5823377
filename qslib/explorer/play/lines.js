// The plot of effective fitness, on which ln κ_eff is a straight line.
// Places are shares of the plot's width, and of its height from the top.

import { asPercent, fill, find, findAll, make, setAttribute, write } from "./dom.js";
import { startDragging } from "./dragging.js";
import { fitnessTicks, muTicks } from "./scales.js";
import { linesOf, logAt } from "./solver.js";
import { brief, fitnessText, nodeLabel, nodeName } from "./wording.js";

const FLOOR = 0.9; // where the fitness axis ends
const SHELF = 0.955; // where a lethal node's line lies, below it
const LABEL_GAP = 0.105; // the height of a label, and a little more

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
function spread(wanted) {
  const order = [...wanted.keys()].sort((a, b) => wanted[a] - wanted[b]);
  const places = [...wanted];
  // Stack them downwards and then upwards. The mean of the two keeps the gaps, and is centred.
  const stacked = (indices, sign) => {
    let last = -Infinity;
    return indices.map((n) => sign * (last = Math.max(sign * wanted[n], last + LABEL_GAP)));
  };
  const [down, up] = [stacked(order, 1), stacked(order.toReversed(), -1).reverse()];
  order.forEach((n, rank) => {
    const [least, most] = [(rank + 0.5) * LABEL_GAP, SHELF - (order.length - 1 - rank) * LABEL_GAP];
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

function drawNodes(part, { genes, fitness, lengths, phases, axes }) {
  const lines = linesOf({ fitness, lengths });
  const starts = lines.map(({ log }) => heightScale(axes).placeOf(log));
  const places = spread(starts);
  const [groups, leaders, labels] = ["node", "leader", "label"].map((name) => findAll(part, name));
  labels.forEach((label, node) => {
    const line = lines[node];
    const n = phases.findIndex(({ sources }) => sources.includes(node));
    const lead =
      n < 0 ? [] : segment(line, phases[n].start, phases[n + 1]?.start ?? Infinity, axes);
    const under = lead.length ? [...lead, [lead[1][0], FLOOR], [lead[0][0], FLOOR]] : [];
    const shapes = { line: line ? segment(line, 0, Infinity, axes) : [], lead, under };
    for (const [name, points] of Object.entries({ ...shapes, grip: shapes.line })) {
      setAttribute(find(groups[node], name), "d", pathThrough(points));
    }
    setAttribute(
      leaders[node],
      "d",
      pathThrough(
        line
          ? [
              [0, places[node]],
              [1, starts[node]],
            ]
          : [],
      ),
    );
    label.hidden = !line;
    if (!line) return;
    label.style.top = asPercent(places[node]);
    write(label.firstChild, nodeLabel(node, genes));
    write(label.lastChild, fitnessText(fitness[node]));
    setAttribute(label, "aria-label", `Line for ${nodeName(node, genes)}`);
    setAttribute(label, "aria-valuemax", axes.high);
    setAttribute(label, "aria-valuenow", fitness[node]);
    setAttribute(label, "aria-valuetext", fitnessText(fitness[node]));
  });
  const cuts = phases
    .slice(1)
    .map(({ start }) => start / axes.end)
    .filter((x) => x <= 1);
  setAttribute(
    find(part, "cuts"),
    "d",
    cuts
      .map((x) =>
        pathThrough([
          [x, 0],
          [x, FLOOR],
        ]),
      )
      .join(""),
  );
}

export function startLines(part, store) {
  startDragging(part, store, heightScale);
  return (scene) => {
    const { axes, mu, sources, logMeanFitness } = scene;
    drawAxes(part, axes);
    drawNodes(part, scene);
    const [cursor, height] = [find(part, "cursor"), heightScale(axes).placeOf(logMeanFitness)];
    cursor.style.left = asPercent(mu / axes.end);
    cursor.firstChild.style.top = asPercent(Math.min(height, 1));
    cursor.firstChild.hidden = height > FLOOR;
    findAll(part, "label").forEach((label, node) => {
      label.toggleAttribute("data-source", sources.includes(node));
    });
  };
}
