// Which runs the chosen methods are compared on, and what each costs, as in analysis/compare/.
// What the page cannot judge as the program would is thrown as an Unjudged, with the reason.

class Unjudged extends Error {}

const USUAL_TAU = 1e-6;
const TRACED_COSTS = ["evaluations", "iterations", "values", "gradients", "products", "solves", "jacobians", "seconds"];

const replicates = distinct(runs.map((run) => run.replicate)).sort((a, b) => a - b);
const runsByProblem = groupsOf(runs, (run) => run.problem);
const runsByPlace = new Map(runs.map((run) =>
  [`${run.method.index} ${run.problem.index} ${run.replicate}`, run]));
const runAt = (method, problem, replicate) =>
  runsByPlace.get(`${method.index} ${problem.index} ${replicate}`);

let outcomes; // report/page_outcomes.c describes them

function outcomesOf(run) {
  outcomes ??= JSON.parse(byId("outcomes")?.textContent ?? '{"gtols": [], "runs": []}');
  if (!outcomes.runs[run.position]) throw new Unjudged("This page does not hold the traces that this needs.");
  const [first, lows, looser, isTrue = false] = outcomes.runs[run.position];
  return { first, lows, looser, isTrue };
}

// A run that was never made is no failure, so only what every method ran is compared.
function listCases(chosen, transform) {
  const isRun = (problem, replicate) =>
    chosen.every((method) => method.added || runAt(method, problem, replicate));
  const offered = data.compared.map((index) => problems[index])
    .filter((problem) => !transform || problem.transform === transform);
  const starts = replicates.filter((replicate) => offered.some((each) => isRun(each, replicate)));
  const whole = offered.filter((problem) => starts.every((replicate) => isRun(problem, replicate)));
  if (chosen.every((method) => method.added)) throw new Unjudged("Choose a method that is not an added one.");
  if (starts.length === 0 || whole.length === 0) throw new Unjudged("No problem was run by all of these methods.");
  return { problems: whole, starts, leftOut: offered.length - whole.length };
}

// Runs that stopped by different tests are held to one. Returns { gtol } or { tau }, or {}.
function commonTest(all, asked) {
  const [rules, gtols] = ["rule", "gtol"].map((key) => distinct(all.map((run) => run[key])));
  if (asked.gtol || asked.tau) return asked;
  if (rules.length === 1 && gtols.length === 1) return { gtol: gtols[0], isRecorded: true };
  return same(rules, ["relative"]) ? { gtol: Math.max(...gtols) } : { tau: USUAL_TAU };
}

// Ratios need a cost that is never 0.
const floored = (value, cost) => Math.max(value, cost.endsWith("seconds") ? 1e-6 : 1);

function tracedCost(costs, cost) {
  if (!TRACED_COSTS.includes(cost)) throw new Unjudged("Solver seconds are known only where a run stopped.");
  if (!costs) return Infinity;
  const [evaluations, iterations, seconds, values = evaluations, gradients = evaluations, products = 0,
    solves = 0, jacobians = 0] = costs;
  return { evaluations, iterations, seconds, values, gradients, products, solves, jacobians }[cost] ?? Infinity;
}

function costAtGtol(run, gtol, cost) {
  if (gtol === run.gtol) return run.solved ? run[cost] ?? Infinity : Infinity;
  const { looser } = outcomesOf(run);
  if (run.rule !== "relative" || gtol < run.gtol || !outcomes.gtols.includes(gtol)) {
    throw new Unjudged("This page cannot judge these runs at one tolerance.");
  }
  return tracedCost(looser[outcomes.gtols.indexOf(gtol)], cost);
}

// Moré and Wild's f* + τ(f₀ − f*), among the runs of one case.
function targetOf(rivals, tau) {
  const known = rivals.map(outcomesOf).filter(({ lows }) => lows.length > 0);
  const first = Math.max(...known.map((each) => each.first));
  const least = Math.min(...known.map(({ lows }) => lows.at(-1)[0]));
  return Number.isFinite(first - least) ? least + tau * (first - least) : (1 - tau) * least + tau * first;
}

// `rivals` has a run, or undefined, for each method.
function costsOfCase(rivals, test, cost) {
  const target = test.tau && targetOf(rivals.filter(Boolean), test.tau);
  return rivals.map((run) => {
    if (!run) return Infinity;
    if (!test.tau) return costAtGtol(run, test.gtol, cost);
    return tracedCost(outcomesOf(run).lows.find(([f]) => f <= target)?.slice(1), cost);
  });
}

// Adds to each method its `runs`, what they `spent` and their `costs`, by case: problem p's are from
// p × starts.length on. With "" for `transform`, all are compared.
function judge(chosen, baseline, cost, asked, transform) {
  const scope = listCases(chosen, transform);
  const all = distinct([...chosen, baseline]);
  const cases = scope.problems.flatMap((problem) =>
    scope.starts.map((replicate) => all.map((method) => runAt(method, problem, replicate))));
  const test = commonTest(cases.flat().filter(Boolean), asked);
  const spent = cases.map((rivals) => costsOfCase(rivals, test, cost));
  const judged = all.map((method, m) => ({ method, runs: cases.map((rivals) => rivals[m]),
    spent: spent.map((each) => each[m]), costs: spent.map((each) => floored(each[m], cost)) }));
  return { ...scope, test, contenders: judged.slice(0, chosen.length),
    baseline: judged[all.indexOf(baseline)] };
}

// A contender against the baseline, problem by problem, on the starts that both ran.
function contestsOf({ problems: compared, starts, baseline }, contender) {
  return compared.map((problem, p) => {
    const cases = starts.map((_, s) => p * starts.length + s);
    const [own, other] = [contender, baseline].map(({ costs }) =>
      cases.map((c) => (contender.runs[c] && baseline.runs[c] ? costs[c] : Infinity)));
    const [ownSpent, otherSpent] = [contender, baseline].map(({ spent }) => cases.map((c) => spent[c]));
    return { problem, starts, own, other, ownSpent, otherSpent, ...contest(own, other) };
  });
}
