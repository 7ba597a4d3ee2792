// This reports a press on any button of a template that has data-press.

import { add } from "../drawing/dom.js";
import { asComponent, listenWhileShown } from "./component.js";

class Presses {
  constructor(parent) {
    this.root = add(parent, "span");
    listenWhileShown(this.root, "click", (event) => {
      const button = event.target.closest?.("[data-press]");
      if (button?.dataset.for === this.name) this.trigger("press", button.dataset.press);
    });
  }

  update(data) {
    this.name = data.name;
  }
}

export default asComponent(Presses);
