// Where one method wins and loses: its problems, by their ratio to the baseline.

// The bar of a ratio is full at this factor.
const FULL_BAR = 8;

const geometricMean = (values) => Math.exp(mean(values.map(Math.log)));

// Solving from more starts counts before any ratio, as it does for wins and losses.
function ratioOf({ log, extra }) {
  return extra === 0 ? Math.exp(log) : extra > 0 ? 0 : Infinity;
}

function ratioCell(row) {
  const reach = Math.max(-1, Math.min(1, Math.log(ratioOf(row)) / Math.log(FULL_BAR))) || 0;
  const bar = html("span", { class: `bar ${reach > 0 ? "loss" : "win"}`,
    style: `left: ${50 + 50 * Math.min(reach, 0)}%; width: ${50 * Math.abs(reach)}%` });
  return [row.extra ? (row.extra > 0 ? "wins" : "loses") : formatRatio(ratioOf(row)),
    html("span", { class: "gauge" }, [bar])];
}

function costColumn(name, key) {
  const solved = (row) => row[key].filter(Number.isFinite);
  const value = (row) => {
    if (solved(row).length === 0) return Infinity;
    return row[`${key}Spent`].some((spent) => spent > 0 && spent < Infinity) ? geometricMean(solved(row)) : 0;
  };
  return { name, value, isNumber: true, cell: (row) => {
    const failures = row[key].length - solved(row).length;
    const cost = view.cost.endsWith("seconds") ? formatNumber(value(row), 3) : formatCount(Math.round(value(row)));
    if (failures === row[key].length) return failure("not solved");
    return failures ? [cost, failure(` (${failures} not solved)`)] : cost;
  } };
}

// Of several starts, the one that shows the difference best.
function tellingStart({ starts, own, other }) {
  const gaps = own.map((cost, s) => Math.abs(Math.log(cost / other[s])) || 0);
  return starts[gaps.indexOf(Math.max(...gaps))];
}

const drawProblemTable = sortedTable(byId("problem-table"), {
  key: "order",
  usual: "-ratio",
  open: (row) => openCurves(row.problem, tellingStart(row), row.method),
  columns: [
    { name: "problem", value: (row) => row.problem.name },
    { name: "ratio", isNumber: true, value: ratioOf, cell: ratioCell },
    costColumn("its cost", "own"),
    costColumn("the baseline's", "other"),
    { name: "n", isNumber: true, value: (row) => row.problem.n, cell: (row) => formatCount(row.problem.n) },
    { name: "family", value: (row) => row.problem.family },
  ],
});

function drawProblems() {
  const others = judged?.contenders.filter(({ method }) => method !== judged.baseline.method) ?? [];
  const shown = others.find(({ method }) => method.name === view.focus) ?? others[0];
  byId("by-problem").hidden = !shown;
  if (!shown) return;
  offer(byId("focus"), others.map(({ method }) => method.name), (name) => named(ranking, name).label);
  byId("focus").value = shown.method.name;
  byId("against").textContent = `against ${baselineMethod().label}, by ${costWords()}`;
  drawProblemTable(contestsOf(judged, shown).map((row) => ({ ...row, method: shown.method })));
}

declare("focus", "", namesOf(ranking));
bind("focus");
watch([...COMPARED, "focus", "order"], drawProblems);
