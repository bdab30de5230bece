// The file that editing starts from. A row is `mine` if the user wrote, made or kept it.
function rowsFrom(source, mine) {
  const file = readToml(source);
  for (const key of [...LISTS, "pieces"]) for (const row of file[key] ?? []) row.mine = mine && !isDoubtful(row);
  return file;
}

function proposedFile() {
  const file = rowsFrom(data.proposed, false);
  [...(file.seams ?? []), ...(file.closures ?? [])].forEach((row, i) => (row.confidence = data.confidences[i]));
  file.pieces ??= [];
  return file;
}

// A file may leave its pieces, and the pattern's own stitches, unsaid. Once edited it cannot, so they are spelled out.
function spellOut(file) {
  const keepsStitches = data.stitches.length > 0 && !file.seams;
  if (file.pieces && !keepsStitches) return;
  file.pieces ??= [];
  const rows = data.pieces.map((piece) => {
    const row = file.pieces.find(({ key }) => key === piece.name);
    if (!row) file.pieces.push(newPieceRow(piece, file.pieces));
    return row ?? file.pieces.at(-1);
  });
  if (!keepsStitches) return;
  file.seams = data.stitches.map(({ sides, right_wrong }) => {
    const edges = sides.map(([piece, edge]) => data.pieces[piece].edges[edge]);
    const value = sides.map(([piece], i) => `${rows[piece].key} ${edges[i].number}`);
    if (differ(edges.map((edge) => lengthOf(edge.points)))) value.push("gathered");
    return { value: right_wrong ? [...value, "right_wrong"] : value, above: [], comment: "", mine: true };
  });
}

function nameKinds(file) {
  for (const kind of LISTS) for (const row of (file[kind] ??= [])) row.kind = kind;
  return file;
}

// Adds what was inferred round a partial file.
function addInferred(file, proposed) {
  file.pieces.push(...proposed.pieces.filter((row) => !file.pieces.some(({ key }) => key === row.key)));
  const uses = usesOf(file), own = rowsOf(file).map((row) => joinOf(uses, row));
  for (const row of rowsOf(proposed)) {
    const join = joinOf(uses, row), isSame = (other) => tomlOf(other.row.value) === tomlOf(row.value);
    if (!own.some((other) => isSame(other) || clash(join, other))) file[row.kind].push(row);
  }
}

function startingFile() {
  const proposed = data.proposed && nameKinds(proposedFile());
  const file = data.own ? rowsFrom(data.own, true) : (proposed ?? { header: [], rest: [], footer: [] });
  file.infer = file.rest.some(({ key, value }) => key === "infer" && value === true);
  if (file.infer) file.pieces ??= [];
  spellOut(file);
  nameKinds(file);
  if (data.own && proposed) addInferred(file, proposed);
  for (const row of file.pieces) row.firstName = row.key;
  rowsOf(file).forEach((row, id) => (row.id = id));
  file.nextId = rowsOf(file).length;
  return file;
}
