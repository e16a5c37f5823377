// The playground's sentence, and its numbers as text.
//
// A gene is *broken* in one organism. It is *lost* when selection no longer keeps it.

import { outcomeOf, rivalLogAt } from "./rival.js";
import { fateOf, isBroken } from "./solver.js";

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const ALL_OF = ["the intact genome", "both genes", "all three genes"];

function scientific(mantissa, power) {
  const raised = String(power)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => RAISED[digit]);
  return `${mantissa} × 10${raised}`;
}

/** To four significant figures. */
export function figures(value) {
  const [mantissa, exponent] = value.toExponential(3).split("e");
  const power = Number(exponent);
  if (power <= -4 || power >= 6) return scientific(mantissa, power);
  return Number(value.toPrecision(4)).toFixed(Math.max(0, 3 - power));
}

/** The same, less any zeros at the end of the decimals. */
export const brief = (value) => figures(value).replace(/\.0+(?!\d)|(\.\d*[1-9])0+(?!\d)/, "$1");

/** A number from its logarithm, since a mean fitness can be too small for a float. */
export function fromLog(log) {
  if (log > Math.log(1e-300)) return figures(Math.exp(log));
  const power = Math.floor(log / Math.LN10);
  return scientific((10 ** (log / Math.LN10 - power)).toFixed(2), power);
}

export const muText = (mu) => (Number(mu.toFixed(2)) === mu ? mu.toFixed(2) : brief(mu));
export const fitnessText = (value) => (value ? brief(value) : "lethal");

/** A whole percentage. It is 0% or 100% just when the share is, to rounding error. */
export function percentText(share) {
  const whole = Math.round(100 * share);
  if (whole === 0 && share > 1e-15) return "under 1%";
  if (whole === 100 && share < 1 - 1e-15) return "over 99%";
  return `${whole}%`;
}

function listed(names, word = "and") {
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} ${word} ${names.at(-1)}` : names[0];
}

const brokenIn = (node, genes) => genes.filter((_, gene) => isBroken(node, gene));
const choices = (nodes, genes) =>
  listed(
    nodes.map((n) => brokenIn(n, genes).join(" + ")),
    "or",
  );
export const nodeName = (node, genes) => `${listed(brokenIn(node, genes)) ?? "nothing"} broken`;

/** What is lost once a phase has begun, and what has come back since the phase before. */
export function phaseText({ sources }, before, genes) {
  const names = sources.length > 1 ? choices(sources, genes) : listed(brokenIn(sources[0], genes));
  const isKept = (gene, nodes) => fateOf(gene, nodes) === "kept";
  const back = genes.filter((_, gene) => isKept(gene, sources) && !isKept(gene, before.sources));
  return back.length ? `${names} lost, ${listed(back)} back` : `${names} lost`;
}

/** Who wins, by how much, and what our population has given up. */
function contestSentence(scene) {
  const { genes, sources, mu } = scene;
  const [ours, theirs] = [scene.logMeanFitness, rivalLogAt(scene, mu)].map(fromLog);
  const names = sources.length > 1 ? choices(sources, genes) : listed(brokenIn(sources[0], genes));
  const state = names
    ? `We have lost ${genes.length > 1 ? names : ALL_OF[0]}.`
    : `We keep ${ALL_OF[genes.length - 1]}.`;
  const outcome = outcomeOf(scene);
  if (outcome === 0) return ["It is a draw", `: both have a mean fitness of ${ours}. ${state}`];
  return outcome > 0
    ? ["We win", `: our mean fitness is ${ours}, and the rival’s is ${theirs}. ${state}`]
    : ["The rival wins", `: its mean fitness is ${theirs}, and ours is ${ours}. ${state}`];
}

/** The sentence, as its opening, which is set in bold, and the rest. */
export function sentenceOf(scene) {
  const { genes, mu, phases, sources, fractions } = scene;
  const isOnePiece = genes.length === 1; // then the gene is the genome, and needs no name
  if (scene.rival) return contestSentence(scene);
  if (sources.length > 1) {
    const rest = ": it is a tie, and the population is split between them.";
    return [`Either ${choices(sources, genes)} is lost`, rest];
  }
  const lost = brokenIn(sources[0], genes);
  const kept = genes.filter((name) => !lost.includes(name));
  if (!lost.length && mu === 0) {
    const opening = isOnePiece ? "Every organism is intact" : "Every gene works in every organism";
    return [opening, ", until you raise the mutation rate μ."];
  }
  if (!lost.length) {
    const share = percentText(1 - fractions[0]).replace(/^./, (first) => first.toUpperCase());
    const rest = `, but selection still keeps ${ALL_OF[genes.length - 1]}.`;
    return [`${share} of organisms ${isOnePiece ? "are mutants" : "carry a broken gene"}`, rest];
  }
  if (isOnePiece) return ["The intact genome is lost", ": every organism is a mutant."];
  if (!kept.length) {
    return ["Every gene is lost", ": at this mutation rate, selection keeps none of them."];
  }
  const opening = lost.length > 1 ? `Genes ${listed(lost)} are lost` : `Gene ${lost[0]} is lost`;
  const earlier = phases.filter(({ start }) => start < mu);
  const wasLost = (name) => earlier.some((p) => fateOf(genes.indexOf(name), p.sources) === "lost");
  const back = kept.filter(wasLost);
  if (back.length) {
    const [verb, them] = back.length > 1 ? ["have", "them"] : ["has", "it"];
    return [
      `${opening}, but ${listed(back)} ${verb} come back`,
      `: selection keeps ${them} again.`,
    ];
  }
  const broken = `: ${lost.length > 1 ? "they are" : "it is"} broken in every organism`;
  return [opening, `${broken}, but selection still keeps ${listed(kept)}.`];
}
