// A rival: a second species with a single peak, in the same flask and at the same μ.
// `scene.rival` holds its two fitnesses, intact and mutant. The larger mean fitness wins.

import { TIE, linesOf, logAt } from "./solver.js";

export const rivalLines = ({ rival }) => linesOf({ fitness: rival, lengths: [1] });

/** The logarithm of its mean fitness, which is the height of its higher line. */
export const rivalLogAt = (scene, mu) => Math.max(...rivalLines(scene).map((l) => logAt(l, mu)));

/** 1 if our population wins, −1 if the rival does, and 0 for a draw. */
export function outcomeOf(scene) {
  const lead = scene.logMeanFitness - rivalLogAt(scene, scene.mu);
  return Math.abs(lead) > TIE ? Math.sign(lead) : 0;
}

/**
 * The values of μ between which we win, or null if we never do.
 *
 * No line is steeper than the rival's peak, so once one of ours is above that, it stays above.
 * The rival's mutants have a level line, so once all of ours are below that, they stay below.
 */
export function winningRange(scene) {
  const [peak, mutants] = rivalLines(scene);
  const ours = linesOf(scene).filter((line) => line.log > -Infinity);
  const passesPeak = (line) => {
    if (line.log - peak.log > TIE) return 0;
    return line.node ? Math.max(0, peak.log - line.log) / (1 - line.target) : Infinity;
  };
  const fallsToMutants = (line) =>
    line.log - mutants.log > TIE ? (line.log - mutants.log) / line.target : 0;
  const [from, to] = [Math.min(...ours.map(passesPeak)), Math.max(...ours.map(fallsToMutants))];
  return from < to * (1 - TIE) ? { from, to } : null;
}
