// These helpers tie a class to Streamlit, and to the events of the page that it is on.

import { add } from "../drawing/dom.js";

// Wraps a class as a component. Streamlit calls it for every change of data, but it is built once.
export function asComponent(View) {
  const unlessLeaving = (send) => (name, value) => {
    if (!(performance.now() < window.tbpLeavingUntil)) send(name, value);
  };
  return ({ parentElement: parent, data, setStateValue, setTriggerValue }) => {
    if (!parent.view?.root.isConnected) parent.view = new View(parent);
    parent.view.root ??= add(parent, "span"); // even an unseen one must know when it has gone
    parent.view.setState = unlessLeaving(setStateValue);
    parent.view.trigger = unlessLeaving(setTriggerValue);
    parent.view.update(data);
  };
}

// Returns an id by which the server's answer to a request is known.
export const randomId = () => Math.random().toString(36).slice(2);

// Repeats an action until `root` has left the page.
export function repeatWhileShown(root, milliseconds, action) {
  const timer = setInterval(
    () => (root.isConnected ? action() : clearInterval(timer)),
    milliseconds,
  );
}

// Listens on the document until `root` has left the page.
export function listenWhileShown(root, type, listener, capture = false) {
  const listen = (event) =>
    root.isConnected ? listener(event) : document.removeEventListener(type, listen, capture);
  document.addEventListener(type, listen, capture);
}

// Passes on key presses that may be shortcuts. Space and Enter belong to a button or link that was
// tabbed to, but not to the one last clicked.
export function listenForShortcuts(root, listener, capture = false) {
  const onKey = (event) => {
    const tabbedTo = event.target.matches?.("button, a") && event.target !== lastClicked;
    if (tabbedTo && [" ", "Enter"].includes(event.key)) return;
    if (!(event.ctrlKey || event.metaKey || event.altKey)) listener(event);
  };
  listenWhileShown(root, "keydown", onKey, capture);
}

let lastClicked = null;
const noteClick = (event) => (lastClicked = event.target.closest?.("button, a"));
document.addEventListener("pointerdown", noteClick, true);
