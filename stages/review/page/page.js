const data = JSON.parse(byId("data").textContent);
const { variants } = data;
const scales = data.scales.filter((scale) => variants.every((variant) => scale.key in variant.maps));
const legendOf = (scale) => legend(scale, data.colours, variants.flatMap((variant) => variant.garments));

// A column for each variant, with `content(variant, garment, index)` for each of its garments.
function columns(content) {
  return variants.map((variant) => element("div", {},
    variants.length > 1 ? element("h3", {}, variant.label) : "",
    ...variant.garments.flatMap((garment, i) => [element("h4", {}, garment.name), ...content(variant, garment, i)])));
}

function showMap(scale) {
  byId("map-legend").replaceChildren(legendOf(scale));
  byId("maps").replaceChildren(...columns((variant, garment, index) => {
    const picture = (src, i) => element("img", { src, alt: `${scale.title} of ${garment.name}, ${i ? "on the flat pieces" : "front and back"}` });
    return [element("div", { className: "pair" }, ...variant.maps[scale.key][index].map(picture))];
  }));
}

function boxOfAll(key) {
  return [Math.min, Math.max].map((pick, end) =>
    [0, 1, 2].map((axis) => pick(...variants.map(({ view }) => view[key][end][axis] - centreOf(view, -1)[axis]))));
}

function addStage(variant, state, redraw) {
  const canvas = element("canvas", { tabIndex: 0, role: "img", ariaLabel: `${variant.label} in 3D; the arrow keys turn it` });
  const gl = Film.contextOf(canvas);
  if (!gl) throw new Error("this browser has no WebGL 2");
  const view = new View(gl, variant.view, data.colours);
  const reading = element("output", {});
  const tag = variants.length > 1 ? element("span", { className: "tag" }, variant.label) : "";
  byId("stages").append(element("div", { className: "stage" }, canvas, tag, reading));
  state.camera.listenTo(canvas);
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => view.load().then(redraw));
  new ResizeObserver(redraw).observe(canvas);
  return { view, reading, canvas };
}

function addViewTools(state, redraw) {
  const { camera } = state;
  const show = (scale) => () => {
    state.map = data.scales.indexOf(scale);
    byId("view-legend").replaceChildren(scale ? legendOf(scale) : "");
    redraw();
  };
  addButtons(byId("view-modes"), [["Fabric", show()], ...scales.map((scale) => [scale.title, show(scale)])], true);
  addButtons(byId("view-sides"), [["Front", 0], ["Side", Math.PI / 2], ["Back", Math.PI]].map(([label, azimuth]) =>
    [label, () => camera.turn(azimuth - camera.azimuth, 0.09 - camera.elevation)]));
  addButtons(byId("view-zoom"), [
    ["Figure", () => camera.frame(boxOfAll("figure"))], ["Garment", () => camera.frame(boxOfAll("garments"))],
    ["−", () => camera.zoomBy(1 / 1.6)], ["+", () => camera.zoomBy(1.6)],
  ]);
  byId("view-spin").onchange = redraw;
  byId("view-light").oninput = (event) => {
    state.lightTurn = (event.target.value * Math.PI) / 180;
    redraw();
  };
  const motions = variants.map(({ view }) => view.motion).filter(Boolean);
  byId("view-motion").hidden = motions.length === 0;
  if (motions.length > 0) {
    byId("view-motion").append(...motionPlayer(motions, (seconds) => {
      state.seconds = seconds;
      redraw();
    }));
  }
  // By position, which means the same in both variants only if they have as many meshes.
  const { meshes } = variants[0].view;
  if (variants.some((variant) => variant.view.meshes.length !== meshes.length)) return;
  meshes.forEach(({ name }, index) => {
    const onchange = (event) => {
      state.hidden[event.target.checked ? "delete" : "add"](index);
      redraw();
    };
    byId("view-layers").append(element("label", {}, element("input", { type: "checkbox", checked: true, onchange }), name));
  });
}

async function startViewer() {
  let [stages, waiting, spunAt] = [[], false, null];
  const draw = (time) => {
    const spins = byId("view-spin").checked;
    if (spins) state.camera.azimuth -= Math.min(time - (spunAt ?? time), 200) / 1500;
    spunAt = spins ? time : null;
    for (const { view, reading } of stages) {
      view.draw(state);
      reading.value = "";
    }
    waiting = false;
    if (spins) redraw();
  };
  const redraw = () => {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  };
  const state = { camera: new Camera(boxOfAll("figure"), redraw), map: -1, lightTurn: 0, hidden: new Set(), seconds: 0 };
  state.camera.frame(boxOfAll("garments"));
  stages = variants.map((variant) => addStage(variant, state, redraw));
  for (const { canvas } of stages) {
    canvas.onclick = ({ offsetX, offsetY }) => {
      for (const { view, reading } of state.map < 0 ? [] : stages) {
        const level = view.levelAt(state, offsetX, offsetY);
        reading.value = level === null ? "" : readingOf(data.scales[state.map], level);
      }
    };
  }
  addViewTools(state, redraw);
  await Promise.all(stages.map(({ view }) => view.load()));
  // At once, so that a page that says it is ready has its picture.
  draw(performance.now());
}

document.title = `${data.title}: fit review`;
byId("title").textContent = data.title;
byId("footer").textContent = `Simulated by toile ${data.version}.`;
document.body.style.setProperty("--variants", variants.length);
document.body.classList.toggle("single", variants.length === 1);
if (variants.some((variant) => variant.remark)) {
  byId("remarks").append(...variants.map(({ label, remark }) => element("div", {}, element("h3", {}, label), element("p", {}, remark))));
}
byId("tables").append(...columns((_, garment) => [easeTable(garment.ease), hemTable(garment.hems), summaryTable(garment.summary)]));
addButtons(byId("map-modes"), scales.map((scale) => [scale.title, () => showMap(scale)]), true);
byId("preview-note").hidden = !variants.some((variant) => variant.preview);
const cameras = new Set(variants.flatMap((variant) => variant.frames.map((take) => take.camera)));
byId("frames").append(...[...cameras].map((camera) => cameraBlock(camera, variants)));
byId("pictures").hidden = cameras.size === 0;

startViewer().then(
  () => (document.body.dataset.view = "ready"),
  (error) => {
    byId("viewer").replaceChildren(element("p", { className: "note" }, `There is no 3D view: ${error.message}. The maps are below.`));
    document.body.dataset.view = "absent";
  },
);
