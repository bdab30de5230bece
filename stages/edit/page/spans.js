// The words that name places, read as dressing/pattern/seams/values.hpp reads them, and written again.
// A reference is a copy with the words for its `edges` and `position`; a span adds `edge`, `from` and `to`.
class Unreadable extends Error {}
function refuse(why) {
  throw new Unreadable(why);
}

const nameIn = (words) => words.trim().replace(/(\.left|\.right)? +\S*$/, "");

function readReference(uses, words) {
  const [, name, side = "", edges, prime, position = ""] =
    /^([^]*?)(?:\.(left|right))?\s* ([^ @']+)('?)(?:@([^ ]*))?$/.exec(words.trim()) ??
    refuse(`"${words.trim()}" is not a piece and an edge`);
  const use = uses.get(name) ?? refuse(`there is no piece "${name}"`);
  if (use.ply) refuse(`"${name}" lies on another piece`);
  if (side && !use.side) refuse(`"${name}" has no left and right`);
  if (prime && use.fold < 0) refuse(`"${name}" is not on the fold`);
  return { use, side, edges, position, primed: prime !== "" };
}

// The references of each text, once, or once for each side of the wearer if they name none.
function readReferences(uses, texts) {
  if (!texts.every((text) => typeof text === "string")) refuse("it needs two sides, as text");
  const sides = texts.map((text) => text.split(",").map((words) => readReference(uses, words)));
  const open = sides.flat().filter(({ use, side }) => use.side && !side);
  if (open.length && open.length < sides.flat().length) refuse(`it does not say which side of "${open[0].use.name}"`);
  const onSide = (wearer) => ({ use, side, edges, position, primed }) => {
    const other = use.side !== "" && (side || wearer) !== use.side;
    const half = primed !== (!use.pair && other);
    if (half && use.fold < 0) refuse(`"${use.name}" has only one side`);
    return { use, edges, position, second: use.pair && other, half };
  };
  return (open.length ? ["left", "right"] : [""]).map((wearer) => sides.map((side) => side.map(onSide(wearer))));
}

function shareOf(edge, word) {
  let share = word === "" ? NaN : Number(word);
  if (word.startsWith("n")) share = edge.notches[word.slice(1) - 1];
  if (word.endsWith("mm")) share = word.slice(0, -2) / lengthOf(edge.points) + word.startsWith("-");
  return share >= 0 && share <= 1 ? share : refuse(`"${word}" is no place on that edge`);
}

// An index below zero is an internal line: -1 is l1.
function edgeIndex({ name, piece }, word) {
  if (/^l\d+$/.test(word) && piece.lines[word.slice(1) - 1]) return -word.slice(1);
  return edgeNamed(piece, word) >= 0 ? edgeNamed(piece, word) : refuse(`"${name}" has no edge ${word}`);
}
const edgeAt = ({ piece }, index) => piece.edges[index] ?? { points: piece.lines[-index - 1], notches: [] };
const drawnLine = (span) => edgeAt(span.use, span.edge).points;

function spansOf(reference) {
  const { use, edges, position } = reference;
  const [first, last = first] = edges.split("-").map((word) => edgeIndex(use, word)), step = last < first ? -1 : 1;
  const ends = position ? position.split("..") : step < 0 ? ["1", "0"] : ["0", "1"];
  if (ends.length !== 2 || (first !== last && (position || first < 0 || last < 0)))
    refuse("this is not a part of one edge");
  return Array.from({ length: Math.abs(last - first) + 1 }, (_, i) => {
    const edge = first + i * step, [from, to] = ends.map((word) => shareOf(edgeAt(use, edge), word));
    if (edge >= 0 && edge === use.fold) refuse(`that edge of "${use.name}" is its fold`);
    if (Math.abs(to - from) < 1e-4) refuse("a span ends where it starts");
    return spanOn(reference, edge, [from, ends[0]], [to, ends[1]]);
  });
}

// Each end is its share and the word for it, which holds in every size where a share may not.
function spanOn({ use, second, half }, edge, [from, fromWord], [to, toWord]) {
  const edges = edge < 0 ? `l${-edge}` : String(use.piece.edges[edge].number);
  const position = from === 0 && to === 1 ? "" : `${fromWord}..${toWord}`;
  return { use, second, half, edge, from, to, edges, position, ends: [[from, fromWord], [to, toWord]] };
}
const turnedSpan = (span) => spanOn(span, span.edge, span.ends[1], span.ends[0]);

function drawnPoint({ use, edges, position }) {
  if (/^m\d+$/.test(edges)) return use.piece.marks[edges.slice(1) - 1] ?? refuse(`"${use.name}" has no mark ${edges}`);
  const edge = edgeAt(use, edgeIndex(use, edges)), [place, inward = 0] = position.split("+");
  return pointBeside(edge.points, shareOf(edge, place), Number(inward) || 0);
}

// The wearer's side that all are on, or "".
function commonSide(sides) {
  const [first, ...others] = sides.flat().map(sideOf);
  return others.every((side) => side === first) ? first : "";
}

// `wearer` is "left", "right" or "both", and counts only where all are on one side.
function referenceTexts(sides, wearer = "") {
  const moved = commonSide(sides) ? wearer : "";
  const text = (reference) => {
    const { use, half, edges, position } = reference, side = moved === "both" ? "" : moved || sideOf(reference);
    const prime = half && (use.pair || !use.side) ? "'" : "";
    return `${use.name}${side && "." + side} ${edges}${prime}${position && "@" + position}`;
  };
  return sides.map((side) => side.map(text).join(", "));
}
