// TOML in and out. A table is a Map, and a number or date is { literal } with its text, so nothing is rounded.
// A row is one entry of the file with the comments above and beside it.
const LISTS = ["seams", "closures", "buttons"];
const literal = (number) => ({ literal: String(number) });
const numberIn = (value) => Number(value?.literal);

function valueOf(node) {
  if (node.table) return new Map(node.table.map(([key, inner]) => [key, valueOf(inner)]));
  return node.list?.map(valueOf) ?? node.value ?? { literal: node.literal };
}

// Strings are matched too, so that a # inside one is passed over.
function commentsIn(text) {
  const token = /"""(?:\\[^]|[^\\])*?"{3,5}|'''[^]*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|\n/g;
  const comments = [];
  let line = 1, lineStart = 0;
  for (const { 0: found, index } of text.matchAll(token)) {
    if (found[0] === "#") comments.push({ line, text: found, alone: !text.slice(lineStart, index).trim() });
    line += found.split("\n").length - 1;
    if (found === "\n") lineStart = index + 1;
  }
  return comments;
}

function readToml({ text, root }) {
  const file = { header: [], rest: [], footer: [] }, rows = [];
  const row = (node, key) => {
    rows.push({ key, value: valueOf(node), line: node.line, above: [], comment: "" });
    return rows.at(-1);
  };
  for (const [key, node] of root.table) {
    if (key === "pieces") file.pieces = node.table.map(([name, inner]) => row(inner, name));
    else if (LISTS.includes(key)) file[key] = node.list.map((inner) => row(inner));
    else file.rest.push(row(node, key));
  }
  rows.sort((a, b) => a.line - b.line);
  let next = 0;
  for (const { line, text: comment, alone } of commentsIn(text)) {
    while (rows[next]?.line <= line) next++;
    if (line < (root.table[0]?.[1].line ?? Infinity) && next === 0) file.header.push(comment);
    else if (!alone && rows[next - 1]?.line === line) rows[next - 1].comment = comment;
    else (rows[next]?.above ?? file.footer).push(comment);
  }
  return file;
}

const keyText = (key) => (/^[\w-]+$/.test(key) ? key : tomlOf(key));

function tomlOf(value) {
  if (Array.isArray(value)) return `[${value.map(tomlOf).join(", ")}]`;
  if (value instanceof Map) {
    return value.size ? `{ ${[...value].map(([key, inner]) => `${keyText(key)} = ${tomlOf(inner)}`).join(", ")} }`
                      : "{}";
  }
  return value.literal ?? JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}

function rowLines({ key, value, above, comment }) {
  const inList = key === undefined, indent = inList ? "  " : "";
  const text = inList ? `${tomlOf(value)},` : `${keyText(key)} = ${tomlOf(value)}`;
  return [...above, comment ? `${text.padEnd(inList ? 46 : 0)}  ${comment}` : text].map((line) => indent + line);
}

function writeToml(file) {
  const lists = LISTS.filter((key) => key === "seams" || file[key].length);
  const blocks = [
    [...file.header, ...file.rest.flatMap(rowLines)],
    ...lists.map((key) => [`${key} = [`, ...file[key].flatMap(rowLines), "]"]),
    ["[pieces]", ...file.pieces.flatMap(rowLines), ...file.footer],
  ];
  return blocks.filter((lines) => lines.length).map((lines) => lines.join("\n") + "\n").join("\n");
}
