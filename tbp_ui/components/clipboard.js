// A page on plain http has no navigator.clipboard, which Streamlit's copy buttons rely on.

async function copyByCommand(text) {
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  // Safari copies only while something is selected.
  const selected = document.createElement("span");
  selected.textContent = text;
  selected.style.cssText = "position: fixed; opacity: 0; user-select: text";
  getSelection().selectAllChildren(document.body.appendChild(selected));
  addEventListener("copy", fill, true);
  const copied = document.execCommand("copy");
  removeEventListener("copy", fill, true);
  selected.remove();
  if (!copied) throw new Error("The browser refused to copy.");
}

export function provideClipboard() {
  navigator.clipboard ??= { writeText: copyByCommand };
}
