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

// Tells whether a key that is pressed on this element is text for it.
export const takesText = (element) =>
  element.matches?.("input:not([type=range], [type=checkbox]), textarea, select");

// These keys belong to such a control when it was tabbed to, but not when it was clicked.
const OWN_KEYS = {
  "button, a, [role=tab]": [" ", "Enter"],
  "[role=tab], [role=radio]": ["ArrowLeft", "ArrowRight", "Home", "End"],
};

// Passes on key presses that may be shortcuts.
export function listenForShortcuts(root, listener, capture = false) {
  const onKey = (event) => {
    if (event.key === "Tab") lastClicked = null;
    const isOwn = ([control, keys]) => event.target.matches?.(control) && keys.includes(event.key);
    if (event.target !== lastClicked && Object.entries(OWN_KEYS).some(isOwn)) return;
    if (!(event.ctrlKey || event.metaKey || event.altKey)) listener(event);
  };
  listenWhileShown(root, "keydown", onKey, capture);
}

let lastClicked = null;
const noteClick = (event) => (lastClicked = event.target.closest?.(Object.keys(OWN_KEYS).join()));
document.addEventListener("pointerdown", noteClick, true);
