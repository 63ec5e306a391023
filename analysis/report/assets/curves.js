// The curves of the chosen methods on one problem.

const PANELS = [
  { title: "f", columns: ["f"], isSmooth: true },
  { title: "‖g‖, the gradient's norm", columns: ["gnorm"] },
  { title: "Δ, the radius", columns: ["radius"] },
  { title: "ρ, held within −1 to 3", columns: ["rho"], scale: "linear", range: [-1, 3] },
  { title: "ζ", columns: ["zeta"] },
  { title: "ζᶜ", columns: ["zeta_c"] },
  { title: "Least and greatest eigenvalue", columns: ["lambda_min", "lambda_max"], joins: true },
  { title: "Rank", columns: ["rank"], scale: "count", joins: true },
  { title: "Variables at a bound", columns: ["active_bounds"], scale: "count" },
  { title: "Iterations so far with ζ or ζᶜ refused", columns: ["zeta_refused"], scale: "count" },
];
const DASHES = ["none", "6 3", "none", "2 3"];
const FIRST_CHOSEN = 4;

// From each chosen method to the number of its style, which it keeps while it stays chosen.
const chosen = new Map();

// The evaluations that every panel shows; null for all.
let zoomed = null;

function zoom(span) {
  zoomed = span;
  drawCurves();
}

// Fills in the lists that the columns share.
function traceOf(run) {
  const trace = JSON.parse(byId(`trace-${run.position}`)?.textContent ?? null);
  const columns = Object.values(trace ?? {});
  const [placed, banded] = [columns.find((each) => each.x), columns.find((each) => each.band?.x)];
  for (const column of columns) {
    if (!column.x) Object.assign(column, { x: placed.x, rejected: placed.rejected });
    if (column.band) column.band.x = banded.band.x;
  }
  return trace;
}

function choose(methodIndex) {
  let style = data.methods.length <= data.colours.length ? methodIndex : 0;
  while ([...chosen.values()].includes(style)) style++;
  if (!chosen.has(methodIndex)) chosen.set(methodIndex, style);
}

function strokeOf(run) {
  const style = chosen.get(run.methodIndex);
  const round = Math.floor(style / data.colours.length);
  return { stroke: data.colours[style % data.colours.length],
    "stroke-dasharray": DASHES[(style + round) % DASHES.length] };
}

function chipOf(run) {
  const on = chosen.has(run.methodIndex);
  const { solved } = run;
  const sample = svg("svg", { viewBox: "0 0 28 8" },
    [svg("path", { d: "M0 4H28", "stroke-width": 2.5, ...strokeOf(run) })]);
  const outcome = html("small", { class: solved ? "" : "failed" },
    [solved ? formatCount(run.evaluations) : run.status]);
  const chip = html("button", { "aria-pressed": on }, [on ? sample : "", run.method, outcome]);
  chip.addEventListener("click", () => {
    const position = [...byId("chips").children].indexOf(chip);
    if (!chosen.delete(run.methodIndex)) choose(run.methodIndex);
    drawCurves();
    byId("chips").children[position].focus();
  });
  return chip;
}

function messagesOf(run, trace) {
  const lines = [];
  if (!run.solved || run.message) lines.push(`${run.status}. ${run.message}`);
  if (run.position >= data.traced) {
    lines.push("its trace did not fit in this page; narrow the report with --problems or --methods.");
  } else if (!trace) {
    lines.push("the file holds no readable trace of this run.");
  }
  return lines.map((line) => html("li", { class: "failed" }, [`${run.method}: ${line}`]));
}

function linesOf(columns, shown) {
  return shown.flatMap(({ run, trace }) => columns
    .filter((column) => trace && Object.hasOwn(trace, column))
    .map((column) => ({ ...trace[column], label: run.method, stroke: strokeOf(run) })));
}

function plotPanel(panel, shown, span) {
  let lines = linesOf(panel.columns, shown).map((line) => (panel.joins ? joined(line) : line));
  let title = panel.title;
  if (lines.length === 0) return [];
  if (panel === PANELS[1] && linesOf(["active_bounds"], shown).length > 0) {
    title = "‖g‖, the projected gradient's norm";
  }
  if (panel === PANELS[0] && byId("gap").checked) {
    const [lowest] = extent(lines.flatMap((line) => line.y).filter((f) => f !== null));
    lines = lines.map((line) => ({ ...line, y: line.y.map((f) => (f === null ? f : f - lowest)) }));
    title = `f ${lowest < 0 ? "+" : "−"} ${formatNumber(Math.abs(lowest), 8)}`;
  }
  return [plot(title, lines, { ...panel, logX: byId("log-x").checked, span, zoom })];
}

function drawCurves() {
  const here = runs.filter((run) => run.problemIndex === Number(byId("problem").value) &&
    run.replicate === Number(byId("replicate").value));
  const shown = here.filter((run) => chosen.has(run.methodIndex))
    .map((run) => ({ run, trace: traceOf(run) }));
  const span = zoomed ?? extent(shown.flatMap(({ trace }) =>
    Object.values(trace ?? {}).flatMap((column) => [column.x[0], column.x.at(-1)])));
  const standard = PANELS.flatMap((panel) => panel.columns);
  const extra = [...new Set(shown.flatMap(({ trace }) => Object.keys(trace ?? {})))]
    .filter((column) => !standard.includes(column))
    .map((column) => ({ title: column, columns: [column] }));
  byId("chips").replaceChildren(...here.map(chipOf));
  byId("messages").replaceChildren(...shown.flatMap(({ run, trace }) => messagesOf(run, trace)));
  byId("plots").replaceChildren(
    ...[...PANELS, ...extra].flatMap((panel) => plotPanel(panel, shown, span)));
  byId("unzoom").hidden = !zoomed;
}

function showRun(run) {
  byId("problem").value = run.problemIndex;
  byId("replicate").value = run.replicate;
  if (data.methods.length > FIRST_CHOSEN) {
    chosen.clear();
    choose(run.methodIndex);
    choose(data.baseline);
  }
  choose(run.methodIndex);
  zoom(null);
  byId("curves").scrollIntoView();
}

offer(byId("problem"), distinct("problemIndex"), (index) => data.problems[index][0]);
offer(byId("replicate"), distinct("replicate"));
byId("replicate").parentNode.hidden = byId("replicate").length < 2;
byId("curves-note").textContent = "Click a method to show or hide it; its number is its " +
  "evaluations. Drag across a panel to zoom all of them, and double-click to go back. Crosses " +
  "mark rejected steps. A crowded curve is drawn as its median, with a band between its " +
  `quartiles and dots at its extremes. A trace of over ${formatCount(data.points)} iterations ` +
  "keeps only those; a report narrowed with --problems has room for longer ones.";
data.ranking.slice(0, FIRST_CHOSEN).forEach(choose);
choose(data.baseline);
for (const id of ["log-x", "gap"]) byId(id).addEventListener("change", drawCurves);
for (const id of ["problem", "replicate"]) byId(id).addEventListener("change", () => zoom(null));
byId("unzoom").addEventListener("click", () => zoom(null));
drawCurves();
