// Goals for the reader, each a test of the cascade. parts.py holds their words.

import { isSeen } from "./discovery.js";
import { fill, find, findAll, make, setAttribute, write } from "./dom.js";
import { fateOf } from "./solver.js";

const fatesOf = (gene, phases) => phases.map(({ sources }) => fateOf(gene, sources));

const GOALS = {
  catastrophe: ({ genes, phases }) =>
    genes.length > 1 && genes.every((_, gene) => fatesOf(gene, phases).join() === "kept,lost"),
  comeback: ({ genes, phases }) =>
    genes.some((_, gene) => {
      const fates = fatesOf(gene, phases);
      return fates.includes("lost") && fates.lastIndexOf("kept") > fates.indexOf("lost");
    }),
  seven: ({ phases }) => phases.length - 1 === 7,
};

export function startChallenges(part, store, root) {
  const cards = findAll(part, "challenge");
  // A verdict would give away the part of the cascade that is still hidden.
  const isAllSeen = (scene) => isSeen(scene, scene.phases.at(-1).start);
  const metIn = (scene) =>
    cards.filter((card) => isAllSeen(scene) && GOALS[card.dataset.goal](scene));
  // One that was passed in the middle of a drag is not remembered.
  const remembered = new Set();
  store.onSettle((scene) => metIn(scene).forEach((card) => remembered.add(card)));
  return (scene) => {
    const met = metIn(scene);
    for (const card of cards) {
      const otherwise = remembered.has(card) ? "Met earlier" : "Not yet";
      setAttribute(card, "data-met", met.includes(card));
      write(find(card, "verdict"), met.includes(card) ? "✓ Met" : otherwise);
    }
    const titles = met.map((card) => find(card, "goal").textContent.toLowerCase());
    const news = met.length ? [`✓ Challenge met: ${titles.join("; ")}`] : [];
    fill(find(root, "cheer"), news, (text) => make("span", {}, text));
  };
}
