// What the rows under [pieces] mean. A copy is { use, second, half }: one of up to four images of a drawn piece.
const opposite = (side) => (side === "left" ? "right" : "left");
const pieceNamed = (name) =>
  data.pieces.find((piece) => name && piece.part === name) ?? data.pieces.find((piece) => piece.name === name);
const edgeNamed = (piece, word) =>
  piece.edges.findIndex((edge) => word !== "" && (edge.number === Number(word) || edge.label === word));

function useOf(row) {
  const keys = row.value, piece = pieceNamed(keys.get("from") ?? row.key);
  if (!piece) return null;
  const fold = keys.get("fold") ?? piece.fold ?? false, pair = keys.get("pair") === true,
        up = numberIn(keys.get("up_deg"));
  return {
    name: row.key,
    row,
    piece,
    pair,
    role: String(keys.get("is") ?? piece.label),
    flip: keys.get("flip") === true,
    ply: keys.has("on"),
    fold: fold === false ? -1 : edgeNamed(piece, String(fold.literal ?? fold)),
    side: keys.get("side") ?? (pair ? "left" : ""),
    up: Number.isFinite(up) ? up : 90,
  };
}

const usesOf = (file) => new Map(file.pieces.map(useOf).filter(Boolean).map((use) => [use.name, use]));
const sideOf = ({ use, second, half }) => (use.side && (use.pair ? second : half) ? opposite(use.side) : use.side);
const samePanel = (a, b) => a.use.name === b.use.name && a.second === b.second;
const sameCopy = (a, b) => samePanel(a, b) && a.half === b.half;
const runsBackwards = ({ use, second, half }) => (second !== use.flip) !== half;

// Upright and face side up, as the piece is cut.
function onPanel({ use, second, half }, point) {
  const fold = use.piece.edges[use.fold]?.points;
  const [x, y] = rotated(half ? reflected(point, fold[0], fold.at(-1)) : point, 90 - use.up);
  return [second !== use.flip ? -x : x, y];
}

// What toile measured of the copy when it wrote the page; nothing for a piece that was added since.
function measured({ use, second, half }) {
  const same = (copy) => copy.name === use.row.firstName && copy.second === second && copy.half === half;
  return data.arrangement.copies.find(same);
}

// A seam's text is cut at commas, and ".left" is taken for a side.
function newPieceRow(piece, rows) {
  const stem = piece.name.replace(/,|\.(?=left$|right$)/g, " ").trim() || "piece";
  let key = stem;
  for (let number = 2; rows.some((row) => row.key === key); number++) key = `${stem}${number}`;
  return { key, value: new Map(key === piece.name ? [] : [["from", piece.name]]), above: [], comment: "", mine: true };
}
