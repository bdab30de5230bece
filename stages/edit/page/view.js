// The arrangement in 3D. Its panels stay where toile put them; the stitches between them follow the edits.
const view = { yaw: 20, pitch: 8, zoom: 1, picture: null };
const triples = (numbers) => Array.from({ length: numbers.length / 3 }, (_, i) => numbers.slice(3 * i, 3 * i + 3));
const { body, cloth } = data.arrangement;
for (const mesh of [body, cloth]) if (mesh) mesh.points = triples(mesh.points);
for (const edge of data.arrangement.copies.flatMap((copy) => copy.edges)) edge.at = triples(edge.at);
const viewBounds = cloth?.points.length ? boundsOf(cloth.points) : null;

function wornPlace([span, share]) {
  const steps = measured(span)?.edges[span.edge]?.at;
  return steps?.length ? sampled(steps, share) : null;
}

// Pairs of points that are drawn together, where both panels have a place.
function stitchesOf(sides, gaps) {
  const stitch = (_, i) => sides.map((side) => wornPlace(placeAlong(side, i / gaps)));
  return Array.from({ length: gaps + 1 }, stitch).filter(([a, b]) => a && b);
}

function projection(width, height) {
  const { size, middle } = viewBounds;
  const project = (point) => {
    const [x, across] = rotated([point[0] - middle[0], point[2] - middle[2]], -view.yaw);
    const [y, z] = rotated([point[1] - middle[1], across], view.pitch);
    return [width / 2 + x * project.scale, height / 2 - y * project.scale, z];
  };
  project.scale = view.zoom * 0.88 * Math.min(width / Math.max(size[0], size[2], 600), height / Math.max(size[1], 600));
  return project;
}

function paintPanels(width, height, project) {
  const image = new ImageData(width, height), depth = new Float32Array(width * height).fill(-Infinity);
  const colours = cloth.panels.map((panel) => {
    const use = flat.panels.find((each) => each.kind === "shell" && measured(each.copies[0])?.panel === panel)?.use;
    return use && (isChosenPiece(use) ? [170, 200, 255] : [255, 255, 255]);
  });
  const SKIN = [196, 194, 192], WRONG_SIDE = [222, 205, 166];
  rasterize(image, depth, cloth, project, (face, front) => !front && colours[cloth.panel_of_face[face]] && WRONG_SIDE);
  // Panels start close to the bone, and the body grows into them as they are sewn. So it hides only their insides.
  rasterize(image, depth.slice(), body, project, (_, front) => front && SKIN);
  rasterize(image, depth, cloth, project, (face, front) => front && colours[cloth.panel_of_face[face]]);
  return { image, depth };
}

// { edges, stitches } of a join, as pairs of points.
function threadsOf(each) {
  if (each.row.kind === "buttons") return { edges: [], stitches: [] };
  const edges = each.images.flat(2).flatMap((span) => {
    const count = Math.ceil(sewnLength(span) / 15), at = (i) => wornPlace([span, mix(span.from, span.to, i / count)]);
    return Array.from({ length: count }, (_, i) => [at(i), at(i + 1)]).filter(([a]) => a);
  });
  return {
    edges,
    stitches: walksOf(each).flatMap((sides) => stitchesOf(sides, Math.ceil(sideLength(sides[0]) / 45) + 1))
  };
}

// `repaint` is false where only the stitches have changed.
function drawView(repaint = true) {
  const canvas = byId("view"), density = 2, width = canvas.clientWidth * density,
        height = canvas.clientHeight * density;
  if (!viewBounds || !width || !height) return;
  const project = projection(width, height), pen = Object.assign(canvas, { width, height }).getContext("2d");
  if (repaint || view.picture?.image.width !== width) view.picture = paintPanels(width, height, project);
  pen.putImageData(view.picture.image, 0, 0);
  pen.lineCap = "round";
  const lit = editor.hovered ?? editor.chosenRow, isAnyLit = editor.joins.some(({ row }) => row.id === lit);
  const isHidden = ([x, y, z]) => z < view.picture.depth[Math.round(y) * width + Math.round(x)] - 18;
  for (const each of editor.joins) {
    const isLit = each.row.id === lit, { edges, stitches } = (each.threads ??= threadsOf(each));
    const stroke = (ends, thickness, steps) => {
      const [a, b] = ends.map(project);
      for (let i = 0; i < steps; i++) {
        pen.globalAlpha = isHidden(between(a, b, (i + 0.5) / steps)) ? 0.35 * isLit : isAnyLit && !isLit ? 0.3 : 1;
        pen.lineWidth = thickness * density * (isLit ? 1.4 : 1);
        pen.beginPath();
        for (const share of [i / steps, (i + 1) / steps]) pen.lineTo(...between(a, b, share).slice(0, 2));
        pen.stroke();
      }
    };
    pen.strokeStyle = colourOf(each.row);
    for (const ends of edges) stroke(ends, 2, 1);
    for (const ends of stitches) stroke(ends, 1, 6);
  }
}

function viewNote() {
  const { faults } = data.arrangement;
  const piecesOf = (file) => file.pieces.map(({ key, value }) => key + tomlOf(value)).join();
  const again = "Save, and run toile pattern edit again to arrange them.";
  if (!viewBounds) {
    const why = faults.join("\n") || (data.fault ? "The seam file has a fault." : "No piece was in use.");
    return `There is no 3D view. ${why}\nThe pieces can still be sewn. ${again}`;
  }
  if (piecesOf(editor.file) !== piecesOf(startFile)) return `The pieces have changed. ${again}`;
  return faults.length ? `When this page was written: ${faults.join("\n")}` : "";
}
