// The data, and what the other scripts share. Names only ever enter the page as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const methods = data.methods.map((method, index) =>
  ({ ...method, index, label: method.label || method.name }));
const problems = data.problems.map(([name, family, n, transform], index) =>
  ({ name, family, n, transform, index }));

const runs = data.runs.map((row, position) => {
  const [problem, method, replicate, evaluations, iterations, seconds, solverSeconds, f, gtol,
    gnorm, rule, status, message, id, trueF = null, values = evaluations, gradients = evaluations,
    products = 0, solves = 0, jacobians = 0, ownPreconditioner = 0] = row;
  return { position, problem: problems[problem], method: methods[method], replicate, evaluations,
    iterations, seconds, solver_seconds: solverSeconds, f, gtol, gnorm, rule, status, message, id,
    true_f: trueF, values, gradients, products, solves, jacobians, ownPreconditioner,
    solved: status === "converged" || status === "at_precision" };
});

const countsDiffer = runs.some(({ evaluations, values, gradients, products }) =>
  values !== evaluations || gradients !== evaluations || products > 0);

const distinct = (values) => [...new Set(values)];
const named = (list, name) => list.find((each) => each.name === name);
const namesOf = (list) => list.map((each) => each.name);

function groupsOf(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children) node.append(child);
  return node;
}

function html(tag, attributes = {}, children = []) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, children = []) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function button(attributes, children, act) {
  const node = html("button", { type: "button", ...attributes }, children);
  node.addEventListener("click", act);
  return node;
}

function offer(select, values, label = String) {
  select.replaceChildren();
  filled(select, {}, values.map((value) => html("option", { value }, [label(value)])));
}

// For a reader at the keyboard, the focus goes to the new element that has the old one's key.
function redraw(parent, children) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...children);
  [...parent.querySelectorAll("[data-key]")].find((node) => node.dataset.key === key)
    ?.focus({ preventScroll: true });
}

function formatNumber(value, digits = 4) {
  if (value === null) return "";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-3 && size < 10 ** Math.max(digits, 5));
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

// Enough digits to show a change of `gap` in `value`, and `spare` more.
function digitsFor(value, gap, spare) {
  const needed = spare + Math.ceil(Math.log10(Math.abs(value / gap)));
  return Math.min(17, Math.max(spare + 1, Number.isFinite(needed) ? needed : 0));
}

const formatCount = (value) => (value === null ? "" : value.toLocaleString("en-US"));
const counted = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

function formatRatio(ratio) {
  if (Number.isNaN(ratio)) return "";
  return ratio >= 0.1 && ratio < 1e4 ? ratio.toFixed(2) : formatNumber(ratio, 2);
}

const strokeOf = (method) =>
  ({ stroke: method.colour, "stroke-dasharray": method.dashes.join(" ") || "none",
    ...(method.isPale ? { "stroke-width": 4, "stroke-opacity": 0.35 } : {}) });

const sampleOf = (method) => svg("svg", { class: "sample", viewBox: "0 0 28 8" },
  [svg("path", { d: "M0 4H28", "stroke-width": 2.2, ...strokeOf(method) })]);

const legendEntry = (method) => html("li", {}, [sampleOf(method), method.label]);

// `flags` holds pairs of an option and its value. The result is safe to paste into a shell.
function commandFor(name, flags) {
  const quoted = (word) => (/^[\w./=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  const paths = data.paths.map((path) => (path.startsWith("-") ? `./${path}` : path));
  return ["secant", name, ...paths, ...flags.flat()].map(String).map(quoted).join(" ");
}

if (!document.querySelector("#study .card")) {
  byId("study").hidden = document.querySelector("nav a[href='#study']").hidden = true;
}
