// Works the seam editor through its events, as a user does, and leaves what was noted in the page for the test to read.
const noted = {};
addEventListener("error", ({ message }) => (noted.error = message));

function clickAt([x, y], shiftKey = false) {
  const { left, top } = byId("flat").getBoundingClientRect(), where = { clientX: left + x, clientY: top + y };
  for (const type of ["pointermove", "pointerdown", "pointerup"])
    document.elementFromPoint(where.clientX, where.clientY)
      .dispatchEvent(new PointerEvent(type, {...where, shiftKey, bubbles: true }));
}

// `words` is a point as a seam file has it: "front.left 2@0.5".
function clickPlace(words, shiftKey) {
  const [[[place]]] = readReferences(usesOf(editor.file), [words]);
  clickAt(shown(place, drawnPoint(place)), shiftKey);
}

function clickPiece(name) {
  const panel = flat.panels.find((each) => each.name === name);
  clickAt(onScreen(panel, boundsOf(panel.loops[0]).middle));
}

const rowWith = (text) => [...byId("lines").children].find((item) => item.textContent.includes(text));
const press = (label, within = document) =>
  [...within.querySelectorAll("button")].find((each) => each.textContent === label).click();

function setControl(name, value) {
  const control = document.getElementsByName(name)[0];
  control[control.type === "checkbox" ? "checked" : "value"] = value;
  control.dispatchEvent(new Event("change"));
}

// In the row that is open, which is the last that was sewn.
function typeSide(number, text) {
  const field = document.querySelector(`[aria-label="Side ${number}"]`);
  field.value = text;
  field.dispatchEvent(new Event("change"));
}

function shownText() {
  press("Show text");
  press("Close");
  return byId("text").value;
}

// Hexadecimal passes through the browser's dump of the page unchanged.
function leaveNotes() {
  const bytes = new TextEncoder().encode(JSON.stringify(noted));
  document.body.dataset.noted = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
