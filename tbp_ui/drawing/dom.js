// Put before every component's code. biome.json lists the names that they may use.
// biome-ignore-all lint/correctness/noUnusedVariables: the components use them.

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Leaves an unchanged node alone, so that a click in progress on it still lands.
function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function saveFile(name, type, content) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const hhmm = (minute) => {
  const ofDay = ((Math.floor(minute + 1e-3) % 1440) + 1440) % 1440;
  return [Math.floor(ofDay / 60), ofDay % 60].map((n) => String(n).padStart(2, "0")).join(":");
};

const whole = (number) => Math.round(number).toLocaleString("en");
const counted = (number, noun) => `${whole(number)} ${noun}${Math.round(number) === 1 ? "" : "s"}`;
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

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
