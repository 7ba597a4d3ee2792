// These helpers build elements, and move files in and out of the page.

// Appends a new element with these properties, and returns it.
export function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Appends a button, and returns it.
export function addButton(parent, textContent, onclick, properties = {}) {
  return add(parent, "button", { type: "button", textContent, onclick, ...properties });
}

// Sets a node's text only if it differs, so that a click in progress on it still lands.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Hands text or bytes to the browser as a download.
export function saveFile(name, type, content) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Decodes Base64 to bytes. Uint8Array.from would take seconds over a large file.
export function fromBase64(text) {
  const letters = atob(text);
  return new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at));
}
