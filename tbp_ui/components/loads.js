// This shows the areas' charts. They hold the next minute in reserve, so a step needs no server.

import { LoadGrid } from "../drawing/loads.js";
import { asComponent, listenWhileShown } from "./component.js";

class Loads extends LoadGrid {
  constructor(parent) {
    super(parent);
    listenWhileShown(this.root, "tbp-time", () => this.showMinute());
  }

  update(data) {
    this.received = data;
    this.showMinute();
  }

  showMinute() {
    const { minutes, ...options } = this.received;
    const wanted = minutes.find(({ now }) => now === window.tbpTime?.minute) ?? minutes[0];
    this.show({ ...options, ...wanted });
  }
}

export default asComponent(Loads);
