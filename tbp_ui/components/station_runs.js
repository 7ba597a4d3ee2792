// The desk offers each direct run as a button. A second press in the same minute takes it back.

import { add, setText } from "../drawing/dom.js";

export class RunCards {
  constructor(parent, station) {
    this.station = station;
    this.root = add(parent, "div", { className: "runs", role: "group", ariaLabel: "Direct runs" });
    const heading = add(this.root, "div");
    add(heading, "strong", { textContent: "Direct runs " });
    this.vehicles = add(heading, "span", { className: "quiet" });
    this.cards = add(this.root, "div", { className: "cards" });
  }

  draw() {
    const { runs } = this.station.data;
    const signature = JSON.stringify([runs, this.station.canAct()]);
    this.root.hidden = !runs;
    if (!runs || signature === this.signature) return;
    this.signature = signature;
    setText(this.vehicles, `${runs.vehicles} Savings are in bags, after any wait.`);
    this.cards.replaceChildren();
    if (!runs.cards.length) add(this.cards, "span", { textContent: "None is worth making now." });
    for (const card of runs.cards) {
      const button = add(this.cards, "button", {
        type: "button",
        className: `option${card.sent ? " chosen" : ""}`,
        disabled: !(card.open && this.station.canAct()),
        ariaPressed: card.sent,
        onclick: () => {
          button.disabled = true;
          this.signature = null;
          this.station.act({ kind: "assign", trips: [card.pair], area: card.choice });
        },
      });
      add(button, "span", { textContent: card.name });
      const line = add(button, "span");
      add(line, "b", { textContent: card.saves });
      line.append(`, ${card.state}`);
    }
  }
}
