// The ranges of the axes and sliders.

import { linesOf, logAt } from "./solver.js";

const COARSE = [1, 2, 5];
const MU_ENDS = [1, 1.5, 2, 3, 4, 5, 6, 7, 8];
export const MU_ROOM = 1.15; // the μ axis runs this far past the last transition, and a given μ
const MU_WITH_NO_TRANSITION = 4;
const RIVAL_ROOM = 5; // a rival can be made this many times fitter without typing
const MOST_MU_GAPS = 6;
const MOST_TICKS = 9; // on the fitness axis

const stepsOf = (from, to, step) =>
  Array.from({ length: Math.round((to - from) / step) }, (_, n) => from + n * step);
// The stops of a slider in each power of ten: round numbers, 2% to 5% apart.
const FINE = [...stepsOf(1, 2, 0.05), ...stepsOf(2, 5, 0.1), ...stepsOf(5, 10, 0.2)];

/** The numbers from `low` to `high` that are one of `mantissas` times a power of ten. */
function roundNumbers(low, high, mantissas) {
  const powers = stepsOf(Math.floor(Math.log10(low)) - 1, Math.floor(Math.log10(high)) + 2, 1);
  return powers
    .flatMap((power) => mantissas.map((mantissa) => Number(`${mantissa.toFixed(2)}e${power}`)))
    .filter((value) => low <= value && value <= high);
}

const roundUp = (value, mantissas = COARSE) => roundNumbers(value, 10 * value, mantissas)[0];
const roundDown = (value) => roundNumbers(value / 10, value, COARSE).at(-1);
const within = (values, [least, most]) => values.filter((v) => least <= v && v <= most);

/** Where the μ axis ends, which is at `reach` or beyond. */
export function muEnd(phases, reach, limits) {
  const wanted = MU_ROOM * phases.at(-1).start || MU_WITH_NO_TRANSITION;
  return roundUp(Math.min(Math.max(wanted, reach), limits.mu[1]), MU_ENDS);
}

/** The ends of the fitness axis, with room to drag a line either way. */
export function fitnessRange(landscape, phases, limits) {
  const { start, sources } = phases.at(-1);
  const lastCrossing = Math.exp(logAt(linesOf(landscape)[sources[0]], start));
  const rival = landscape.rival ?? [0];
  const living = [...landscape.fitness, ...rival].filter(Boolean);
  const least = Math.max(Math.min(lastCrossing, ...living), limits.fitness[0]);
  const most = Math.max(1.4 * Math.max(...living), RIVAL_ROOM * rival[0]);
  return { low: roundDown(least / 1.9), high: roundUp(most) };
}

export const muStep = (end) => roundUp(end / 300);

export function muTicks(end) {
  const step = roundUp(end / MOST_MU_GAPS);
  return stepsOf(0, Math.floor(end / step + 1e-9) + 1, 1).map((n) => n * step);
}

export function fitnessTicks({ low, high }) {
  const all = roundNumbers(low, high, COARSE);
  if (all.length <= MOST_TICKS) return all;
  const powers = roundNumbers(low, high, [1]);
  return powers.filter((_, n) => n % Math.ceil(powers.length / MOST_TICKS) === 0);
}

/** The values that a fitness can be moved to. The wild type, node 0, cannot be lethal. */
export function fitnessStops({ low, high }, node, limits) {
  return [...(node ? [0] : []), ...within(roundNumbers(low, high, FINE), limits.fitness)];
}

/** Those of a rival's peak, which stays above its mutants. */
export function rivalStops({ axes, rival }, limits) {
  return fitnessStops(axes, 0, limits).filter((stop) => stop > rival[1]);
}

/** The values that a length can be moved to: whole numbers, unless the genes are tiny. */
export function lengthStops(lengths, limits) {
  const [least, most] = [Math.min(...lengths), Math.max(...lengths)];
  const stops = roundNumbers(roundDown(least / 5), roundUp(5 * most), FINE);
  return within(least < 5 ? stops : stops.filter(Number.isInteger), limits.length);
}

/** The index of the stop nearest to `value`. */
export function nearestStop(stops, value) {
  const away = stops.map((stop) => Math.abs(stop - value));
  return away.indexOf(Math.min(...away));
}
