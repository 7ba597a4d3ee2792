// Reports a press on any button of a template that has data-press.

class Presses {
  constructor(parent) {
    this.root = add(parent, "span");
    const listen = (event) => {
      if (!this.root.isConnected) return document.removeEventListener("click", listen);
      const button = event.target.closest?.("[data-press]");
      if (button?.dataset.for === this.name) this.trigger("press", button.dataset.press);
    };
    document.addEventListener("click", listen);
  }

  update({ data, setTriggerValue }) {
    this.name = data.name;
    this.trigger = setTriggerValue;
  }
}

export default keepAlive(Presses);
