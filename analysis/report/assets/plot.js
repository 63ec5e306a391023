// One small plot, on which a drag chooses a span of evaluations.

const PLOT = { width: 320, height: 215, left: 52, right: 310, top: 8, bottom: 183 };
const LEAST_DRAG = 4;
const LEAST_SPAN = 4;

function drawGrid(x, y) {
  const rule = (d) => svg("path", { d, stroke: "#e5e7eb" });
  const text = (left, top, anchor, label) =>
    svg("text", { x: left, y: top, "text-anchor": anchor }, [label]);
  return [
    ...x.ticks.flatMap((tick) => [rule(`M${x.place(tick)} ${PLOT.top}V${PLOT.bottom}`),
      text(x.place(tick), PLOT.bottom + 13, "middle", x.label(tick))]),
    ...y.ticks.flatMap((tick) => [rule(`M${PLOT.left} ${y.place(tick)}H${PLOT.right}`),
      text(PLOT.left - 5, y.place(tick) + 3.5, "end", y.label(tick))]),
    svg("path", { d: `M${PLOT.left} ${PLOT.top}V${PLOT.bottom}H${PLOT.right}`, fill: "none",
      stroke: "#8a93a1" }),
    text((PLOT.left + PLOT.right) / 2, PLOT.height - 4, "middle", "evaluations"),
  ];
}

function drawLine(line, x, y) {
  const at = ([across, up]) =>
    `${x.placeFreely(across).toFixed(1)} ${(up === null ? PLOT.bottom : y.place(up)).toFixed(1)}`;
  const along = (values) => values.map((value, i) => at([line.x[i], value]));
  const path = along(line.y).map((place, i) => {
    if (line.y[i] === null) return "";
    return i > 0 && line.y[i - 1] !== null ? `L${place}` : `M${place}h0.1`;
  });
  const outline = line.low ? [...along(line.low), ...along(line.high).reverse()] : [];
  const { stroke } = line.stroke;
  return [
    svg("path", { class: "band", d: outline.length ? `M${outline.join("L")}Z` : "", fill: stroke,
      opacity: 0.2 }),
    svg("path", { class: "extremes", d: line.dots.map((dot) => `M${at(dot)}h0.1`).join(""), stroke,
      "stroke-width": 1.3, "stroke-linecap": "round", opacity: 0.45 }),
    svg("path", { class: "curve", d: path.join(""), fill: "none", "stroke-width": 1.4,
      "stroke-linejoin": "round", "stroke-linecap": "round", ...line.stroke }),
    svg("path", { class: "rejected", stroke, "stroke-width": 0.9,
      d: line.crosses.map((cross) => `M${at(cross)}m-2.5 -2.5l5 5m0 -5l-5 5`).join("") }),
  ];
}

// An inner drawing cuts off what lies beyond the span.
function drawLines(lines, x, y) {
  const [left, width] = [PLOT.left, PLOT.right - PLOT.left];
  return svg("svg",
    { x: left, width, height: PLOT.height, viewBox: `${left} 0 ${width} ${PLOT.height}` },
    lines.flatMap((line) => drawLine(line, x, y)));
}

function pointerIn(drawing, event) {
  return new DOMPoint(event.clientX, event.clientY)
    .matrixTransform(drawing.getScreenCTM().inverse());
}

// Names the point nearest to the pointer.
function followPointer(drawing, readout, lines, x, y) {
  const ring = drawing.appendChild(svg("circle", { r: 0, fill: "none", stroke: "#1c2330" }));
  drawing.addEventListener("pointermove", (event) => {
    const pointer = pointerIn(drawing, event);
    let nearest = Infinity;
    for (const line of lines) {
      line.y.forEach((value, i) => {
        const [cx, cy] = [x.placeFreely(line.x[i]), y.place(value)];
        const distance = Math.hypot(cx - pointer.x, cy - pointer.y);
        if (value === null || !(distance < nearest)) return;
        nearest = distance;
        filled(ring, { cx, cy, r: 4 }, []);
        readout.textContent = `${line.low ? "median " : ""}${formatNumber(value)} at ` +
          `${formatCount(Math.round(line.x[i]))}: ${line.label}`;
      });
    }
  });
  drawing.addEventListener("pointerleave", () => {
    ring.setAttribute("r", 0);
    readout.textContent = "";
  });
}

// Calls `zoom` with the span that was dragged over, or with null after a double click.
function followDrag(drawing, x, [first, last], zoom) {
  const shade = drawing.appendChild(svg("rect",
    { y: PLOT.top, height: PLOT.bottom - PLOT.top, fill: "#0067a3", opacity: 0.15 }));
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
    if (right - left >= LEAST_DRAG && from < to) zoom([from, Math.max(to, from + LEAST_SPAN)]);
  });
  drawing.addEventListener("pointercancel", stop);
  drawing.addEventListener("dblclick", () => zoom(null));
}

function plot(title, lines, { scale = "log", range, isSmooth, logX, span, zoom }) {
  const x = axis(span, logX ? "log" : "count", undefined, PLOT.left, PLOT.right);
  const views = lines.map((line) => viewOf(line, span, x, isSmooth));
  const values = views.flatMap((view) => [...view.y, ...view.dots.map((dot) => dot[1])]);
  const y = axis(values.filter((value) => value !== null), scale, range, PLOT.bottom, PLOT.top);
  const drawing = svg("svg",
    { viewBox: `0 0 ${PLOT.width} ${PLOT.height}`, role: "img", "aria-label": title },
    [...drawGrid(x, y), drawLines(views, x, y)]);
  const readout = html("p", { class: "readout" });
  followPointer(drawing, readout, views, x, y);
  followDrag(drawing, x, span, zoom);
  return html("figure", {}, [html("h3", {}, [title]), drawing, readout]);
}
