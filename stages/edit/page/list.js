// The list of seams, closures and buttons: what needs a look comes first.
function button(label, title, action) {
  const onclick = (event) => {
    event.stopPropagation();
    action();
  };
  return element("button", { type: "button", title, onclick }, label);
}

function tickBox(label, checked, set) {
  const box = element("input", { type: "checkbox", name: label, checked, onchange: () => set(box.checked) });
  return element("label", {}, box, ` ${label}`);
}

// `options` is a list of [value, label].
function menu(label, options, value, set) {
  const select = element("select", { name: label, onchange: () => set(select.value) },
    ...options.map(([each, text = each]) => element("option", { value: each, selected: each === value }, text)));
  return element("label", {}, `${label} `, select);
}

// To change a row is to vouch for it.
function changeRow({ row: { id } }, edit) {
  change((file) => {
    const row = rowsOf(file).find((each) => each.id === id);
    keep(row);
    edit(row);
  });
}

// A button for each end of the longer side, named by where that end is on the screen.
function shorteners(join) {
  const spans = walksOf(join)[0][Number(join.lengths[1] > join.lengths[0])];
  const [[x0, y0], [x1, y1]] = [0, 1].map((share) => shownPlace(placeAlong(spans, share)));
  const isLevel = Math.abs(x1 - x0) > Math.abs(y1 - y0), isStartFirst = isLevel ? x0 < x1 : y0 < y1;
  const title = `Shorten ${referenceTexts([spans])[0]} there, to the length of the other side`;
  const buttons = (isLevel ? ["left", "right"] : ["top", "bottom"]).map((end, i) =>
    button(end, title, () => changeRow(join, (own) => shorten(own, join, isStartFirst === (i === 0)))));
  return element("span", { className: "choices" }, "Leave free its longer side's\u00a0", ...buttons);
}

function rowDetails(join) {
  const { row, images } = join, texts = textsOf(row);
  const edit = (action) => (value) => changeRow(join, (own) => action(own, value));
  const controls = texts.map((value = "", i) => element("input", {
    type: "text", value, spellcheck: false, ariaLabel: `Side ${i + 1}`,
    onchange: edit((own, event) => setTexts(own, texts.map((text = "", k) => (k === i ? event.target.value : text)))),
  }));
  const side = images.length > 1 ? "both" : images.length && commonSide(images[0]);
  if (side) {
    controls.push(menu("On", [["both", "both sides"], ["left", "the left"], ["right", "the right"]], side,
      edit((own, wearer) => setTexts(own, referenceTexts(images[0], wearer)))));
  }
  for (const flag of { seams: ["gathered", "eased"], closures: [], buttons: ["tied"] }[row.kind])
    controls.push(tickBox(flag, flagsOf(row).includes(flag), edit((own, on) => setFlag(own, flag, on))));
  if (join.claims.length) {
    const value = row.value instanceof Map ? numberIn(row.value.get("overlap_mm")) : NaN;
    const overlap = element("input", { type: "number", name: "Overlap", min: 0, value: Number.isFinite(value) ? value : "" });
    overlap.onchange = () => change((file) => setOverlap(file, row, Math.max(0, Number(overlap.value))));
    controls.push(element("label", { title: "How far each edge lies past the centre line" }, "Overlap, mm ", overlap));
  }
  if (join.claims.length && images[0].flat().length > 2)
    controls.push(button("Reorder", "Meet the spans in the other order", edit((own) => reorder(own, join))));
  if (row.kind === "seams" && join.claims.length && differ(join.lengths, 0) && Math.min(...join.lengths) > 2)
    controls.push(shorteners(join));
  if (editor.file.infer && row.mine)
    controls.push(button("Let go", "Leave it to be worked out", edit((own) => (own.mine = false))));
  return element("div", { className: "more", onclick: (event) => event.stopPropagation() }, ...controls);
}

function rowNotes({ row, lengths, faults }) {
  const facts = [
    row.kind !== "seams" && row.kind.slice(0, -1),
    lengths && `${lengths.map(Math.round).join(" to ")} mm`,
    ...flagsOf(row).map((flag) => (flag === "right_wrong" ? "reversed: the face side flips" : flag)),
    row.comment.replace(/^#\s*(UNSURE:?\s*)?/, ""),
  ];
  const doubt = row.confidence < SURE ? `doubtful: ${Math.round(100 * row.confidence)}% sure` : "doubtful";
  return [
    element("small", {}, facts.filter(Boolean).join(" · ")),
    ...(isDoubtful(row) ? [element("small", { className: "doubt" }, doubt)] : []),
    ...faults.map((fault) => element("small", { className: "wrong" }, fault)),
  ];
}

function rowItem(join) {
  const { row } = join, isChosen = row.id === editor.chosenRow, actions = [];
  if (isDoubtful(row) || (editor.file.infer && !row.mine))
    actions.push(button("Keep", "It is right", () => changeRow(join, keep)));
  if (row.kind === "seams" && !join.error && !flagsOf(row).includes("rolled"))
    actions.push(button("Reverse", "Make the other ends meet", () => changeRow(join, (own) => reverse(own, join))));
  actions.push(button("Remove", "Delete", () => change((file) => removeRow(file, row))));
  const swatch = element("span", { className: "swatch" }, join.number);
  swatch.style.background = colourOf(row);
  const words = textsOf(row).every((text) => typeof text === "string")
    ? textsOf(row).map((text, i) => element("span", {}, i ? ` ${text}` : `${text} –`))
    : [tomlOf(row.value)];
  const kinds = {
    chosen: isChosen,
    doubtful: isDoubtful(row),
    broken: join.error,
    inferred: editor.file.infer && !row.mine
  };
  return element("li", {
    className: Object.keys(kinds).filter((kind) => kinds[kind]).join(" "),
    tabIndex: 0,
    onclick: () => choose({ row: isChosen ? null : row.id }),
    onkeydown: (event) => event.key === "Enter" && event.target === event.currentTarget && event.target.click(),
    onpointerenter: () => hover(row.id),
    onpointerleave: () => hover(null),
  }, swatch, element("div", {}, element("span", { className: "words" }, ...words), ...rowNotes(join)),
  element("div", { className: "choices" }, ...actions), ...(isChosen ? [rowDetails(join)] : []));
}

function drawList() {
  const rank = ({ row, error, faults }) => {
    if (error) return -1;
    if (isDoubtful(row)) return Math.min(row.confidence ?? SURE, SURE);
    return faults.length ? 1 : 2;
  };
  const joins = [...editor.joins].sort((a, b) => rank(a) - rank(b)),
        waiting = joins.filter((each) => rank(each) < 2).length;
  const kept =
    editor.file.infer ? `; ${joins.filter(({ row }) => row.mine).length} kept, the rest to be worked out` : "";
  byId("count").textContent = `Seams: ${joins.length}${waiting ? `; ${waiting} to look at` : ""}${kept}`;
  byId("lines").replaceChildren(...joins.map(rowItem));
  byId("lines").querySelector(".chosen")?.scrollIntoView({ block: "nearest" });
}
