// What a plot shows of a line: each point if there is room, and otherwise a median with a band.
// A line is { x, y, rejected, band, wholeFrom, method }; null in y breaks it.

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
  return [...groupsOf(indices, (i) => Math.floor(x.placeFreely(xs[i]) / BIN_WIDTH)).values()];
}

// `shares` are those of the quantiles that `low` and `high` give in each bin.
function mediansOf({ x: xs, low, middle, high }, indices, x, shares) {
  return binsOf(indices.filter((i) => middle[i] !== null), xs, x).map((bin) => {
    const of = (values, share) => quantile(bin.map((i) => values[i]), share);
    return { x: of(xs, 0.5), y: of(middle, 0.5), low: of(low, shares[0]), high: of(high, shares[1]) };
  });
}

function extremesOf(line, indices, x) {
  return binsOf(indices.filter((i) => line.y[i] !== null), line.x, x).flatMap((bin) =>
    extent(bin.map((i) => line.y[i]))
      .map((value) => ({ x: line.x[bin.find((i) => line.y[i] === value)], y: value })));
}

function isCrowded(line, indices, x) {
  const width = x.place(line.x[indices.at(-1)]) - x.place(line.x[indices[0]]);
  return indices.length > Math.max(FEW_POINTS, MOST_POINTS_A_UNIT * width);
}

// Returns its `points`, `crosses` and `dots`, each as { x, y }; a median also has `low` and `high`.
// A thinned trace brings the quartiles of its rows before `wholeFrom`. Its last row is always drawn.
function viewOf(line, span, x, isSmooth) {
  const pointAt = (i) => ({ x: line.x[i], y: line.y[i] });
  const indices = indicesWithin(line.x, span);
  const thinned = line.band ? indices.filter((i) => line.x[i] < line.wholeFrom) : [];
  const whole = indices.slice(thinned.length);
  const head = line.band ? mediansOf(line.band, indicesWithin(line.band.x, span), x, [0.5, 0.5]) : [];
  if (isSmooth || !isCrowded(line, whole, x)) {
    const rejected = new Set(isCrowded(line, whole, x) ? [] : line.rejected);
    return { method: line.method, points: [...head, ...whole.map(pointAt)],
      dots: extremesOf(line, thinned, x), crosses: whole.filter((i) => rejected.has(i)).map(pointAt) };
  }
  const rows = { x: line.x, low: line.y, middle: line.y, high: line.y };
  const medians = mediansOf(rows, whole.slice(0, -1), x, [0.25, 0.75]);
  return { method: line.method, points: [...head, ...medians, pointAt(whole.at(-1))],
    dots: extremesOf(line, indices, x), crosses: [] };
}

// A profile rises from 0 at each of its points, and runs on to the edge.
function stepsOf(line, span) {
  const points = line.x.map((at, i) => ({ x: at, y: line.y[i] }));
  const corners = points.flatMap(({ x, y }, i) => [{ x, y: line.y[i - 1] ?? 0 }, { x, y }]);
  return { method: line.method, points, dots: [], crosses: [],
    path: [...(corners.length ? corners : [{ x: span[0], y: 0 }]), { x: span[1], y: line.y.at(-1) ?? 0 }] };
}
