// Scales and their ticks.

function linearTicks(low, high) {
  const least = (high - low) / 5;
  const unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= least) ?? 10);
  return Array.from({ length: 7 }, (_, i) => (Math.floor(low / step) + i) * step);
}

function powerTicks(low, high, most = 6) {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const stride = Math.max(1, Math.ceil((last - first) / most));
  const ticks = [];
  for (let power = Math.ceil(first / stride) * stride; power <= last; power += stride) {
    for (const factor of high / low < 100 ? [1, 2, 5] : [1]) ticks.push(factor * 10 ** power);
  }
  return ticks;
}

function doublingTicks(low, high) {
  const stride = Math.max(1, Math.ceil(Math.log2(high / low) / 8));
  const first = Math.floor(Math.log2(low) / stride);
  return Array.from({ length: 10 }, (_, i) => 2 ** ((first + i) * stride));
}

function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return low <= high ? [low, high] : [1, 1];
}

// "log" turns linear for a narrow range, and logarithmic in both signs if values are not positive.
function chooseScale(values, kind, range) {
  let [low, high] = range ?? extent(values);
  if (kind === "log2") return { low, high, warp: Math.log10, ticks: doublingTicks(low, high) };
  const [least, most] = extent(values.filter((value) => value !== 0).map(Math.abs));
  if (kind === "log" && low > 0 && high / low >= 10) {
    return { low, high, warp: Math.log10, ticks: powerTicks(low, high) };
  }
  if (kind === "log" && low <= 0 && most / least >= 100) {
    const unit = Math.max(least, most * 1e-20);
    const sizes = powerTicks(unit * 10, most, low < 0 && high > 0 ? 3 : 5)
      .filter((size) => size >= unit * 10 && /^1e/.test(size.toExponential(0)));
    return { low, high, warp: (value) => Math.asinh(value / unit),
      ticks: [0, ...sizes, ...sizes.map((size) => -size)] };
  }
  if (high - low <= 2e-15 * Math.abs(low)) {
    const pad = Math.abs(low) / 10 || 1;
    [low, high] = [low - pad, high + pad];
  }
  return { low, high, warp: (value) => value / 2, ticks: linearTicks(low, high) };
}

// The kind "count" is linear, with ticks at whole numbers alone.
function axis(values, kind, range, from, to) {
  const { low, high, warp, ticks } = chooseScale(values, kind, range);
  const share = (value) => (warp(value) - warp(low)) / (warp(high) - warp(low));
  const digits = kind === "log2" ? 6 : digitsFor(high, high - low, 2);
  const reach = (part) => from + (0.03 + 0.94 * part) * (to - from);
  return {
    place: (value) => reach(Math.min(1, Math.max(0, share(value)))),
    placeFreely: (value) => reach(share(value)),
    valueAt: (place) => {
      const part = ((place - from) / (to - from) - 0.03) / 0.94;
      return warp === Math.log10 ? low * (high / low) ** part : low + (high - low) * part;
    },
    ticks: ticks.filter((tick) => share(tick) >= -1e-9 && share(tick) <= 1 + 1e-9 &&
      (kind !== "count" || Math.abs(tick - Math.round(tick)) < 1e-9)),
    label: (tick) => formatNumber(tick, digits),
  };
}
