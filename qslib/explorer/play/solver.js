// The cascade and the equilibrium of up to three genes, as qslib.maths finds them.
//
// A node is a set of broken genes, held as the bits of its index. Its line is
// ln κ_eff = ln κ − target × μ, where its target is the share of the genome that still works.

export const TIE = 1e-12; // TIE_TOLERANCE in maths/base/tolerances.py
const MU_NEAR_ZERO = 1e-20; // the same file: μ = 0 is the limit from above

export const isBroken = (node, gene) => Boolean((node >> gene) & 1);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
const isSubset = (inner, outer) => (inner & outer) === inner;

/** A line for each node. A lethal node's `log` is −Infinity. */
export function linesOf({ fitness, lengths }) {
  return fitness.map((value, node) => ({
    node,
    log: Math.log(value),
    target: sum(lengths.filter((_, gene) => !isBroken(node, gene))) / sum(lengths),
  }));
}

export const logAt = (line, mu) => line.log - line.target * mu;
const isFlatter = (line, other) => other.target - line.target > TIE * other.target;
const isFitter = (line, other) => line.log - other.log > TIE;

/** Whether `line` is above `other` at every μ > 0. */
function dominates(line, other) {
  const isWorse = isFitter(other, line) || isFlatter(other, line);
  return !isWorse && (isFitter(line, other) || isFlatter(line, other));
}

/** The lines that tie for the top at μ. Of two equal fitnesses, the flatter line wins. */
function highest(lines, mu) {
  const top = Math.max(...lines.map((line) => logAt(line, mu)));
  const depth = Math.max(...lines.map((line) => line.log)) - top;
  const close = lines.filter((line) => top - logAt(line, mu) <= TIE * Math.max(1, depth));
  return close.filter((line) => !close.some((other) => dominates(other, line)));
}

const flattest = (lines) => lines.filter((line) => !lines.some((other) => isFlatter(other, line)));

/** The phases, each as the μ at which it starts and the nodes that are then on top. */
export function phasesOf(landscape) {
  const phases = [];
  let rivals = linesOf(landscape).filter((line) => line.log > -Infinity);
  let start = 0;
  while (rivals.length) {
    const leaders = flattest(highest(rivals, start));
    const [leader] = leaders;
    phases.push({ start, sources: leaders.map((line) => line.node) });
    // A line must be flatter to overtake, and the first to cross begins the next phase.
    rivals = rivals.filter((line) => isFlatter(line, leader));
    const crossing = (line) => (leader.log - line.log) / (leader.target - line.target);
    start = Math.min(...rivals.map(crossing));
  }
  return phases;
}

/** Add amounts of the form exp(log) / η^order as η → 0, where the highest order is all. */
function leadingTerm(amounts) {
  const real = amounts.filter(({ log }) => log > -Infinity);
  const order = Math.max(...real.map((amount) => amount.order));
  const logs = real.filter((amount) => amount.order === order).map(({ log }) => log);
  const largest = Math.max(...logs);
  return { order, log: largest + Math.log(sum(logs.map((log) => Math.exp(log - largest)))) };
}

/**
 * The population that the wild type grows into: Eq. 13, by forward substitution.
 *
 * Each node holds its inflow over κ_max − κ_eff. For a node on top, that gap is an η that
 * tends to 0. Amounts are kept as logarithms, so a large μ cannot overflow them.
 */
export function populationOf(landscape, rate) {
  const mu = Math.max(rate, MU_NEAR_ZERO);
  const lines = linesOf(landscape);
  const tied = highest(lines, mu);
  const [top] = tied;
  const total = sum(landscape.lengths);
  const logBreaks = landscape.lengths.map((size) => Math.log(-Math.expm1((-mu * size) / total)));
  const amounts = [];
  for (const line of lines) {
    const parents = lines.slice(0, line.node).filter(({ node }) => isSubset(node, line.node));
    const flows = parents.map(({ node, log }) => {
      const breaks = sum(logBreaks.filter((_, gene) => isBroken(line.node ^ node, gene)));
      const births = log - top.log + (top.target - line.target) * mu; // relative to κ_max
      return { order: amounts[node].order, log: amounts[node].log + births + breaks };
    });
    const { order, log } = line.node ? leadingTerm(flows) : { order: 0, log: 0 };
    // Subtracting like from like keeps a gap as small as MU_NEAR_ZERO.
    const fitter = Math.abs(top.log - line.log) > TIE ? top.log - line.log : 0;
    const gap = -Math.expm1((top.target - line.target) * mu - fitter);
    const isTied = tied.includes(line);
    amounts.push(isTied ? { order: order + 1, log } : { order, log: log - Math.log(gap) });
  }
  const whole = leadingTerm(amounts);
  const isFilled = (node) => amounts[node].order === whole.order;
  return {
    fractions: amounts.map(({ log }, node) => (isFilled(node) ? Math.exp(log - whole.log) : 0)),
    sources: tied.map((line) => line.node).filter(isFilled),
    logMeanFitness: logAt(top, rate),
  };
}

/** "lost" if every source has the gene broken, "kept" if none has, and else "partly lost". */
export function fateOf(gene, sources) {
  const count = sources.filter((node) => isBroken(node, gene)).length;
  if (count === 0) return "kept";
  return count === sources.length ? "lost" : "partly lost";
}
