// The program's ratio, interval and verdict, for the methods that the reader chooses. This follows
// analysis/stats/, which gives the sources; tests hold the two to the same results.

const LEVEL = 0.05;
const LOG_TIE = 1e-12;
const MOST_EXACT = 100;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const averageCount = (count) => (count * (count + 1)) / 2;

// How the means of every two sorted values lie about a bound.
function splitAverages(sorted, bound) {
  const split = { below: 0, greatestBelow: -Infinity, leastAbove: Infinity };
  for (let i = 0, end = sorted.length; i < sorted.length; i++) {
    const average = (k) => (sorted[i] + sorted[k]) / 2;
    while (end > i && average(end - 1) > bound) end--;
    end = Math.max(end, i);
    split.below += end - i;
    if (end > i) split.greatestBelow = Math.max(split.greatestBelow, average(end - 1));
    if (end < sorted.length) split.leastAbove = Math.min(split.leastAbove, average(end));
  }
  return split;
}

function averageAt(sorted, rank) {
  let [low, high] = [sorted[0], sorted.at(-1)];
  while (low < high) {
    const middle = (low + high) / 2;
    const split = splitAverages(sorted, middle < high ? middle : low);
    if (split.below > rank) high = split.greatestBelow;
    else low = split.leastAbove;
  }
  return Math.abs(low) <= LOG_TIE ? 0 : low;
}

// Φ(z), by its series near 0 and by Laplace's continued fraction in the tails.
function normalChance(z) {
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  let tail = 0;
  if (Math.abs(z) < 3) {
    for (let k = 60; k > 0; k--) tail = ((1 + tail) * z * z) / (2 * k + 1);
    return 0.5 + density * z * (1 + tail);
  }
  for (let k = 200; k > 0; k--) tail = k / (Math.abs(z) + tail);
  const beyond = density / (Math.abs(z) + tail);
  return z < 0 ? beyond : 1 - beyond;
}

// The two-sided chance of a sum of ranks, as a function.
function chancesFor(count) {
  const total = averageCount(count);
  if (count > MOST_EXACT) {
    const deviation = Math.sqrt((total * (2 * count + 1)) / 12);
    return (ranks) => Math.min(2 * normalChance((ranks + 0.5 - total / 2) / deviation), 1);
  }
  const chances = new Float64Array(total + 1);
  chances[0] = 2 ** -count;
  for (let rank = 1; rank <= count; rank++) {
    for (let at = averageCount(rank); at >= rank; at--) chances[at] += chances[at - rank];
  }
  for (let at = 1; at <= total; at++) chances[at] += chances[at - 1];
  return (ranks) => Math.min(2 * chances[ranks], 1);
}

function signedRankTest(logs) {
  const sorted = [...logs].sort((a, b) => a - b);
  const [total, chance] = [averageCount(logs.length), chancesFor(logs.length)];
  const middles = [Math.floor((total - 1) / 2), Math.floor(total / 2)];
  const ratio = total ? Math.exp(mean(middles.map((rank) => averageAt(sorted, rank)))) : NaN;
  let rare = 0;
  for (let common = total; rare < common;) {
    const middle = Math.floor((rare + common) / 2);
    if (chance(middle) <= LEVEL) rare = middle + 1;
    else common = middle;
  }
  if (rare === 0) return { ratio, low: NaN, high: NaN, p: NaN };
  const against = Math.min(splitAverages(sorted, LOG_TIE).below,
    total - splitAverages(sorted, -LOG_TIE).below);
  return { ratio, low: Math.exp(averageAt(sorted, rare - 1)),
    high: Math.exp(averageAt(sorted, total - rare)), p: chance(against) };
}

const leastFamilies = (tests) => Math.ceil(Math.log2((2 * Math.max(tests, 1)) / LEVEL));

// One problem, from each method's costs by start. `extra` is how many more starts the first solved.
function contest(costs, baseline) {
  const solved = (list) => list.filter(Number.isFinite).length;
  const logs = costs.map((cost, start) => Math.log(cost / baseline[start]));
  return { log: mean(logs.filter(Number.isFinite)), extra: solved(costs) - solved(baseline) };
}

// Each contest also has its `problem`.
function estimateOf(contests) {
  const common = contests.filter(({ log }) => !Number.isNaN(log));
  const families = [...groupsOf(common, ({ problem }) => problem.family).values()];
  const units = data.byFamily ? families : common.map((each) => [each]);
  const found = signedRankTest(units.map((unit) => mean(unit.map(({ log }) => log))));
  const sides = contests.map(({ log, extra }) => -Math.sign(extra) ||
    (Math.abs(log) <= LOG_TIE ? 0 : Math.sign(log)));
  const [wins, ties, losses] = [-1, 0, 1].map((side) => sides.filter((each) => each === side).length);
  return { ...found, ...(families.length < leastFamilies(1) ? { low: NaN, high: NaN, p: NaN } : {}),
    common: common.length, units: units.length, wins, ties, losses };
}

// Corrects each `p` by Holm's method, and adds the `verdict`. Returns the number of tests.
function giveVerdicts(estimates) {
  const tested = estimates.filter(({ p }) => !Number.isNaN(p)).sort((a, b) => a.p - b.p);
  tested.forEach((each, i) => {
    each.p = Math.max(tested[i - 1]?.p ?? 0, Math.min(each.p * (tested.length - i), 1));
  });
  for (const each of estimates) {
    const isFew = Number.isNaN(each.p) || each.units < leastFamilies(tested.length);
    each.verdict = isFew ? "too few" : "unclear";
    if (each.p <= LEVEL) each.verdict = each.ratio < 1 ? "cheaper" : "costlier";
  }
  return tested.length;
}

// Dolan and Moré's profile: from x[i] on, the share y[i] of all cases is solved.
function profileOf(costs, best) {
  const x = costs.map((cost, c) => cost / best[c]).filter((_, c) => Number.isFinite(costs[c]))
    .sort((a, b) => a - b);
  const corners = [...x.keys()].filter((i) => x[i + 1] !== x[i]);
  return { x: corners.map((i) => x[i]), y: corners.map((i) => (i + 1) / costs.length) };
}
