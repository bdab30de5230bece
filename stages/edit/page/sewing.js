// What the rows of seams, closures and buttons join, and what is wrong with them.
const SURE = 0.75;
const isDoubtful = (row) => row.confidence < SURE || /UNSURE/.test(row.comment);
const rowsOf = (file) => LISTS.flatMap((kind) => file[kind]);
const flagsOf = (row) => (Array.isArray(row.value) ? row.value.slice(2) : []);
const textsOf = ({ value }) => (value instanceof Map ? [value.get("top"), value.get("under")] : [value[0], value[1]]);

function setTexts(row, [first, second]) {
  if (row.value instanceof Map) row.value.set("top", first).set("under", second);
  else row.value = [first, second, ...flagsOf(row)];
}

// Golden-angle hues keep neighbours in the list apart. Yellows and greens are darkened, to carry a white number.
function colourOf({ id }) {
  const hue = (id * 137.5 + 205) % 360;
  return `hsl(${hue} 72% ${[47, 38, 54][id % 3] - (hue > 40 && hue < 190 ? 15 : 0)}%)`;
}

// { row, images, error }. An image is two lists of spans, or for a button of references with their `point`.
function joinOf(uses, row) {
  try {
    const read = row.kind === "buttons" ? (each) => [{ ...each, point: drawnPoint(each) }] : spansOf;
    const images = readReferences(uses, textsOf(row)).map((sides) => sides.map((side) => side.flatMap(read)));
    const onTop = flagsOf(row).includes("on_top") || images.flat(2).some((span) => span.edge < 0);
    return { row, images, onTop, claims: row.kind === "buttons" || onTop ? [] : images.flat(2) };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { row, images: [], claims: [], error: error.message };
  }
}

function overlap(a, b) {
  if (a.edge !== b.edge || !sameCopy(a, b)) return false;
  const low = Math.max(Math.min(a.from, a.to), Math.min(b.from, b.to));
  return Math.min(Math.max(a.from, a.to), Math.max(b.from, b.to)) - low > 1e-5;
}
const clash = (a, b) => a.claims.some((span) => b.claims.some((other) => span !== other && overlap(span, other)));

// Without what is trimmed off or lies in a pleat.
function sewnLength(span) {
  const copy = measured(span) ?? measured({ ...span, second: false, half: false });
  const steps = copy?.edges[span.edge]?.sewn.map((length) => [length]);
  if (!steps) return Math.abs(span.to - span.from) * lengthOf(drawnLine(span));
  return Math.abs(sampled(steps, span.to)[0] - sampled(steps, span.from)[0]);
}
const sideLength = (spans) => sum(spans.map(sewnLength));
const differ = ([a, b], ease = 0.1) => Math.abs(a - b) > 8 + ease * Math.min(a, b);

// Both sides from the same end. Cloth that stays face side out leaves only one way to run along the second.
function walked(sides, rightWrong) {
  const isForwards = (span) => span.from < span.to !== runsBackwards(span);
  const walk = (spans, forwards) => spans.map((span) => (isForwards(span) === forwards ? span : turnedSpan(span)));
  return [walk(sides[0], isForwards(sides[0][0])), walk(sides[1], isForwards(sides[0][0]) === rightWrong)];
}
const walksOf = ({ row, images, onTop }) =>
  images.map((sides) => (onTop ? sides : walked(sides, flagsOf(row).includes("right_wrong"))));

// [span, share of its edge] at a share of the whole side.
function placeAlong(spans, share) {
  let left = share * sideLength(spans);
  for (const span of spans) {
    const length = sewnLength(span);
    if (left <= length || span === spans.at(-1))
      return [span, mix(span.from, span.to, clamp(left / length || 0, 0, 1))];
    left -= length;
  }
}
const panelPoint = (span, share) => onPanel(span, pointAt(drawnLine(span), share));

function isUpsideDown(sides) {
  const slope = (spans) => {
    const rise = sum(spans.map((span) => panelPoint(span, span.to)[1] - panelPoint(span, span.from)[1]));
    return spans.every((span) => span.use.role) && Math.abs(rise) > 0.6 * sideLength(spans) ? rise : 0;
  };
  return data.stitches.length === 0 && slope(sides[0]) * slope(sides[1]) < 0;
}

// The joins of a file, each with its `number`, `lengths` and `faults`.
function joinsOf(file) {
  const uses = usesOf(file), joins = rowsOf(file).map((row, i) => ({ ...joinOf(uses, row), number: i + 1 }));
  for (const join of joins) {
    const flags = flagsOf(join.row), twice = joins.find((other) => clash(join, other));
    join.faults = join.error ? [join.error] : [];
    if (twice) join.faults.push(twice === join ? "it sews an edge to itself" : `${twice.number} sews the same edge`);
    if (join.error || join.row.kind === "buttons") continue;
    join.lengths = join.images[0].map(sideLength);
    if (join.onTop) continue;
    if (!flags.includes("gathered") && differ(join.lengths, flags.includes("eased") ? 0.15 : 0.1))
      join.faults.push(`the lengths differ by ${Math.round(Math.abs(join.lengths[0] - join.lengths[1]))} mm`);
    if (!flags.includes("rolled") && walksOf(join).some(isUpsideDown))
      join.faults.push("it joins a top to a bottom: check each piece's side and way up");
  }
  return joins;
}
