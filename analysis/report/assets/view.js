// What the reader has chosen. It lives in the address, and every control is drawn from it, so a
// reload, the Back button and a copied link all give the same page.

const view = {};
const fields = new Map();
const watchers = [];

// A value is text, or a list of texts. `allowed` is a list, a pattern, or nothing for any text.
function declare(key, usual, allowed) {
  const accepts = (text) =>
    (Array.isArray(allowed) ? allowed.includes(text) : allowed?.test(text) ?? true);
  fields.set(key, { usual, accepts });
}

// `draw` runs at the start, and whenever one of the keys changes.
function watch(keys, draw) {
  watchers.push({ keys, draw });
}

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

function show(next) {
  const changed = Object.keys(next).filter((key) => !same(view[key], next[key]));
  Object.assign(view, next);
  for (const { keys, draw } of watchers) {
    if (keys.some((key) => changed.includes(key))) draw();
  }
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  return Object.fromEntries([...fields].map(([key, { usual, accepts }]) => {
    const texts = given.getAll(key).filter(accepts);
    return [key, Array.isArray(usual) && given.has(key) ? distinct(texts) : texts[0] ?? usual];
  }));
}

function addressOf(state) {
  const given = new URLSearchParams();
  for (const [key, { usual }] of fields) {
    const texts = [state[key]].flat();
    if (!same(state[key], usual)) for (const text of texts.length ? texts : [""]) given.append(key, text);
  }
  return `#${given}`;
}

// `section` is where the address will open. Typing and the like leave no trail for Back.
function change(section, changes, { leavesTrail = true } = {}) {
  const next = { ...view, ...changes, at: section };
  if (!same(next, view)) history[leavesTrail ? "pushState" : "replaceState"](null, "", addressOf(next));
  show(next);
}

function goTo(section, changes = {}) {
  change(section, changes);
  byId(section).scrollIntoView();
  byId(section).focus({ preventScroll: true });
}

// Ties the control of that id to the key of the same name. `resets` are changes that go with it.
function bind(key, resets = {}) {
  const control = byId(key);
  const isBox = control.type === "checkbox";
  const isTyped = control.type === "search";
  watch([key], () => {
    if (isBox) control.checked = view[key] === "on";
    else if (control.value !== view[key]) control.value = view[key];
  });
  control.addEventListener(isTyped ? "input" : "change", () => {
    const value = isBox ? (control.checked ? "on" : "off") : control.value;
    change(control.closest("section").id, { [key]: value, ...resets }, { leavesTrail: !isTyped });
  });
}

const toggled = (names, name) =>
  (names.includes(name) ? names.filter((each) => each !== name) : [...names, name]);

function startView() {
  const sections = [...document.querySelectorAll("section")];
  declare("at", "summary", sections.map((section) => section.id));
  for (const section of sections) section.tabIndex = -1;
  for (const link of document.querySelectorAll("a[href^='#']")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      goTo(link.hash.slice(1));
    });
  }
  addEventListener("hashchange", () => show(readAddress()));
  show(readAddress());
  if (view.at !== "summary") byId(view.at).scrollIntoView();
}
