// Draws the pieces flat, with their seams.
const flat = { panels: [], zoom: 1, pan: [0, 0] };

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
const path = (points, kind, more = {}) =>
  shape("path", { d: `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`, class: kind, ...more });
const caption = ([x, y], kind, text) => shape("text", { x, y, class: kind }, text);
const dot = ([cx, cy], r, more) => shape("circle", { cx, cy, r, ...more });

function onScreen({ corner, bounds, scale }, [x, y]) {
  const laid = [corner[0] + (x - bounds.low[0]) * scale, corner[1] + (bounds.high[1] - y) * scale];
  return laid.map((value, i) => value * flat.zoom + flat.pan[i]);
}
const panelWith = (copy) => flat.panels.find((panel) => panel.kind === "shell" && samePanel(panel, copy));
const shown = (copy, point, panel = panelWith(copy)) => onScreen(panel, onPanel(copy, point));
const shownPlace = ([span, share]) => shown(span, pointAt(drawnLine(span), share));
const shownSpan = (span) => partOf(drawnLine(span), span.from, span.to).map((point) => shown(span, point));

function edgeShapes(panel, copy) {
  const pixel = 1 / (panel.scale * flat.zoom), at = (point) => shown(copy, point, panel);
  return copy.use.piece.edges.flatMap(({ points, notches, number }, index) => {
    const shapes =
      notches.map((share) => path([-2, 6].map((depth) => at(pointBeside(points, share, depth * pixel))), "notch"));
    if (index === copy.use.fold && copy.half) shapes.push(path(points.map(at), "fold"));
    const isRoomy = lengthOf(points) > 24 * pixel && Math.min(...panel.bounds.size) > 30 * pixel;
    if (isRoomy && !copy.half) shapes.push(caption(at(pointBeside(points, 0.3, 10 * pixel)), "small", number));
    return shapes;
  });
}

function panelShapes(panel, isChosen) {
  const { bounds, copies, use } = panel, [x, y] = onScreen(panel, [bounds.middle[0], bounds.low[1]]);
  const cloth = panel.loops.map((loop, half) => path([...loop, loop[0]].map((point) => onScreen(panel, point)),
    `cloth ${half ? "other-half" : ""} ${panel.kind} ${isChosen ? "chosen" : ""}`));
  const details = (panel.kind === "shell" ? copies : []).flatMap((copy) => [
    ...use.piece.lines.map((line) => path(line.map((point) => shown(copy, point)), "inner")),
    ...use.piece.marks.map((point) => dot(shown(copy, point), 2, { class: "mark" })),
    ...edgeShapes(panel, copy),
  ]);
  const halves = panel.kind === "shell" && use.side && !use.pair ? copies : [];
  return shape("g", {}, shape("title", {}, `${panel.name}: ${panel.note}`), ...cloth, ...details,
    ...halves.map((copy, i) => caption(onScreen(panel, boundsOf(panel.loops[i]).middle), "small", sideOf(copy))),
    caption([x, y + 15], panel.kind === "unused" ? "" : "name", shortened(panel.name, 22 * flat.zoom)),
    ...panel.noteLines.map((line, i) => caption([x, y + 28 + 12 * i], "small", line)));
}

function joinShapes(join, isChosen) {
  const colour = colourOf(join.row), badge = (at) => [dot(at, 7, { fill: colour }), caption(at, "badge", join.number)];
  const thread = (ends) => path(ends, "thread", { stroke: colour });
  if (join.row.kind === "buttons") {
    const pairs = join.images.map((sides) => sides.map(([end]) => shown(end, end.point)));
    return [...(isChosen ? pairs.map(thread) : []), ...pairs.flat().flatMap(badge)];
  }
  const lines = join.images.flat(2).map(shownSpan), kind = join.row.kind === "closures" ? "seam closure" : "seam";
  const ends = (sides) => [0, 1].map((share) => thread(sides.map((side) => shownPlace(placeAlong(side, share)))));
  return [
    ...(isDoubtful(join.row) || join.faults.length ? lines.map((line) => path(line, "halo")) : []),
    ...lines.map((line) => path(line, kind, { stroke: colour })),
    ...(isChosen ? walksOf(join).flatMap(ends) : []),
    ...lines.filter((line) => isChosen || lengthOf(line) > 30).flatMap((line) => badge(pointAt(line, 0.55))),
  ];
}

function drawFlat() {
  const lit = editor.hovered ?? editor.chosenRow, isAnyLit = editor.joins.some(({ row }) => row.id === lit);
  byId("drawing").replaceChildren(
    ...flat.panels.map((panel) => panelShapes(panel, isChosenPiece(panel.use))),
    ...editor.joins.map((join) => shape("g", { class: isAnyLit && join.row.id !== lit ? "dim" : "" },
      ...joinShapes(join, join.row.id === lit))));
  drawPointer();
}

function zoomFlat(factor, about) {
  const zoom = clamp(flat.zoom * factor, 0.5, 30);
  flat.pan = flat.pan.map((value, i) => mix(about[i], value, zoom / flat.zoom));
  flat.zoom = zoom;
  drawFlat();
}
