// A figure holds one chart, under a caption with its title, its note and a way out of a zoom.

import { add, addButton, setText } from "./dom.js";

export class Figure {
  constructor(parent, resetZoom) {
    this.box = add(parent, "figure");
    const head = add(this.box, "figcaption");
    this.title = add(head, "strong");
    this.note = add(head, "span");
    this.reset = addButton(head, "Reset zoom", resetZoom, { hidden: true });
    this.plot = add(this.box, "div", { className: "plot", role: "img" });
  }

  caption({ title, note, tone = "" }) {
    setText(this.title, title);
    setText(this.note, note);
    this.note.title = note;
    this.note.dataset.tone = tone;
    this.plot.ariaLabel = `${title}: ${note}`;
  }
}
