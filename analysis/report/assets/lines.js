// What a plot shows of a line: each point if there is room, and otherwise a median with a band.
// A line is { x, y, rejected, band, label, stroke }; null in y breaks it.

const BIN_WIDTH = 5;
const MOST_POINTS_A_UNIT = 0.7;
const FEW_POINTS = 30;

// For a column that only some rows have. `rejected` holds indices, which move up.
function joined(line) {
  const kept = [...line.y.keys()].filter((i) => line.y[i] !== null);
  const rejected = new Set(line.rejected);
  return { ...line, x: kept.map((i) => line.x[i]), y: kept.map((i) => line.y[i]),
    rejected: [...kept.keys()].filter((at) => rejected.has(kept[at])) };
}

// The points in the span, and one more at each end so that the line runs to the edge.
function indicesWithin(xs, [from, to]) {
  return [...xs.keys()].filter((i) => (xs[i + 1] ?? xs[i]) >= from && (xs[i - 1] ?? xs[i]) <= to);
}

function quantile(values, share) {
  const sorted = [...values].sort((a, b) => a - b);
  const at = share * (sorted.length - 1);
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

function binsOf(indices, xs, x) {
  const bins = new Map();
  for (const i of indices) {
    const key = Math.floor(x.placeFreely(xs[i]) / BIN_WIDTH);
    if (!bins.has(key)) bins.set(key, []);
    bins.get(key).push(i);
  }
  return [...bins.values()];
}

// A thinned trace brings its quartiles with it; those of a whole one are found here.
function bandOf(line, span, x) {
  const { x: xs, low, middle, high } = line.band ??
    { x: line.x, low: line.y, middle: line.y, high: line.y };
  const known = indicesWithin(xs, span).filter((i) => middle[i] !== null);
  const bins = binsOf(known, xs, x);
  const of = (values, share) => bins.map((bin) => quantile(bin.map((i) => values[i]), share));
  return { x: of(xs, 0.5), y: of(middle, 0.5),
    low: of(low, line.band ? 0.5 : 0.25), high: of(high, line.band ? 0.5 : 0.75) };
}

function extremesOf(line, indices, x) {
  return binsOf(indices.filter((i) => line.y[i] !== null), line.x, x).flatMap((bin) =>
    extent(bin.map((i) => line.y[i]))
      .map((value) => [line.x[bin.find((i) => line.y[i] === value)], value]));
}

// Returns the line with `crosses` and `dots` as lists of [x, y], and `low` and `high` if banded.
function viewOf(line, span, x, isSmooth) {
  const indices = indicesWithin(line.x, span);
  const width = x.place(line.x[indices.at(-1)]) - x.place(line.x[indices[0]]);
  const isCrowded = indices.length > Math.max(FEW_POINTS, MOST_POINTS_A_UNIT * width);
  if (!isSmooth && (line.band || isCrowded)) {
    return { ...line, ...bandOf(line, span, x), crosses: [], dots: extremesOf(line, indices, x) };
  }
  const rejected = new Set(isCrowded ? [] : line.rejected);
  return { ...line, x: indices.map((i) => line.x[i]), y: indices.map((i) => line.y[i]), dots: [],
    crosses: indices.filter((i) => rejected.has(i)).map((i) => [line.x[i], line.y[i]]) };
}
