// One small plot. It is drawn for paper; the style sheet turns it over for a dark page.

const PANEL_SIZE = { width: 320, height: 215 };
const MARGINS = { left: 44, right: 14, top: 8, bottom: 32 };
const DIGIT_WIDTH = 6;
const LETTERING = { fill: "#4b5462", "font-size": 10, "font-family": "Liberation Sans, Arial, sans-serif" };

const lettered = (x, y, anchor, words) => svg("text", { x, y, "text-anchor": anchor }, [words]);

function drawGrid({ left, right, top, bottom, height }, x, y, xLabel) {
  const rule = (d) => svg("path", { d, stroke: "#e5e7eb" });
  return [
    ...x.ticks.flatMap((tick) => [rule(`M${x.place(tick)} ${top}V${bottom}`),
      lettered(x.place(tick), bottom + 13, "middle", x.label(tick))]),
    ...y.ticks.flatMap((tick) => [rule(`M${left} ${y.place(tick)}H${right}`),
      lettered(left - 5, y.place(tick) + 3.5, "end", y.label(tick))]),
    svg("path", { d: `M${left} ${top}V${bottom}H${right}`, fill: "none", stroke: "#8a93a1" }),
    lettered((left + right) / 2, height - 4, "middle", xLabel),
  ];
}

function drawLine(line, x, y) {
  const at = (across, up) => `${x.placeFreely(across).toFixed(1)} ${y.place(up).toFixed(1)}`;
  const path = (line.path ?? line.points).map((point, i, all) => {
    if (point.y === null) return "";
    return i > 0 && all[i - 1].y !== null ? `L${at(point.x, point.y)}` : `M${at(point.x, point.y)}h0.1`;
  });
  const banded = line.points.filter((point) => "low" in point);
  const outline = [...banded.map((point) => at(point.x, point.low)),
    ...banded.map((point) => at(point.x, point.high)).reverse()];
  const marks = (points, shape) => points.filter((point) => point.y !== null)
    .map((point) => `M${at(point.x, point.y)}${shape}`).join("");
  const stroke = line.method.colour;
  return [
    svg("path", { class: "band", d: outline.length ? `M${outline.join("L")}Z` : "", fill: stroke,
      opacity: 0.2 }),
    svg("path", { class: "extremes", d: marks(line.dots, "h0.1"), stroke, "stroke-width": 1.3,
      "stroke-linecap": "round", opacity: 0.45 }),
    svg("path", { class: "curve", d: path.join(""), fill: "none", "stroke-width": 1.4,
      "stroke-linejoin": "round", "stroke-linecap": "round", ...strokeOf(line.method) }),
    svg("path", { class: "rejected", stroke, "stroke-width": 0.9,
      d: marks(line.crosses, "m-2.5 -2.5l5 5m0 -5l-5 5") }),
  ];
}

// An inner drawing cuts off what lies beyond the span.
function drawLines({ left, right, height }, lines, x, y) {
  const width = right - left;
  return svg("svg", { x: left, width, height, viewBox: `${left} 0 ${width} ${height}` },
    lines.flatMap((line) => drawLine(line, x, y)));
}

// The plot as a file that stands alone, with its title above and a legend below.
function saveAsSvg(title, drawing, { width, height }, shown) {
  const [head, row] = [22, 14];
  const legend = shown.flatMap((method, i) => {
    const y = head + height + (i + 0.7) * row;
    return [svg("path", { d: `M${MARGINS.left} ${y}h28`, "stroke-width": 1.4, ...strokeOf(method) }),
      lettered(MARGINS.left + 34, y + 3.5, "start", method.label)];
  });
  const whole = head + height + (shown.length + 0.5) * row;
  const file = svg("svg", { width: `${width}pt`, height: `${whole}pt`, viewBox: `0 0 ${width} ${whole}`, ...LETTERING }, [
    svg("title", {}, [title]), svg("rect", { width, height: whole, fill: "#fff" }),
    lettered(width / 2, 14, "middle", title),
    svg("g", { transform: `translate(0 ${head})` }, [drawing.firstChild.cloneNode(true)]), ...legend]);
  const text = new XMLSerializer().serializeToString(file);
  html("a", { href: `data:image/svg+xml,${encodeURIComponent(text)}`,
    download: `${title.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60)}.svg` }).click();
}

// Long labels on the y axis, as near the end of a run, get the room that they need.
function layOut(lines, { size = PANEL_SIZE, scale = "log", xScale, range, isSmooth, span }) {
  const frame = { ...size, left: MARGINS.left, right: size.width - MARGINS.right, top: MARGINS.top,
    bottom: size.height - MARGINS.bottom };
  const across = () => axis(span, xScale, undefined, frame.left, frame.right);
  const views = lines.map((line) =>
    (line.isSteps ? stepsOf(line, span) : viewOf(line, span, across(), isSmooth)));
  const values = views.flatMap(({ points, dots }) => [...points, ...dots]).map((point) => point.y);
  const y = axis(values.filter((value) => value !== null), scale, range, frame.bottom, frame.top);
  frame.left = Math.max(frame.left, ...y.ticks.map((tick) => DIGIT_WIDTH * y.label(tick).length + 6));
  return { frame, views, x: across(), y };
}

// With `zoom`, the reader can choose a span of x. `subject` goes before the title of a saved file.
function plot(title, lines, options) {
  const { frame, views, x, y } = layOut(lines, options);
  const drawing = svg("svg",
    { viewBox: `0 0 ${frame.width} ${frame.height}`, role: "img", "aria-label": title, tabindex: 0,
      "data-key": options.key ?? title, ...LETTERING },
    [svg("g", {}, [...drawGrid(frame, x, y, options.xLabel), drawLines(frame, views, x, y)])]);
  const readout = html("p", { class: "readout", role: "status" });
  const cursor = cursorOn(drawing, readout, views, { x, y, span: options.span });
  followPointer(drawing, cursor);
  followKeys(drawing, cursor, options);
  if (options.zoom) followDrag(drawing, frame, x, options);
  const save = button({ class: "link", "aria-label": `Save as SVG: ${title}` }, ["SVG"], () =>
    saveAsSvg([options.subject ?? [], title].flat().join(": "), drawing, frame,
      distinct(lines.map((line) => line.method))));
  return html("figure", { class: "plot" },
    [html("header", {}, [html("h3", {}, [title]), save]), drawing, readout]);
}
