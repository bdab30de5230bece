// The editor's state, its history, and the events that change it.
const startFile = startingFile();
const editor = {
  file: startFile,
  saved: startFile,
  past: [],
  future: [],
  joins: [],
  news: "",
  chosenRow: null,
  chosenPiece: null,
  hovered: null
};

function draw() {
  const { first } = picking;
  byId("hint").textContent = editor.news || hintText();
  byId("hint").className = editor.news || first.length ? "busy" : "";
  byId("undo").disabled = !editor.past.length;
  byId("redo").disabled = !editor.future.length;
  byId("infer").checked = editor.file.infer;
  byId("view-note").textContent = viewNote();
  for (const part of [drawFlat, drawList, drawPieceForm, drawView]) part();
}

function show(file) {
  Object.assign(editor, { file, joins: joinsOf(file), hovered: null });
  flat.panels = layOut(file, byId("flat").clientWidth, byId("flat").clientHeight);
  draw();
}

// An edit that starts `from` an earlier file takes the place of the last one.
function change(edit, from = editor.file) {
  const file = structuredClone(from);
  editor.news = edit(file) ?? "";
  if (from === editor.file) editor.past.push(from);
  editor.future = [];
  dropPicks();
  show(file);
}

function travel(from, to) {
  if (!from.length) return;
  to.push(editor.file);
  editor.news = "";
  dropPicks();
  show(from.pop());
}

function choose({ row = null, piece = null }) {
  Object.assign(editor, { chosenRow: row, chosenPiece: piece, news: "" });
  draw();
}

function hover(id) {
  editor.hovered = id;
  drawFlat();
  drawView(false);
}

function save() {
  download(data.file, savedText(editor.file));
  editor.saved = editor.file;
  editor.news = `Your browser has downloaded ${data.file}. Put it beside the pattern.`;
  draw();
}

// A press that moves under five pixels is a click.
function followPointer(area, { drag, zoom, click, move }) {
  const at =
    ({ clientX, clientY }) => [clientX - area.getBoundingClientRect().left, clientY - area.getBoundingClientRect().top];
  let held = null, isDragging = false;
  area.onpointerdown = (event) => {
    if (event.button === 0) [held, isDragging] = [at(event), false];
  };
  area.onpointermove = (event) => {
    if (!held || !event.buttons) return move?.(at(event), event.shiftKey);
    if (!isDragging && distance(at(event), held) < 5) return;
    area.setPointerCapture(event.pointerId);
    drag(at(event).map((value, i) => value - held[i]));
    [held, isDragging] = [at(event), true];
  };
  area.onpointerup = (event) => {
    if (held && !isDragging) click?.(at(event), event.shiftKey);
    held = null;
  };
  area.onpointerleave = () => move?.(null);
  area.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -150, 150) / 500), at(event));
  }, { passive: false });
}

function pressKey(event) {
  const key = event.key.toLowerCase(), command = event.ctrlKey || event.metaKey;
  if (command && key === "s") {
    document.activeElement.blur();
    save();
  } else if (byId("saved").open || event.target.matches("input[type=text], input[type=number]")) {
    return;
  } else if (command && (key === "z" || key === "y")) {
    byId(key === "y" || event.shiftKey ? "redo" : "undo").click();
  } else if (key === "escape") {
    dropPicks();
    choose({});
  } else if (key === "delete" || key === "backspace") {
    const row = rowsOf(editor.file).find(({ id }) => id === editor.chosenRow);
    if (row) change((file) => removeRow(file, row));
  } else {
    return;
  }
  event.preventDefault();
}

function setUpViews() {
  const turnView = (to) => {
    Object.assign(view, to);
    drawView();
  };
  const moveFlat = (to) => {
    Object.assign(flat, to);
    drawFlat();
  };
  const middle = () => [byId("flat").clientWidth / 2, byId("flat").clientHeight / 2];
  followPointer(byId("flat"), {
    drag: (by) => moveFlat({ pan: flat.pan.map((value, i) => value + by[i]) }),
    zoom: zoomFlat,
    click: clickFlat,
    move: drawPointer,
  });
  followPointer(byId("view"), {
    drag: ([x, y]) => turnView({ yaw: view.yaw + x * 0.6, pitch: clamp(view.pitch + y * 0.6, -90, 90) }),
    zoom: (factor) => turnView({ zoom: clamp(view.zoom * factor, 0.4, 6) }),
  });
  addButtons(byId("zoom"), [
    ["−", () => zoomFlat(1 / 1.4, middle())],
    ["+", () => zoomFlat(1.4, middle())],
    ["Fit", () => moveFlat({ zoom: 1, pan: [0, 0] })],
  ]);
  const sides = Object.entries({ Front: 0, Left: -90, Back: 180, Right: 90 });
  addButtons(byId("sides"), sides.map(([label, yaw]) => [label, () => turnView({ yaw, pitch: 8, zoom: 1 })]));
  byId("stage").classList.toggle("empty", !viewBounds);
}

function setUpHeader() {
  document.title = `Seams of ${data.pattern}`;
  byId("title").textContent = data.pattern + (data.size && `, size ${data.size}`);
  const setTool = (tool) => () => {
    picking.tool = tool;
    dropPicks();
    choose({});
  };
  addButtons(byId("tools"),
    [["Sew edges", setTool("edges")], ["Between notches", setTool("notches")], ["Button", setTool("buttons")]], true);
  byId("undo").onclick = () => travel(editor.past, editor.future);
  byId("redo").onclick = () => travel(editor.future, editor.past);
  byId("infer").onchange = ({ target }) => change((file) => void (file.infer = target.checked));
  byId("save").onclick = save;
  byId("show-text").onclick = () => {
    byId("saved-name").textContent = data.file;
    byId("text").value = savedText(editor.file);
    byId("saved").showModal();
    byId("text").select();
  };
}

function showFaults() {
  const strays = startFile.pieces.filter((row) => !useOf(row)).map(({ key }) => key);
  byId("fault").hidden = !data.fault;
  byId("fault").textContent = [
    data.fault,
    data.unread && "So this page starts afresh. Your text is kept, as comments at the end of what it saves.",
    strays.length && `These are not in the pattern, and are saved as they are: ${strays.join(", ")}`,
  ].filter(Boolean).join("\n");
  const doubts = (data.doubts ?? []).map((doubt) => element("li", {}, doubt));
  byId("doubts").hidden = !doubts.length;
  byId("doubts").append(
    element("summary", {}, `Doubts about the proposal: ${doubts.length}`), element("ul", {}, ...doubts));
}

showFaults();
setUpViews();
setUpHeader();
show(startFile);
byId("piece").onsubmit = (event) => event.preventDefault();
addEventListener("keydown", pressKey);
addEventListener("resize", () => show(editor.file));
addEventListener("beforeunload", (event) => editor.file !== editor.saved && event.preventDefault());
