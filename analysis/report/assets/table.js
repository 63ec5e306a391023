// A table that sorts by a click on a heading, and is shown a page at a time.

const PAGE_ROWS = 500;
const collator = new Intl.Collator("en", { numeric: true });

// A missing number goes last, in either direction.
function compareBy(column, direction) {
  const isMissing = (value) => value === null || Number.isNaN(value);
  return (a, b) => {
    const [first, second] = [column.value(a), column.value(b)];
    if (isMissing(first) || isMissing(second)) return isMissing(first) - isMissing(second);
    return direction * (typeof first === "string"
      ? collator.compare(first, second) : (first > second) - (first < second));
  };
}

// A column is { name, value, cell, isNumber }: `value` sorts a row, and `cell` shows it.
function cellOf(column, row) {
  return html("td", { class: column.isNumber ? "num" : "" }, [(column.cell ?? column.value)(row)].flat());
}

function headingOf(column, key, section) {
  const order = { [column.name]: "ascending", [`-${column.name}`]: "descending" }[view[key]];
  const next = order === "ascending" ? `-${column.name}` : column.name;
  return html("th", { class: column.isNumber ? "num" : "", "aria-sort": order ?? "none" },
    [button({ "data-key": column.name }, [column.name], () => change(section, { [key]: next }))]);
}

// The view's `key` names the column to sort by, with a minus for a falling order. `open` gets a row
// that is clicked. Returns the function that draws rows.
function sortedTable(table, { key, usual, columns, open }) {
  declare(key, usual, columns.flatMap(({ name }) => [name, `-${name}`]));
  const rowOf = (row) => {
    const node = html("tr", { tabindex: 0, title: row.message ?? "" },
      columns.map((column) => cellOf(column, row)));
    node.addEventListener("click", () => open(row));
    node.addEventListener("keydown", (event) => event.key === "Enter" && open(row));
    return node;
  };
  const addPage = (rest) => {
    for (const row of rest.slice(0, PAGE_ROWS)) table.tBodies[0].append(rowOf(row));
    const more = button({}, [`Show more: ${formatCount(rest.length - PAGE_ROWS)} are left`],
      () => addPage(rest.slice(PAGE_ROWS)));
    table.tFoot.replaceChildren(rest.length > PAGE_ROWS
      ? html("tr", {}, [html("td", { colspan: columns.length }, [more])]) : "");
  };
  table.append(html("thead"), html("tbody"), html("tfoot"));
  return (rows) => {
    const section = table.closest("section").id;
    const column = named(columns, view[key].replace(/^-/, ""));
    redraw(table.tHead, [html("tr", {}, columns.map((each) => headingOf(each, key, section)))]);
    table.tBodies[0].replaceChildren();
    addPage(column ? [...rows].sort(compareBy(column, view[key][0] === "-" ? -1 : 1)) : rows);
  };
}

const failure = (text) => html("span", { class: "failed" }, [text]);
