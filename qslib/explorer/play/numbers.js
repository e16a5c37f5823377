// The mean fitness, the transitions and the range in which we beat a rival, as text.

import { inTwoForms, isSeen, markUnless } from "./discovery.js";
import { fill, find, make, write } from "./dom.js";
import { winningRange } from "./rival.js";
import { figures, fromLog, phaseText } from "./wording.js";

/** How many transitions there are: as far as the reader has gone, and in all. */
export function countsOf(scene) {
  const starts = scene.phases.slice(1).map(({ start }) => start);
  const found = starts.filter((start) => isSeen(scene, start));
  return [`${found.length || "none"} so far`, `${starts.length || "none"}`];
}

/** Where we win, in the same two forms. */
function winsOf(scene) {
  const range = winningRange(scene);
  if (!range) return ["nowhere so far", "nowhere"];
  const from = `from μ = ${range.from ? figures(range.from) : 0}`;
  const whole = range.to < Infinity ? `${from} to ${figures(range.to)}` : `${from} on`;
  if (!isSeen(scene, range.from)) return ["nowhere so far", whole];
  return [isSeen(scene, range.to) ? whole : from, whole];
}

export function startNumbers(part) {
  const step = ([mu, lost, seen]) =>
    make("span.step", markUnless(seen), make("b", {}, `μ = ${mu}`), ` ${lost} `);
  return (scene) => {
    const { genes, phases, logMeanFitness } = scene;
    const steps = phases
      .slice(1)
      .map((phase, n) => [
        figures(phase.start),
        phaseText(phase, phases[n], genes),
        isSeen(scene, phase.start),
      ]);
    write(find(part, "mean"), fromLog(logMeanFitness));
    fill(find(part, "how-many"), [countsOf(scene)], inTwoForms);
    fill(find(part, "steps"), steps, step);
    if (scene.rival) fill(find(part, "wins"), [winsOf(scene)], inTwoForms);
  };
}
