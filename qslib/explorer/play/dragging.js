// The plot under a mouse, a finger or the keys: a line changes its fitness, and the rest moves μ.

import { find, findAll } from "./dom.js";
import { rivalLogAt } from "./rival.js";
import { fitnessStops, muStep, nearestStop, rivalStops } from "./scales.js";
import { linesOf, logAt } from "./solver.js";

export const RIVAL = 8; // the number of its label and line, which come after the eight nodes'
const SLIDE_PX = 12; // a finger that has moved less may be about to scroll the page
const KEY_STEPS = {
  ArrowUp: 1,
  ArrowRight: 1,
  ArrowDown: -1,
  ArrowLeft: -1,
  PageUp: 10,
  PageDown: -10,
  Home: -Infinity,
  End: Infinity,
};

export function startDragging(part, store, scaleOf, muSlider) {
  const [chart, plot, labels] = [find(part, "chart"), find(part, "plot"), findAll(part, "label")];
  let follow = null; // what the pointer that is down does as it moves

  /** The fitness at which a line starts, the values that it can be moved to, and how to move it. */
  function handleOf(node) {
    const { scene, limits } = store;
    const [key, index] = node === RIVAL ? ["rival", 0] : ["fitness", node];
    return {
      value: scene[key][index],
      stops: node === RIVAL ? rivalStops(scene, limits) : fitnessStops(scene.axes, node, limits),
      moveTo: (value) => store.setEntry(key, index, value),
    };
  }

  function placeOfPointer(event) {
    const { left, top, width, height } = plot.getBoundingClientRect();
    return { x: (event.clientX - left) / width, y: (event.clientY - top) / height };
  }

  function nearestLine(event) {
    const { x, y } = placeOfPointer(event);
    const { scene } = store;
    const mu = x * scene.axes.end;
    const heights = linesOf(scene).map((line) => [line.node, logAt(line, mu)]);
    if (scene.rival) heights.push([RIVAL, rivalLogAt(scene, mu)]);
    const away = ([, log]) => Math.abs(scaleOf(scene.axes).placeOf(log) - y);
    return heights.reduce((a, b) => (away(b) <= away(a) ? b : a))[0];
  }

  function holdLine(node, down) {
    const { placeOf, fitnessAt } = scaleOf(store.scene.axes);
    const { value, stops, moveTo } = handleOf(node);
    const offset = placeOf(Math.log(value)) - placeOfPointer(down).y;
    let hasMoved = false; // a mere click must not round the fitness to a stop
    labels[node].focus({ preventScroll: true });
    return (event) => {
      hasMoved ||= event.clientY !== down.clientY;
      const wanted = fitnessAt(placeOfPointer(event).y + offset);
      if (hasMoved) moveTo(stops[nearestStop(stops, wanted)]);
    };
  }

  function holdMu(down) {
    let isSure = down.pointerType !== "touch";
    if (isSure) muSlider.focus({ preventScroll: true }); // so that the arrow keys go on from here
    return (event) => {
      isSure ||= event.type === "pointerup" || Math.abs(event.clientX - down.clientX) > SLIDE_PX;
      const { end } = store.scene.axes;
      const steps = Math.round((placeOfPointer(event).x * end) / muStep(end));
      if (isSure) store.setMu(Number((steps * muStep(end)).toPrecision(12)));
    };
  }

  chart.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    const label = event.target.closest(".qp-label");
    if (label) follow = holdLine(labels.indexOf(label), event);
    else if (event.target.matches(".qp-grip")) follow = holdLine(nearestLine(event), event);
    else if (plot.contains(event.target)) follow = holdMu(event);
    else return;
    event.preventDefault();
    chart.setPointerCapture(event.pointerId);
    follow(event);
  });
  for (const type of ["pointermove", "pointerup"]) {
    chart.addEventListener(type, (event) => event.isPrimary && follow?.(event));
  }
  chart.addEventListener("lostpointercapture", (event) => {
    if (event.target !== chart) return;
    follow = null;
    store.settle();
  });
  // Browsers differ on whether touch-action holds for a shape inside an SVG.
  const keepStill = (event) => event.target.matches(".qp-grip") && event.preventDefault();
  plot.addEventListener("touchstart", keepStill, { passive: false });

  labels.forEach((label, node) => {
    const role = {
      role: "slider",
      tabindex: 0,
      "aria-orientation": "vertical",
      "aria-valuemin": 0,
    };
    for (const [name, value] of Object.entries(role)) label.setAttribute(name, value);
    label.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(KEY_STEPS, event.key)) return;
      event.preventDefault();
      const { value, stops, moveTo } = handleOf(node);
      const wanted = nearestStop(stops, value) + KEY_STEPS[event.key];
      moveTo(stops[Math.max(0, Math.min(stops.length - 1, wanted))]);
      store.settle();
    });
  });
}
