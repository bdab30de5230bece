const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Strings become text nodes, so a name is never read as markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

// `actions` is a list of [label, function]. With `oneOf`, the last one pressed stays down, starting with the first.
function addButtons(group, actions, oneOf = false) {
  for (const [label, action] of actions) {
    const button = element("button", { type: "button" }, label);
    button.onclick = () => {
      if (oneOf) for (const other of group.children) other.setAttribute("aria-pressed", other === button);
      action();
    };
    group.append(button);
  }
  if (oneOf) group.firstChild.click();
}
