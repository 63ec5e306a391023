// The table of runs.

const FAILED = "not converged";
const statuses = distinct(runs.map((run) => run.status));

const numberColumn = (name, format) =>
  ({ name, isNumber: true, value: (run) => run[name], cell: (run) => format(run[name]) });

const drawRunTable = sortedTable(byId("run-table"), {
  key: "sort",
  usual: "",
  open: (run) => openCurves(run.problem, run.replicate, run.method),
  columns: [
    { name: "problem", value: (run) => run.problem.name },
    { name: "n", isNumber: true, value: (run) => run.problem.n, cell: (run) => formatCount(run.problem.n) },
    { name: "method", value: (run) => run.method.name },
    ...(replicates.length > 1 ? [numberColumn("replicate", formatCount)] : []),
    { name: "status", value: (run) => run.status,
      cell: (run) => (run.solved ? run.status : failure(run.status)) },
    numberColumn("iterations", formatCount),
    numberColumn("evaluations", formatCount),
    ...(countsDiffer ? ["values", "gradients", "products"] : []).map((name) => numberColumn(name, formatCount)),
    ...["solves", "jacobians"].filter((name) => runs.some((run) => run[name] > 0))
      .map((name) => numberColumn(name, formatCount)),
    ...(runs.some((run) => run.true_f !== null) ? ["true_f", "f"] : ["f"])
      .map((name) => numberColumn(name, (value) => formatNumber(value, 12))),
    numberColumn("gnorm", formatNumber),
    numberColumn("seconds", (value) => formatNumber(value, 3)),
    { name: "id", value: (run) => run.id },
  ],
});

const tidied = (name) => name.toLowerCase().split(" ").filter(Boolean).join(" ");
const runNames = runs.map((run) =>
  [run.problem.name, run.method.name, run.method.label, run.status].map(tidied));
const allNames = distinct(runNames.flat());

// Words that stand together in some name are one phrase, so "Option 3" is not "3" and "Option".
function phrasesOf(words) {
  if (words.length === 0) return [];
  const phrase = (length) => words.slice(0, length).join(" ");
  let length = words.length;
  while (length > 1 && !allNames.some((name) => name.includes(phrase(length).replace(/\*$/, "")))) length--;
  return [phrase(length), ...phrasesOf(words.slice(length))];
}

// The strictest of these that some name passes is used, so "m=5" is not "m=50" unless a star follows.
// A short word would turn up in many ids.
function testOf(phrase) {
  const part = phrase.replace(/\*$/, "");
  const [whole, ending, within] = [(name) => name === phrase,
    (name) => /\d$/.test(phrase) && `${name} `.includes(`${phrase} `), (name) => name.includes(part)];
  const matches = [whole, ending].find((test) => allNames.some(test)) ?? within;
  return (run) => runNames[run.position].some(matches) || (part.length >= 6 && run.id.startsWith(part));
}

function drawRuns() {
  const tests = phrasesOf(tidied(view.filter).split(" ")).map(testOf);
  const matching = runs.filter((run) => tests.every((test) => test(run)) &&
    ["any", run.status, run.solved ? "any" : FAILED].includes(view.status));
  drawRunTable(matching);
  byId("count").textContent = `${formatCount(matching.length)} of ${counted(runs.length, "run")}`;
}

declare("filter", "");
declare("status", "any", [FAILED, ...statuses]);
offer(byId("status"), ["any", FAILED, ...statuses]);
bind("filter");
bind("status");
watch(["filter", "status", "sort"], drawRuns);
