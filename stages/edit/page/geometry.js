// Points are arrays, in mm, of two or three numbers.
const mix = (a, b, share) => a + (b - a) * share;
const between = (a, b, share) => a.map((value, i) => mix(value, b[i], share));
const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const least = (items, cost) => items.map((item) => [cost(item), item]).sort((a, b) => a[0] - b[0])[0]?.[1];
const lengthOf = (line) => sum(line.slice(1).map((point, i) => distance(point, line[i])));

// Of points that stand at even steps.
function sampled(points, share) {
  const i = clamp(Math.floor(share * (points.length - 1)), 0, points.length - 2);
  return between(points[i], points[i + 1], share * (points.length - 1) - i);
}

function pointAt(line, share) {
  let left = share * lengthOf(line);
  for (let i = 1; i < line.length; i++) {
    const step = distance(line[i - 1], line[i]);
    if (step > 0 && left <= step) return between(line[i - 1], line[i], left / step);
    left -= step;
  }
  return line.at(-1);
}

// Square to the line, and into the cloth.
function pointBeside(line, share, inward) {
  const a = pointAt(line, Math.max(share - 0.002, 0)), b = pointAt(line, Math.min(share + 0.002, 1));
  const [x, y] = pointAt(line, share), scale = inward / (distance(a, b) || 1);
  return [x - (b[1] - a[1]) * scale, y + (b[0] - a[0]) * scale];
}

function partOf(line, from, to) {
  if (to < from) return partOf(line, to, from).reverse();
  const length = lengthOf(line);
  let along = 0;
  const inside = line.filter((point, i) => {
    along += distance(point, line[Math.max(i - 1, 0)]) / length;
    return along > from && along < to;
  });
  return [pointAt(line, from), ...inside, pointAt(line, to)];
}

function nearestOn(line, point) {
  let best = { gap: Infinity, along: 0 }, along = 0;
  for (let i = 1; i < line.length; i++) {
    const a = line[i - 1], b = line[i], step = distance(a, b);
    const reach = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / step ** 2;
    const share = clamp(reach || 0, 0, 1), gap = distance(between(a, b, share), point);
    if (gap < best.gap) best = { gap, along: along + share * step };
    along += step;
  }
  return { gap: best.gap, share: best.along / (along || 1) };
}

function encloses(loop, [x, y]) {
  const crosses = (a, b) => a[1] > y !== b[1] > y && x < mix(a[0], b[0], (y - a[1]) / (b[1] - a[1]));
  return loop.filter((point, i) => crosses(point, loop.at(i - 1))).length % 2 === 1;
}

function reflected([x, y], a, b) {
  const dx = b[0] - a[0], dy = b[1] - a[1], reach = ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy || 1);
  return [2 * (a[0] + reach * dx) - x, 2 * (a[1] + reach * dy) - y];
}

function rotated([x, y], degrees) {
  const cos = Math.cos((degrees * Math.PI) / 180), sin = Math.sin((degrees * Math.PI) / 180);
  return [x * cos - y * sin, x * sin + y * cos];
}

function boundsOf(points) {
  const extreme = (pick) => points.reduce((best, point) => best.map((value, i) => pick(value, point[i])));
  const low = extreme(Math.min), high = extreme(Math.max);
  return { low, high, size: high.map((value, i) => value - low[i]), middle: between(low, high, 0.5) };
}
