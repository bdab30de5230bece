// Clicks on the flat pieces. `first` is the side that waits for its partner; `last` is the seam just made, to whose
// second side more can be added.
const picking = { tool: "edges", first: [], last: null };
const REACH_PX = 9;

// Between the ends of the seams that are on the edge already, and with that tool between its notches.
function spanAround(copy, edge, share) {
  const { notches } = copy.use.piece.edges[edge];
  const sewn = editor.joins.flatMap((join) => join.claims).filter((span) => span.edge === edge && sameCopy(span, copy));
  const stops = [[0, "0"], [1, "1"], ...sewn.flatMap((span) => span.ends)];
  if (picking.tool === "notches") stops.push(...notches.map((at, i) => [at, `n${i + 1}`]));
  const ends = stops.filter(([at], i) => !stops.slice(0, i).some(([other]) => Math.abs(other - at) < 2e-4));
  ends.sort((a, b) => a[0] - b[0]);
  const next = Math.max(1, ends.findIndex(([at]) => at >= Math.min(share, 1)));
  return spanOn(copy, edge, ends[next - 1], ends[next]);
}

function edgeNear(copies, at) {
  const hits = copies.flatMap((copy) => copy.use.piece.edges.map(({ points }, edge) => {
    const panel = panelWith(copy);
    return { copy, edge, ...nearestOn(points.map((point) => shown(copy, point, panel)), at) };
  }));
  return least(hits.filter(({ copy, edge }) => edge !== copy.use.fold), (hit) => hit.gap);
}

// A drill mark, or else the place under the pointer, kept far enough in from the edge to hold a button.
function pointNear(copy, at) {
  const { marks, edges } = copy.use.piece, mark = least(marks, (point) => distance(shown(copy, point), at));
  let words =
    mark && distance(shown(copy, mark), at) < REACH_PX && { edges: `m${marks.indexOf(mark) + 1}`, position: "" };
  if (!words) {
    const { edge, share, gap } = edgeNear([copy], at), inward = Math.max(gap / (panelWith(copy).scale * flat.zoom), 8);
    words = { edges: String(edges[edge].number), position: `${share.toFixed(3)}+${Math.round(inward)}` };
  }
  return { ...copy, ...words, point: drawnPoint({ ...copy, ...words }) };
}

// { target, panel }: the span or point that a click would pick, and the panel that it is on.
function under(at) {
  const isClose = (panel) => {
    const { low, high } = boundsOf([panel.bounds.low, panel.bounds.high].map((point) => onScreen(panel, point)));
    return at.every((value, i) => value > low[i] - REACH_PX && value < high[i] + REACH_PX);
  };
  const close = flat.panels.filter(isClose);
  const halfAt = (panel) => panel.loops.findIndex((loop) => encloses(loop.map((point) => onScreen(panel, point)), at));
  const panel = close.find((each) => halfAt(each) >= 0);
  if (picking.tool === "buttons")
    return { panel, target: panel?.kind === "shell" ? pointNear(panel.copies[halfAt(panel)], at) : null };
  const hit = edgeNear(close.filter(({ kind }) => kind === "shell").flatMap(({ copies }) => copies), at);
  return { panel, target: hit?.gap < REACH_PX ? spanAround(hit.copy, hit.edge, hit.share) : null };
}

function panelLabelled(at) {
  const labelOf = (panel) => onScreen(panel, [panel.bounds.middle[0], panel.bounds.low[1]]);
  const offset = (panel) => [Math.abs(at[0] - labelOf(panel)[0]), at[1] - labelOf(panel)[1]];
  const below = flat.panels.filter((panel) => offset(panel)[0] < 60 && offset(panel)[1] > 0 && offset(panel)[1] < 35);
  return least(below, (panel) => offset(panel)[0]);
}

function withSpan(spans, span) {
  const last = spans.at(-1);
  if (!last || last.edge !== span.edge || !sameCopy(last, span)) return [...spans, span];
  if (last.to === span.from) return [...spans.slice(0, -1), spanOn(span, span.edge, last.ends[0], span.ends[1])];
  if (span.to === last.from) return [...spans.slice(0, -1), spanOn(span, span.edge, span.ends[0], last.ends[1])];
  return [...spans, span];
}

function joinSides(sides, from = editor.file) {
  const isButton = picking.tool === "buttons", ordered = isButton ? sides : inSewingOrder(sides, joinsOf(from));
  const texts = referenceTexts(ordered, byId("mirror").checked ? "both" : "");
  editor.chosenRow = from.nextId;
  change((file) => `${isButton ? "Buttoned." : "Sewn; Shift-click adds to its second side."} ` +
    addRow(file, isButton ? "buttons" : "seams", texts), from);
  if (!isButton) picking.last = { sides, from };
}

function pick(target, adds) {
  const { first, last, tool } = picking;
  const isIn = (spans) => tool !== "buttons" && spans.some((span) => overlap(span, target));
  if (adds && last) {
    if (!isIn(last.sides.flat())) joinSides([last.sides[0], withSpan(last.sides[1], target)], last.from);
    return;
  }
  if (first.length && !isIn(first) && (!adds || tool === "buttons")) return joinSides([first, [target]]);
  picking.first = isIn(first) ? first.filter((span) => !overlap(span, target)) : withSpan(first, target);
  picking.last = null;
  const sewn = tool !== "buttons" && editor.joins.find(({ claims }) => isIn(claims));
  choose({ row: sewn && picking.first.length ? sewn.row.id : null });
}

function dropPicks() {
  Object.assign(picking, { first: [], last: null });
}

function hintText() {
  const { first, tool } = picking;
  if (tool === "buttons")
    return first.length ? "Now click the point that lies under it." : "Click the point on top, where the button shows.";
  if (!first.length)
    return "Click two edges to sew them. Click inside a piece to say what it is. Scroll to zoom, drag to move.";
  return `${referenceTexts([first])[0]}, ${Math.round(sideLength(first))} mm. ` +
    "Click the edge that it is sewn to. Shift-click adds to this side; Esc lets go.";
}

function drawPointer(at, adds = false) {
  const { target, panel } = at ? under(at) : {};
  const mark = (each, kind) =>
    path(each.point ? [shown(each, each.point), shown(each, each.point)] : shownSpan(each), kind);
  const shapes = picking.first.map((each) => mark(each, "picked"));
  if (target) {
    const compares =
      !target.point && !adds && picking.first.length && !picking.first.some((span) => overlap(span, target));
    const lengths = target.point ? [] : [...(compares ? [sideLength(picking.first)] : []), sewnLength(target)];
    const text = referenceTexts([[target]])[0] + (target.point ? "" : `: ${lengths.map(Math.round).join(" to ")} mm`);
    const margin = 3.8 * text.length, x = clamp(at[0], margin, byId("flat").clientWidth - margin);
    shapes.push(mark(target, "hover"),
      caption([x, at[1] + (at[1] < 30 ? 30 : -20)], compares && differ(lengths) ? "tip wrong" : "tip", text));
  }
  byId("flat").style.cursor = target ? "crosshair" : panel ? "pointer" : "default";
  byId("pointer").replaceChildren(...shapes);
}

function clickFlat(at, adds) {
  const { target, panel = panelLabelled(at) } = under(at);
  if (target) return pick(target, adds);
  dropPicks();
  choose({ piece: panel?.use });
}
