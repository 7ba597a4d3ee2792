// Put before every component's code. biome.json lists the names that they may use.
// biome-ignore-all lint/correctness/noUnusedVariables: the components use them.

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Leaves an unchanged node alone, so that a click in progress on it still lands.
function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// A component is called again for every change of its data, but is built only once.
function keepAlive(View) {
  return (component) => {
    const parent = component.parentElement;
    if (!parent.view?.root.isConnected) parent.view = new View(parent);
    const unlessLeaving = (send) => (name, value) => {
      if (!(performance.now() < window.tbpLeavingUntil)) send(name, value);
    };
    parent.view.update({
      data: component.data,
      setStateValue: unlessLeaving(component.setStateValue),
      setTriggerValue: unlessLeaving(component.setTriggerValue),
    });
  };
}

// Space and Enter belong to a button or link that was tabbed to, but not to one last clicked.
let lastClicked = null;
document.addEventListener(
  "pointerdown",
  (event) => (lastClicked = event.target.closest?.("button, a")),
  true,
);
const reachedByKeyboard = (target) => target.matches?.("button, a") && target !== lastClicked;
