// The text of the seam file.
function leftOutIn(comment) {
  const [, quoted, why] = /^# Left out: (".*") \((.*)\)$/.exec(comment) ?? [];
  const piece = quoted && data.pieces.find(({ name }) => tomlOf(name) === quoted);
  return piece ? { piece: piece.name, why } : null;
}

const whyLeftOut = (file, piece) =>
  [...(data.left_out ?? []), ...file.footer.map(leftOutIn)].find((entry) => entry?.piece === piece.name)?.why ?? "";

// The user's own, and those that their rows name.
function keptPieces(file) {
  const named = (text) => String(text).split(",").map(nameIn);
  const names = new Set(rowsOf(file).filter((row) => row.mine).flatMap(textsOf).flatMap(named));
  for (const row of file.pieces) if (row.mine) names.add(row.key);
  for (const name of names) {
    const keys = file.pieces.find(({ key }) => key === name)?.value;
    if (keys?.has("on")) names.add(named(keys.get("on"))[0]).add(keys.get("over"));
  }
  return file.pieces.filter(({ key }) => names.has(key));
}

// A comment holds no control character, and toile reads no line of over 10,000 bytes.
function asComments(text) {
  const lines = text.trimEnd().replace(/[\0-\x08\x0b-\x1f\x7f]/g, "\ufffd").split("\n");
  return lines.flatMap((line) => line.match(/[^]{1,2000}/gu) ?? [""]).map((line) => `# ${line}`);
}

// Or a piece that the user took out would be worked out again.
function setUnused(file, used) {
  const listed = file.rest.find(({ key }) => key === "unused");
  const names = [...(Array.isArray(listed?.value) ? listed.value : []), ...(file.dropped ?? [])];
  const value = [...new Set(names)].filter((name) => !used.includes(name));
  if (listed) listed.value = value;
  else if (value.length) file.rest.push({ key: "unused", value, above: [], comment: "" });
}

function savedText(file) {
  const saved = structuredClone(file), used = [...usesOf(file).values()].map((use) => use.piece.name);
  for (const row of rowsOf(saved)) {
    if (isDoubtful(row) && !/UNSURE/.test(row.comment)) row.comment = row.comment.replace(/^#?/, "# UNSURE");
  }
  const flag = saved.rest.find(({ key }) => key === "infer");
  if (flag && (file.infer || flag.value === true)) flag.value = file.infer;
  if (file.infer) {
    if (!flag) saved.rest.push({ key: "infer", value: true, above: [], comment: "" });
    saved.pieces = keptPieces(saved);
    setUnused(saved, used);
    for (const kind of LISTS) saved[kind] = saved[kind].filter((row) => row.mine);
  }
  saved.footer = saved.footer.filter((comment) => !used.includes(leftOutIn(comment)?.piece));
  if (data.unread)
    saved.footer = saved.footer.concat("", "# The earlier file, which could not be read:", asComments(data.unread));
  return writeToml(saved);
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
