// Put before every component's code.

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
    parent.view.update(component);
  };
}
