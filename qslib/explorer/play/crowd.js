// The dish of organisms, and the tally of each gene.

import { asPercent, find, findAll, make, setAttribute, write } from "./dom.js";
import { fateOf, isBroken, sum } from "./solver.js";
import { percentText } from "./wording.js";

const RINGS = [4, 7, 11, 14, 18, 21, 25]; // organisms in each, from the middle out
const CROWD_SIZE = sum(RINGS);
const RING_GAP = 0.0635; // as a share of the dish's width
// Organism n has the luck (n × stride) mod 100 in each gene. These strides spread the three
// lucks more evenly than random numbers would, so that 100 organisms make a fair sample.
const STRIDES = [1, 81, 87];

const shareWorking = (fractions, gene) => sum(fractions.filter((_, node) => !isBroken(node, gene)));

/** Each organism's place and angle: nose to tail in rings, and a little out of line. */
function poses() {
  let seed = 2004; // any would do: it is fixed so that the dish looks the same each time
  const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647; // a Lehmer generator
  const jitter = (most) => most * (2 * random() - 1);
  const all = RINGS.flatMap((count, ring) => {
    const first = random();
    return Array.from({ length: count }, (_, n) => {
      const angle = 2 * Math.PI * (first + n / count);
      const radius = RING_GAP * (ring + 1 + jitter(0.05));
      const [left, top] = [Math.cos, Math.sin].map((part) => asPercent(0.5 + radius * part(angle)));
      const turn = (180 * angle) / Math.PI + 90 + jitter(11);
      return { style: `left:${left};top:${top};rotate:${turn}deg`, rank: random() };
    });
  });
  // Shuffled, or luck would show in rings.
  return all.sort((a, b) => a.rank - b.rank).map(({ style }) => style);
}

/**
 * The node of each organism, dealt out one gene at a time. Each organism has a fixed luck in
 * each gene, so that a small move of μ changes few of them.
 */
function nodesOfCrowd(fractions) {
  const nodes = Array(CROWD_SIZE).fill(0);
  for (let gene = 0; 1 << gene < fractions.length; gene++) {
    // 1. Find the chance that it works in each organism, given the genes dealt so far.
    const bit = 1 << gene;
    const shareOf = (start) => sum(fractions.filter((_, node) => node % (2 * bit) === start));
    const chances = nodes.map((node) => shareOf(node) / (shareOf(node) + shareOf(node + bit)));
    // 2. Add luck, which cannot overturn a certainty.
    const claims = chances.map((chance, n) => {
      if (chance === 0 || chance === 1) return chance ? 2 : -1;
      return chance + ((n * STRIDES[gene]) % CROWD_SIZE) / CROWD_SIZE - 1;
    });
    // 3. Hand the population's share of working copies to the strongest claims.
    const wanted = Math.round(CROWD_SIZE * shareWorking(fractions, gene));
    const sure = chances.filter((chance) => chance === 1).length;
    const working = Math.max(sure, Math.min(wanted, chances.filter(Boolean).length));
    const queue = [...nodes.keys()].sort((a, b) => claims[b] - claims[a]);
    for (const organism of queue.slice(working)) nodes[organism] += bit;
  }
  return nodes;
}

export function startCrowd(part) {
  const organisms = poses().map((style) => make("i", { style }, make("b"), make("b"), make("b")));
  find(part, "dish").replaceChildren(...organisms);
  return ({ genes, fitness, fractions, sources }) => {
    const nodes = nodesOfCrowd(fractions);
    nodes.forEach((node, n) => {
      setAttribute(organisms[n], "data-node", node);
      organisms[n].toggleAttribute("data-dead", fitness[node] === 0);
    });
    find(part, "key").toggleAttribute("data-lethal", fitness.includes(0));
    findAll(part, "tally").forEach((row, gene) => {
      row.hidden = gene >= genes.length;
      if (row.hidden) return;
      const working = shareWorking(fractions, gene);
      setAttribute(row, "data-fate", fateOf(gene, sources));
      write(find(row, "gene"), genes[gene]);
      find(row, "noun").hidden = genes.length === 1; // it may be called "genome"
      write(find(row, "fate"), fateOf(gene, sources));
      write(find(row, "share"), percentText(working));
      find(row, "bar").firstChild.style.width = asPercent(working);
    });
  };
}
