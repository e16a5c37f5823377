// The state of one playground. Each change is solved at once, and gives a new *scene*: the
// landscape, any rival, μ, the cascade, the population and the ranges of the axes.

import { MU_ROOM, fitnessRange, muEnd } from "./scales.js";
import { phasesOf, populationOf } from "./solver.js";

const MOST_SLACK = 2.5; // a μ axis this many times longer than it need be is shortened

export function makeStore({ start, muMax, discover, limits }) {
  const [drawers, settlers] = [[], []];
  const store = { limits, scene: { isHiding: discover } };

  function show(changes) {
    const scene = { ...store.scene, ...changes };
    const furthest = Math.max(scene.furthest, scene.mu);
    store.scene = { ...scene, furthest, ...populationOf(scene, scene.mu) };
    for (const draw of drawers) draw(store.scene);
  }

  function endFor(phases, mu, room = 1) {
    return muMax && muMax >= mu ? muMax : muEnd(phases, room * mu, limits);
  }

  /** Show a new landscape, on axes that fit it. */
  function fit({ fitness, lengths, genes, rival = store.scene.rival }, mu, furthest, room) {
    const landscape = { fitness, lengths, genes, rival };
    const phases = phasesOf(landscape);
    const end = endFor(phases, mu, room);
    const axes = { ...fitnessRange(landscape, phases, limits), end, lengths };
    show({ ...landscape, mu, furthest, phases, axes });
  }

  store.onDraw = (draw) => drawers.push(draw);
  store.onSettle = (listener) => settlers.push(listener);
  store.load = (state) => fit(state, state.mu, 0, MU_ROOM);
  store.setLandscape = (landscape) => fit(landscape, store.scene.mu, store.scene.furthest);
  store.reset = () => store.load(start);
  store.setMu = (mu) => show({ mu: Math.max(0, Math.min(mu, store.scene.axes.end)) });
  store.setHiding = (isHiding) => show({ isHiding });

  /** Change one fitness or length. The axes hold still under the reader's hand. */
  store.setEntry = (key, index, value) => {
    const changed = { [key]: store.scene[key].with(index, value) };
    show({ ...changed, phases: phasesOf({ ...store.scene, ...changed }) });
  };

  /** The reader has let go. If the cascade has changed, see that the μ axis still suits it. */
  let settledPhases = null;
  store.settle = () => {
    const { phases, mu, axes } = store.scene;
    const end = endFor(phases, mu);
    const isIllFitting = end > axes.end || MOST_SLACK * end < axes.end;
    if (phases !== settledPhases && isIllFitting) show({ axes: { ...axes, end } });
    settledPhases = phases;
    for (const listener of settlers) listener(store.scene);
  };

  store.reset();
  return store;
}
