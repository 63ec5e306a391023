// The curves of the chosen methods on one problem.

const PANELS = [
  { title: "true f", columns: ["true_f"], isSmooth: true, hasGap: true },
  { title: "f", columns: ["f"], isSmooth: true, hasGap: true },
  { title: "‖g‖, the gradient's norm", columns: ["gnorm"] },
  { title: "Δ, the radius", columns: ["radius"] },
  { title: "ρ, held within −1 to 3", columns: ["rho"], scale: "linear", range: [-1, 3] },
  { title: "ζ", columns: ["zeta"], truth: "true_zeta" },
  { title: "ζᶜ", columns: ["zeta_c"], truth: "true_zeta_c" },
  { title: "‖B − H‖/‖H‖, the model's error", columns: ["model_error"], joins: true },
  { title: "Relative error of the differences of g", columns: ["difference_error"], joins: true },
  { title: "Least and greatest eigenvalue", columns: ["lambda_min", "lambda_max"], joins: true },
  { title: "Rank", columns: ["rank"], scale: "count", joins: true },
  { title: "Variables at a bound", columns: ["active_bounds"], scale: "count" },
  { title: "Iterations so far with ζ or ζᶜ refused", columns: ["zeta_refused"], scale: "count" },
  { title: "Values so far", columns: ["counted_values"], scale: "count" },
  { title: "Gradients so far", columns: ["counted_gradients"], scale: "count" },
  { title: "Hessian products so far", columns: ["counted_products"], scale: "count" },
  { title: "Solves with the preconditioner so far", columns: ["counted_solves"], scale: "count" },
  { title: "Jacobians so far", columns: ["counted_jacobians"], scale: "count" },
];
const FIRST_CHOSEN = 4;

// The evaluations that the shown runs cover.
let wholeSpan = [1, 1];

// `span` is null for all. One that passes an end slides back.
function zoom(span, options) {
  const [first, last] = wholeSpan;
  const width = span ? span[1] - span[0] : Infinity;
  const from = span && Math.max(first, Math.min(span[0], last - width));
  const isPart = width > 0 && width < last - first;
  change("curves", { zoom: isPart ? `${from}-${from + width}` : "" }, options);
  drawSpan();
}

const shownSpan = () => (view.zoom ? extent(view.zoom.split("-").map(Number)) : wholeSpan);

function drawSpan() {
  [byId("from").value, byId("to").value] = shownSpan();
  byId("unzoom").disabled = !view.zoom;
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

function chipOf(run) {
  const outcome = html("small", { class: run.solved ? "" : "failed" },
    [run.solved ? formatCount(run.evaluations) : run.status]);
  const { name, label } = run.method;
  return button({ "aria-pressed": view.lines.includes(name), "data-key": name }, [label, outcome],
    () => change("curves", { lines: toggled(view.lines, name) }));
}

// With --out, since the narrowed report would otherwise replace this one and its tables.
function narrowingCommand(problem) {
  return html("code", {}, [commandFor("report", [["--problems", problem.name], ["--out", "narrowed"]])]);
}

function messagesOf(run, trace) {
  const lines = [];
  if (!run.solved || run.message) lines.push([`${run.status}. ${run.message}`]);
  if (run.position >= data.traced) {
    lines.push(["its trace did not fit in this page. It does in: ", narrowingCommand(run.problem)]);
  } else if (!trace) {
    lines.push(["the file holds no readable trace of this run."]);
  }
  return lines.map((line) => html("li", { class: "failed" }, [`${run.method.label}: `, ...line]));
}

function linesOf(columns, shown) {
  return shown.flatMap(({ run, trace }) => columns
    .filter((column) => trace && Object.hasOwn(trace, column))
    .map((column) => ({ ...trace[column], method: run.method })));
}

// Each is a broad, pale line in its method's colour.
function truthsOf({ truth }, shown) {
  return linesOf(truth ? [truth] : [], shown).map((line) => ({ ...joined(line), rejected: [],
    method: { ...line.method, label: `${line.method.label}, true`, dashes: [], isPale: true } }));
}

function plotPanel(panel, shown) {
  let lines = linesOf(panel.columns, shown).map((line) => (panel.joins ? joined(line) : line));
  let title = panel.title;
  if (lines.length === 0) return [];
  if (panel.columns[0] === "gnorm" && linesOf(["active_bounds"], shown).length > 0) {
    title = "‖g‖, the projected gradient's norm";
  }
  const truths = truthsOf(panel, shown);
  if (truths.length > 0) [title, lines] = [`${title}, and the truth in pale lines`, [...truths, ...lines]];
  if (panel.columns[0] === "f" && linesOf(["true_f"], shown).length > 0) {
    title = "f, with its noise";
  } else if (panel.hasGap && view.gap === "on") {
    const [lowest] = extent(lines.flatMap((line) => line.y).filter((f) => f !== null));
    lines = lines.map((line) => ({ ...line, y: line.y.map((f) => (f === null ? f : f - lowest)) }));
    title = `${title} − f* (f* = ${formatNumber(lowest, 8)})`;
  }
  return [plot(title, lines, { ...panel, key: panel.title, subject: view.problem, span: shownSpan(), zoom,
    xScale: view["log-x"] === "on" ? "log" : "count", xLabel: "evaluations" })];
}

function drawCurves() {
  const problem = named(tracedProblems, view.problem);
  const here = runsByProblem.get(problem).filter((run) => String(run.replicate) === view.replicate);
  const shown = here.filter((run) => view.lines.includes(run.method.name))
    .map((run) => ({ run, trace: traceOf(run) }));
  const columns = shown.flatMap(({ trace }) => Object.entries(trace ?? {}));
  wholeSpan = extent(columns.flatMap(([, { x }]) => [x[0], x.at(-1)]));
  const standard = PANELS.flatMap((panel) => [...panel.columns, panel.truth]);
  const extra = distinct(columns.map(([name]) => name)).filter((name) => !standard.includes(name))
    .map((name) => ({ title: name, columns: [name] }));
  redraw(byId("chips"), here.map(chipOf));
  byId("legend").replaceChildren(...shown.map(({ run }) => legendEntry(run.method)));
  byId("messages").replaceChildren(...shown.flatMap(({ run, trace }) => messagesOf(run, trace)));
  redraw(byId("plots"), [...PANELS, ...extra].flatMap((panel) => plotPanel(panel, shown)));
  byId("thinned").hidden = !columns.some(([, column]) => column.wholeFrom);
  byId("narrowing").replaceChildren(narrowingCommand(problem));
  drawSpan();
}

// A method's curves, beside the baseline's.
function openCurves(problem, replicate, method) {
  goTo("curves", { problem: problem.name, replicate: String(replicate), zoom: "",
    lines: distinct([method.name, view.baseline]) });
}

const tracedProblems = [...runsByProblem.keys()];
declare("problem", tracedProblems[0].name, namesOf(tracedProblems));
declare("replicate", String(replicates[0]), replicates.map(String));
declare("lines", namesOf(distinct([...ranking.slice(0, FIRST_CHOSEN), usualBaseline])), namesOf(methods));
declare("zoom", "", /^\d{1,15}-\d{1,15}$/);
declare("log-x", "off", ["on"]);
declare("gap", "on", ["off"]);
offer(byId("problem"), namesOf(tracedProblems));
offer(byId("replicate"), replicates);
byId("replicate").parentNode.hidden = replicates.length < 2;
byId("most-rows").textContent = formatCount(data.points);
for (const key of ["problem", "replicate"]) bind(key, { zoom: "" });
for (const key of ["log-x", "gap"]) bind(key);
for (const id of ["from", "to"]) {
  byId(id).addEventListener("change", () => {
    const [from, to] = ["from", "to"].map((end) => Math.round(Number(byId(end).value)));
    zoom([Math.max(from, wholeSpan[0]), Math.min(to, wholeSpan[1])]);
  });
}
byId("unzoom").addEventListener("click", () => zoom(null));
watch(["problem", "replicate", "lines", "zoom", "log-x", "gap"], drawCurves);
