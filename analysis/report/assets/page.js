// The data, and what the other scripts share. Names only ever enter the page as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const runs = data.runs.map((row, position) => {
  const [problemIndex, methodIndex, replicate, iterations, evaluations, f, gnorm, seconds,
    status, message, id] = row;
  const [problem, n] = data.problems[problemIndex];
  return { position, problemIndex, methodIndex, problem, n, method: data.methods[methodIndex],
    replicate, iterations, evaluations, f, gnorm, seconds, status, message, id,
    solved: status === "converged" || status === "at_precision" };
});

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

function formatNumber(value, digits = 4) {
  if (value === null) return "";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const plain = size === 0 || (size >= 1e-3 && size < 10 ** Math.max(digits, 5));
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

const formatCount = (value) => (value === null ? "" : value.toLocaleString("en-US"));
const distinct = (key) => [...new Set(runs.map((run) => run[key]))];

function offer(select, values, label = String) {
  filled(select, {}, values.map((value) => html("option", { value }, [label(value)])));
}

if (!document.querySelector("#study .card")) {
  byId("study").hidden = document.querySelector("nav a[href='#study']").hidden = true;
}
