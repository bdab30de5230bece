// Lays every panel out in rows, upright and face side up: the shell first, then plies, then what is not used.
function panelOf(use, second, kind, name, note) {
  const copies = (use.fold < 0 ? [false] : [false, true]).map((half) => ({ use, second, half }));
  const outline = use.piece.edges.flatMap((edge) => edge.points);
  const loops = copies.map((copy) => outline.map((point) => onPanel(copy, point)));
  const noteLines = shortened(note, 72).match(/\S.{0,23}(?=\s|$)|\S{24}/g) ?? [];
  return { use, second, kind, name, note, noteLines, copies, loops, bounds: boundsOf(loops.flat()) };
}

function panelsOf(file) {
  const uses = [...usesOf(file).values()];
  const extent = ({ piece }) => Math.hypot(...boundsOf(piece.edges.flatMap((edge) => edge.points)).size);
  const shell = uses.filter((use) => !use.ply).sort((a, b) => extent(b) - extent(a)).flatMap((use) =>
    (use.pair ? [false, true] : [false]).map((second) =>
      panelOf(use, second, "shell", use.pair ? `${use.name} · ${sideOf({ use, second })}` : use.name, use.role)));
  const plies =
    uses.filter((use) => use.ply).map((use) => panelOf(use, false, "ply", use.name, `on ${use.row.value.get("on")}`));
  const unused = data.pieces.filter((piece) => !uses.some((use) => use.piece === piece)).map((piece) => {
    const use = { piece, fold: -1, up: 90, flip: false, side: "" };
    return panelOf(use, false, "unused", piece.name, whyLeftOut(file, piece) || "not used");
  });
  return [...shell, ...[plies, unused].flatMap((panels) => panels.sort((a, b) => b.bounds.size[1] - a.bounds.size[1]))];
}

const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

// Gives each panel its `scale` in pixels a mm and its `corner`, and returns the size of the whole.
// What cannot be sewn is half size, to leave room for the rest. A pair stays in one row.
function pack(panels, scale, width) {
  const GAP = 22;
  let x = 0, y = 10, rowHeight = 0, widest = 0;
  for (const panel of panels) {
    panel.scale = panel.kind === "shell" ? scale : scale / 2;
    const [own, height] = panel.bounds.size.map((length) => length * panel.scale);
    const cell =
      Math.max(own, 7 * Math.min(panel.name.length, 22), ...panel.noteLines.map((line) => 5.2 * line.length)) + GAP;
    const room = panel.use.pair && !panel.second ? 2 * cell : cell;
    if (x > 0 && x + room > width) [x, y, rowHeight] = [0, y + rowHeight, 0];
    panel.corner = [x + (cell - own) / 2, y];
    x += cell;
    widest = Math.max(widest, x);
    rowHeight = Math.max(rowHeight, height + 22 + 12 * panel.noteLines.length + GAP / 2);
  }
  return [widest, y + rowHeight];
}

// As large as fits. Labels do not shrink, so a pattern of very many pieces runs on below.
function layOut(file, width, height) {
  const panels = panelsOf(file), fits = ([x, y]) => x <= width && y <= height;
  let scale = 1.5;
  while (!fits(pack(panels, scale, width)) && scale > 0.06) scale *= 0.97;
  return panels;
}
