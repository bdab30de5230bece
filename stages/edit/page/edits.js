// Changes to a file. Each is given a copy of the last, and may return words on what else it had to change.
function keep(row) {
  row.mine = true;
  row.confidence = 1;
  row.comment = row.comment.replace(/UNSURE:?\s*/, "").replace(/^#\s*$/, "");
}

function setFlag(row, flag, on) {
  row.value = [...textsOf(row), ...flagsOf(row).filter((other) => other !== flag), ...(on ? [flag] : [])];
}

function removeRow(file, { kind, id }) {
  file[kind] = file[kind].filter((row) => row.id !== id);
}

// A seam that overlaps is a closure.
function setOverlap(file, { id }, millimetres) {
  const row = rowsOf(file).find((each) => each.id === id), [top, under] = textsOf(row);
  if (row.kind === "seams") {
    removeRow(file, row);
    file.closures.push(Object.assign(row, { kind: "closures", value: new Map([["top", top], ["under", under]]) }));
  }
  row.value.set("overlap_mm", literal(millimetres));
  keep(row);
}

const described = (rows) => rows.map((row) => textsOf(row).join(" – ")).join("; ");

// An edge is sewn once, so the new row takes the place of any that had it.
function addRow(file, kind, texts) {
  const uses = usesOf(file), row = { kind, id: file.nextId++, value: texts, above: [], comment: "", mine: true };
  const join = joinOf(uses, row), replaced = rowsOf(file).filter((other) => clash(join, joinOf(uses, other)));
  for (const other of replaced) removeRow(file, other);
  file[kind].push(row);
  return replaced.length ? `It replaces ${described(replaced)}.` : "";
}

const rewrite = (row, join, sides) => setTexts(row, referenceTexts(sides, join.images.length > 1 ? "both" : ""));

// The other ends meet.
function reverse(row, join) {
  const [first, second] = join.images[0], backwards = [...second].reverse();
  rewrite(row, join, [first, join.onTop ? backwards.map(turnedSpan) : backwards]);
  if (!join.onTop) setFlag(row, "right_wrong", !flagsOf(row).includes("right_wrong"));
}

// The spans of both sides are met in the other order.
function reorder(row, join) {
  const [[lead, ...others], second] = join.images[0];
  rewrite(row, join, [[turnedSpan(lead), ...others], second]);
}

// Ends the longer side where the shorter runs out, and leaves its start or its end free. An outline that turns a corner
// smoothly has nothing to click there.
function shorten(row, join, freesStart) {
  const sides = walksOf(join)[0], longer = Number(join.lengths[1] > join.lengths[0]);
  const turned = (spans) => (freesStart ? spans.map(turnedSpan).reverse() : spans), spans = turned(sides[longer]);
  const [last, share] = placeAlong(spans, join.lengths[1 - longer] / join.lengths[longer]);
  const part = spanOn(last, last.edge, last.ends[0], [share, share.toFixed(4)]);
  sides[longer] = turned([...spans.slice(0, spans.indexOf(last)), ...(sewnLength(part) > 1 ? [part] : [])]);
  const asDrawn = (span) => (span === sides[0][0] || span.from < span.to ? span : turnedSpan(span));
  rewrite(row, join, sides.map((side) => side.map(asDrawn)));
}

// Whether the spans follow one another counter-clockwise (1), clockwise (-1), or nothing tells (0).
function windingOf(spans, joins) {
  const near = ([a, aShare], [b, bShare]) =>
    samePanel(a, b) && distance(panelPoint(a, aShare), panelPoint(b, bShare)) < 3;
  const corners = joins.filter((join) => join.claims.length).flatMap(walksOf)
    .flatMap((sides) => [0, 1].map((share) => sides.map((side) => placeAlong(side, share))));
  const meet = (p, q) =>
    near(p, q) || corners.some(([a, b]) => (near(a, p) && near(b, q)) || (near(a, q) && near(b, p)));
  const end = (span, last) => [span, last !== runsBackwards(span) ? span.to : span.from];
  return Math.sign(sum(spans.slice(1).map((next, i) =>
    meet(end(spans[i], true), end(next, false)) - meet(end(spans[i], false), end(next, true)))));
}

// Clicks do not say which way each side runs. Spans that touch do; failing that, the shortest stitches are right.
function inSewingOrder([first, second], joins) {
  const windings = [first, second].map((spans) => windingOf(spans, joins)), ways = [];
  for (const lead of [first[0], turnedSpan(first[0])]) {
    const winding = lead.from < lead.to !== runsBackwards(lead) ? 1 : -1;
    for (const order of [1, -1]) {
      const sides = [[lead, ...first.slice(1)], order > 0 ? second : [...second].reverse()];
      const reach = sum(stitchesOf(walked(sides, false), 8).map(([a, b]) => distance(a, b)));
      ways.push({ sides, cost: 1e6 * winding * (order * windings[1] - windings[0]) + reach + ways.length });
    }
  }
  return least(ways, (way) => way.cost).sides;
}

// The ways to write `texts`, which made sense with the uses `before`, for as many of their copies as are left.
function rewritten(texts, before, after, mirror) {
  const moved = (reference) => ({ ...reference, use: after.get(reference.use.name) });
  const isLeft = ({ use, second, half }) => use && (use.pair || !second) && (use.fold >= 0 || !half);
  const images = readReferences(before, texts).map((sides) => sides.map((side) => side.map(moved)));
  const left = images.filter((sides) => sides.flat().every(isLeft));
  return left.map((sides) => referenceTexts(sides, mirror && images.length === 1 ? "both" : ""));
}

function renamePiece(file, row, name) {
  const renamed = (text) => text.split(",").map((words) =>
    (nameIn(words) === row.key ? words.replace(row.key, () => name) : words)).join(",");
  for (const each of rowsOf(file)) {
    if (textsOf(each).every((text) => typeof text === "string")) setTexts(each, textsOf(each).map(renamed));
  }
  for (const { value: keys } of file.pieces) {
    if (typeof keys.get("on") === "string") keys.set("on", renamed(keys.get("on")));
  }
  row.key = name;
}

// Changes rows under [pieces], then mends or removes whatever no longer makes sense.
function changePieces(file, mirror, change) {
  const before = usesOf(file), lost = [];
  change();
  const after = usesOf(file), isBroken = (row) => joinOf(after, row).error && !joinOf(before, row).error;
  for (const kind of LISTS) {
    file[kind] = file[kind].flatMap((row) => {
      if (!isBroken(row)) return [row];
      const mended = rewritten(textsOf(row), before, after, mirror).map((texts, i) => {
        const copy = { ...structuredClone(row), id: i ? file.nextId++ : row.id };
        setTexts(copy, texts);
        return copy;
      }).filter((copy) => !joinOf(after, copy).error);
      if (!mended.length) lost.push(described([row]));
      return mended;
    });
  }
  file.pieces = file.pieces.filter(({ key, value: keys }) => {
    const on = keys.get("on");
    if (!on || !isBroken({ kind: "buttons", value: [on, on] })) return true;
    const [texts] = rewritten([on], before, after, false);
    if (texts) keys.set("on", texts[0]);
    else lost.push(key);
    return texts !== undefined;
  });
  for (const { value: keys } of file.pieces) {
    const over = keys.get("over");
    if (before.has(over) && !file.pieces.some(({ key }) => key === over)) keys.delete("over");
  }
  return lost.length ? `Removed with it: ${lost.join("; ")}.` : "";
}
