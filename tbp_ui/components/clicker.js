// The tour's steps are counted in the browser, so that no press of a clicker is lost to a rerun.

import { add, addButton, setText } from "../drawing/dom.js";
import { clamp } from "../drawing/numbers.js";
import { asComponent, listenForShortcuts, randomId } from "./component.js";

const NEXT_KEYS = ["PageDown", "ArrowRight", "ArrowDown", " "];
const PREVIOUS_KEYS = ["PageUp", "ArrowLeft", "ArrowUp", "Backspace"];

function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen();
}

class Clicker {
  constructor(parent) {
    this.root = add(parent, "nav", { className: "tbp-clicker", ariaLabel: "Tour" });
    const button = (text, title, onclick) => addButton(this.root, text, onclick, { title });
    this.back = button("Previous", "Page Up or left arrow", () => this.go(this.step - 1));
    this.next = button("Next", "Page Down, right arrow or space", () =>
      this.step < this.names.length ? this.go(this.step + 1) : this.trigger("leave", "end"),
    );
    this.next.className = "primary";
    this.list = add(this.root, "ol");
    button("Open the live page", "L", () => this.trigger("leave", "live"));
    button("Full screen", "F", toggleFullScreen).hidden = !document.fullscreenEnabled;
    listenForShortcuts(this.root, (event) => this.onKey(event), true);
  }

  update(data) {
    if (!this.names) {
      for (const [at, name] of data.steps.entries()) {
        const button = addButton(add(this.list, "li"), "", () => this.go(at + 1));
        button.ariaLabel = `${at + 1} ${name}`;
        add(button, "b", { textContent: at + 1 });
        button.append(" ");
        add(button, "span", { textContent: name });
      }
    }
    this.names = data.steps;
    if (!this.requestId || data.answers === this.requestId) this.step = data.step;
    this.draw();
  }

  go(step) {
    this.step = clamp(step, 1, this.names.length);
    this.requestId = randomId();
    this.setState("request", { id: this.requestId, step: this.step });
    this.draw();
  }

  draw() {
    this.back.disabled = this.step === 1;
    setText(this.next, this.step < this.names.length ? "Next" : "Finish");
    for (const [at, item] of [...this.list.children].entries()) {
      item.firstChild.ariaCurrent = at + 1 === this.step ? "step" : null;
    }
  }

  // The keys work even if the presenter last touched a list, but for those that open it.
  onKey(event) {
    const { key, target } = event;
    const listKey = key === "ArrowDown" || key === "ArrowUp";
    const typing = target.matches?.("input, select") && listKey;
    const busy = target.ariaExpanded === "true" || target.closest?.("[role=dialog]");
    if (typing || busy) return;
    if (NEXT_KEYS.includes(key)) this.go(this.step + 1);
    else if (PREVIOUS_KEYS.includes(key)) this.go(this.step - 1);
    else if (key === "l") this.trigger("leave", "live");
    else if (key === "f") toggleFullScreen();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}

export default asComponent(Clicker);
