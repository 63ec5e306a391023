// The table of runs: sorted, filtered, and shown a page at a time.

const COLUMNS = [
  { key: "problem" },
  { key: "n", format: formatCount },
  { key: "method" },
  { key: "replicate", format: formatCount },
  { key: "status" },
  { key: "iterations", format: formatCount },
  { key: "evaluations", format: formatCount },
  { key: "f", format: (value) => formatNumber(value, 9) },
  { key: "gnorm", format: formatNumber },
  { key: "seconds", format: (value) => formatNumber(value, 3) },
  { key: "id" },
].filter(({ key }) => key !== "replicate" || byId("replicate").length > 1);
const PAGE_ROWS = 500;
const FAILED = "not converged";

const view = { key: null, direction: 1, rows: PAGE_ROWS };
const collator = new Intl.Collator("en", { numeric: true });

// A missing number goes last, in either direction.
function compareRuns(a, b) {
  const [first, second] = [a[view.key], b[view.key]];
  if (first === null || second === null) return (first === null) - (second === null);
  return view.direction *
    (typeof first === "string" ? collator.compare(first, second) : first - second);
}

// A word must start the id, since a short one would turn up inside many by chance.
function matchingRuns() {
  const words = byId("filter").value.toLowerCase().split(" ").filter(Boolean);
  const status = byId("status").value;
  return runs.filter((run) => {
    const text = `${run.problem} ${run.method} ${run.status}`.toLowerCase();
    return (status === "any" || status === run.status ||
        (status === FAILED && !run.solved)) &&
      words.every((word) => text.includes(word) || (word.length >= 6 && run.id.startsWith(word)));
  });
}

function rowOf(run) {
  const cells = COLUMNS.map(({ key, format }) => {
    const failed = key === "status" && !run.solved;
    return html("td", { class: format ? "num" : failed ? "failed" : "" },
      [format ? format(run[key]) : run[key]]);
  });
  const row = html("tr", { tabindex: 0, title: run.message }, cells);
  row.addEventListener("click", () => showRun(run));
  row.addEventListener("keydown", (event) => event.key === "Enter" && showRun(run));
  return row;
}

function drawRuns() {
  const matching = matchingRuns();
  if (view.key) matching.sort(compareRuns);
  byId("run-table").tBodies[0].replaceChildren(...matching.slice(0, view.rows).map(rowOf));
  byId("more").hidden = matching.length <= view.rows;
  byId("count").textContent = `${formatCount(matching.length)} of ${formatCount(runs.length)} runs` +
    (byId("more").hidden ? "" : `; the first ${formatCount(view.rows)} are shown`);
}

function headingOf({ key, format }) {
  const heading = html("th", { class: format ? "num" : "" }, [html("button", {}, [key])]);
  heading.addEventListener("click", () => {
    view.direction = view.key === key ? -view.direction : 1;
    view.key = key;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", view.direction > 0 ? "ascending" : "descending");
    drawRuns();
  });
  return heading;
}

byId("run-table").tHead.append(html("tr", {}, COLUMNS.map(headingOf)));
offer(byId("status"), ["any", FAILED, ...distinct("status")]);
byId("filter").addEventListener("input", drawRuns);
byId("status").addEventListener("change", drawRuns);
byId("more").addEventListener("click", () => {
  view.rows += PAGE_ROWS;
  drawRuns();
});
drawRuns();
