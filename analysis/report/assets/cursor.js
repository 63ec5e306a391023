// Reading values from a plot, and zooming it: by pointer, by touch and by keyboard.

const LEAST_DRAG = 4;
const LEAST_SPAN = 4;

// Where the keyboard's cursor last was, so that it stays put when a zoom redraws the plot.
let lastRead = { line: 0, x: Infinity };

function describePoint(line, i) {
  const point = line.points[i];
  const gaps = [i - 1, i + 1].map((k) => Math.abs(line.points[k]?.y - point.y)).filter((gap) => gap > 0);
  const at = line.path ? formatNumber(point.x) : formatCount(Math.round(point.x));
  return `${"low" in point ? "median " : ""}` +
    `${formatNumber(point.y, digitsFor(point.y, Math.min(...gaps), 3))} at ${at}: ${line.method.label}`;
}

function cursorOn(drawing, readout, views, { x, y, span }) {
  const ring = drawing.appendChild(svg("circle", { r: 0, fill: "none", stroke: "#1c2330" }));
  const isShown = (point) => point.y !== null && point.x >= span[0] && point.x <= span[1];
  const lines = views.map((line) => ({ ...line, points: line.points.filter(isShown) }))
    .filter((line) => line.points.length > 0);
  const placeOf = (point) => ({ cx: x.placeFreely(point.x), cy: y.place(point.y) });
  return {
    lines,
    placeOf,
    read(line, i) {
      filled(ring, { ...placeOf(lines[line].points[i]), r: 4 }, []);
      readout.textContent = describePoint(lines[line], i);
    },
    hide() {
      ring.setAttribute("r", 0);
      readout.textContent = "";
    },
  };
}

function pointerIn(drawing, event) {
  return new DOMPoint(event.clientX, event.clientY)
    .matrixTransform(drawing.getScreenCTM().inverse());
}

// Names the point nearest to the pointer. A finger's stays named when it lifts.
function followPointer(drawing, cursor) {
  const readNearest = (event) => {
    const pointer = pointerIn(drawing, event);
    let nearest = { distance: Infinity };
    cursor.lines.forEach(({ points }, line) => points.forEach((point, i) => {
      const { cx, cy } = cursor.placeOf(point);
      const distance = Math.hypot(cx - pointer.x, cy - pointer.y);
      if (distance < nearest.distance) nearest = { distance, line, i };
    }));
    if (nearest.distance < Infinity) cursor.read(nearest.line, nearest.i);
  };
  drawing.addEventListener("pointermove", readNearest);
  drawing.addEventListener("pointerdown", readNearest);
  drawing.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && cursor.hide());
}

// Moves by so many lines, and then by so many points from the one nearest to the last.
function moveCursor(cursor, byLines, byPoints) {
  const count = cursor.lines.length;
  if (count === 0) return;
  const line = (Math.min(lastRead.line, count - 1) + byLines + count) % count;
  const { points } = cursor.lines[line];
  const next = points.findIndex((point) => point.x >= lastRead.x);
  const i = Math.max(0, Math.min(points.length - 1, (next < 0 ? points.length - 1 : next) + byPoints));
  lastRead = { line, x: points[i].x };
  cursor.read(line, i);
}

function followKeys(drawing, cursor, { span, zoom }) {
  const scaled = (factor) => {
    const centre = Math.max(span[0], Math.min(span[1], lastRead.x));
    const half = Math.max(LEAST_SPAN, factor * (span[1] - span[0])) / 2;
    zoom([Math.floor(centre - half), Math.ceil(centre + half)], { leavesTrail: false });
  };
  const moves = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0],
    Home: [0, -Infinity], End: [0, Infinity] };
  const zooms = zoom ? { "+": () => scaled(0.5), "=": () => scaled(0.5), "-": () => scaled(2),
    0: () => zoom(null), Escape: () => zoom(null) } : {};
  drawing.addEventListener("focus", () => drawing.matches(":focus-visible") && moveCursor(cursor, 0, 0));
  drawing.addEventListener("blur", cursor.hide);
  drawing.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !(moves[event.key] ?? zooms[event.key])) return;
    event.preventDefault();
    if (moves[event.key]) moveCursor(cursor, ...moves[event.key]);
    else zooms[event.key]();
  });
}

// Calls `zoom` with the span that was dragged over, or with null after a double click.
function followDrag(drawing, { top, bottom }, x, { span: [first, last], zoom }) {
  const shade = drawing.appendChild(svg("rect",
    { y: top, height: bottom - top, fill: "#0067a3", opacity: 0.15 }));
  let start = null;
  const ends = (event) => extent([start, pointerIn(drawing, event).x]);
  const stop = () => {
    start = null;
    shade.removeAttribute("width");
  };
  drawing.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    start = pointerIn(drawing, event).x;
    drawing.setPointerCapture(event.pointerId);
  });
  drawing.addEventListener("pointermove", (event) => {
    if (start === null) return;
    const [left, right] = ends(event);
    filled(shade, { x: left, width: right - left }, []);
  });
  drawing.addEventListener("pointerup", (event) => {
    if (start === null) return;
    const [left, right] = ends(event);
    stop();
    const from = Math.max(first, Math.floor(x.valueAt(left)));
    const to = Math.min(last, Math.ceil(x.valueAt(right)));
    if (right - left >= LEAST_DRAG && from < to) zoom([Math.min(from, to - LEAST_SPAN), to]);
  });
  drawing.addEventListener("pointercancel", stop);
  drawing.addEventListener("dblclick", () => zoom(null));
}
