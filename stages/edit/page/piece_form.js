// The controls of the chosen piece.
const ROLES = ["body front", "body back", "body", "sleeve", "leg front", "leg back", "leg", "skirt front", "skirt back",
  "skirt", "hood", "collar", "cuff", "waistband", "strap", "gusset", "corset", "cloak"];
const SIDE_WORD = /\s*\b(left|right)\b/;

const isChosenPiece = ({ name, piece }) => editor.chosenPiece?.piece === piece && editor.chosenPiece.name === name;

// Seen face side up, a front has the wearer's left on the right.
function likelySide(use) {
  const copy = { use, second: false, half: false };
  const middleOf = (points) => boundsOf(points.map((point) => onPanel(copy, point))).middle[0];
  const isOnRight =
    middleOf(use.piece.edges.flatMap((edge) => edge.points)) > middleOf(use.piece.edges[use.fold].points);
  return isOnRight !== use.role.includes("back") ? "left" : "right";
}

// Only a pair or a piece on the fold may have a side.
function settleSide(row, wasHalf) {
  const use = useOf(row);
  if (!use.pair && use.fold < 0) row.value.delete("side");
  else if (!use.pair && !use.ply && !wasHalf) row.value.set("side", likelySide(use));
}

// `edit` is given the piece's keys.
function changePiece({ name, piece, role, pair, fold }, edit) {
  change((file) => {
    const row = file.pieces.find(({ key }) => key === name) ?? newPieceRow(piece, file.pieces);
    const news = changePieces(file, byId("mirror").checked, () => {
      if (name === undefined) file.pieces.push(row);
      keep(row);
      edit(row.value);
      settleSide(row, fold >= 0 && !pair);
    });
    // Placement reads names too, so a "skirt_front" that is made a bodice would still hang from the waist.
    const isMisnamed = name !== undefined && name !== piece.name && useOf(row).role !== role;
    if (isMisnamed && startFile.pieces.some(({ key, mine }) => key === name && !mine))
      renamePiece(file, row, newPieceRow(piece, file.pieces).key);
    editor.chosenPiece = useOf(row);
    return news;
  });
}

function setCount(use, count) {
  if (count !== "unused")
    return changePiece(use, (keys) => (count === "pair" ? keys.set("pair", true) : keys.delete("pair")));
  editor.chosenPiece = { piece: use.piece };
  change((file) => changePieces(file, false, () => {
    file.pieces = file.pieces.filter(({ key }) => key !== use.name);
    file.dropped = [...(file.dropped ?? []), use.piece.name];
  }));
}

// A second row for the same piece, face down, as a back that is cut from the front's pattern.
function cutAgain(use) {
  change((file) => {
    const row = newPieceRow(use.piece, file.pieces), drawn = use.row.value;
    for (const key of ["fold", "up_deg"]) if (drawn.has(key)) row.value.set(key, drawn.get(key));
    if (!use.flip) row.value.set("flip", true);
    file.pieces.push(row);
    settleSide(row, false);
    editor.chosenPiece = useOf(row);
  });
}

function shellControls(use) {
  const edit = (action) => (value) => changePiece(use, (keys) => action(keys, value));
  const role = use.role.replace(SIDE_WORD, "").trim(), ownSide = SIDE_WORD.exec(use.role)?.[1] ?? "";
  const setRole = (keys, ...words) => keys.set("is", words.join(" ").trim());
  const setUp = (keys, degrees) =>
    keys.set("up_deg", literal(+(degrees - 360 * Math.ceil(degrees / 360 - 0.5)).toFixed(2)));
  const up = element("input", { type: "number", name: "Up", step: "any", value: use.up });
  up.onchange = edit((keys) => setUp(keys, Number(up.value)));
  const isStraight = ({ points }) => lengthOf(points) < 1.003 * distance(points[0], points.at(-1));
  const fold = use.piece.edges[use.fold], folds = use.piece.edges.filter((edge) => edge === fold || isStraight(edge));
  const edges = folds.map(({ number }) => [String(number), `edge ${number}`]);
  return [
    menu("Is", [...new Set([role, ...ROLES])].map((each) => [each, each || "not said"]), role,
      edit((keys, value) => setRole(keys, value, ownSide))),
    menu("Fold", [["", "none"], ...edges], String(fold?.number ?? ""),
      edit((keys, edge) => keys.set("fold", edge ? literal(edge) : false))),
    use.pair || use.fold >= 0
      ? menu("Drawn side", [...(use.side ? [] : [["", "not said"]]), ["left"], ["right"]], use.side,
          edit((keys, side) => keys.set("side", side)))
      : menu("Side", [["", "neither"], ["left"], ["right"]], ownSide, edit((keys, side) => setRole(keys, role, side))),
    element("label", { title: "The direction on the pattern's sheet that is up on the body, in degrees" }, "Up ", up),
    button("Turn", "A quarter turn", edit((keys) => setUp(keys, use.up + 90))),
    button("Cut again", "One more of this piece, the other way over", () => cutAgain(use)),
    ...[["Face down", "flip"], ["Doubled", "doubled"]].map(
      ([label, key]) => tickBox(
        label, use.row.value.get(key) === true, edit((keys, on) => (on ? keys.set(key, true) : keys.delete(key))))),
  ];
}

function drawPieceForm() {
  const use = flat.panels.map((panel) => panel.use).find(isChosenPiece);
  const help = "Click inside a piece, or on its name, to set its role, count and fold. Grey pieces are not used.";
  if (!use) return byId("piece").replaceChildren(element("p", {}, help));
  const { name, piece, row } = use, isShell = row && !use.ply;
  const notes = row
    ? [name !== piece.name && `cut from ${piece.name}`, use.ply && `lies on ${row.value.get("on")}`,
      row.comment.replace(/^#\s*/, "")]
    : ["not used", whyLeftOut(editor.file, piece)];
  const counts = [["unused", "none"], ["one"], ...(use.ply ? [] : [["pair", "a pair"]])];
  byId("piece").replaceChildren(
    element("p", {}, element("strong", {}, name ?? piece.name), ...notes.filter(Boolean).map((note) => ` · ${note}`)),
    menu("Cut", counts, !row ? "unused" : use.pair ? "pair" : "one", (count) => setCount(use, count)),
    ...(isShell ? shellControls(use) : []),
    ...(row && !row.mine ? [button("Keep", "It is right as it is", () => changePiece(use, () => {}))] : []));
}
