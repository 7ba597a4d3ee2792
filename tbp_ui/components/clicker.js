// The story's steps are counted in the browser, so that no press of a clicker is lost to a rerun.

import { add, addButton, setText } from "../drawing/dom.js";
import { asComponent, listenForShortcuts, randomId } from "./component.js";

const NEXT_KEYS = ["PageDown", "ArrowRight", "ArrowDown", " "];
const PREVIOUS_KEYS = ["PageUp", "ArrowLeft", "ArrowUp", "Backspace"];
const CLICKER_KEYS = ["PageDown", "PageUp"];

function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen();
}

class Clicker {
  constructor(parent) {
    this.root = add(parent, "nav", { className: "tbp-clicker", ariaLabel: "Steps" });
    const button = (text, title, onclick) => addButton(this.root, text, onclick, { title });
    this.back = button("Previous", "Page Up or left arrow", () => this.go(this.at - 1));
    this.next = button("Next", "Page Down, right arrow or space", () => this.forward());
    this.next.className = "primary";
    this.list = add(this.root, "ol");
    button("Open the live page", "L", () => this.trigger("live", true));
    button("Full screen", "F", toggleFullScreen).hidden = !document.fullscreenEnabled;
    button("Close", "Escape", () => this.finish());
    listenForShortcuts(this.root, (event) => this.onKey(event), true);
  }

  update(data) {
    if (!this.steps) {
      for (const [at, [, title]] of data.steps.entries()) {
        const button = addButton(add(this.list, "li"), "", () => this.go(at));
        const mark = at < data.steps.length - 1 ? at + 1 : "?";
        button.ariaLabel = `${mark} ${title}`;
        add(button, "b", { textContent: mark });
        button.append(" ");
        add(button, "span", { textContent: title });
      }
    }
    // A box keeps the focus after a choice, and would take the presenter's next keys.
    if (data.subject !== (this.subject ?? data.subject)) document.activeElement?.blur();
    this.subject = data.subject;
    this.steps = data.steps.map(([name]) => name);
    if (!this.requestId || data.answers === this.requestId) this.at = this.steps.indexOf(data.step);
    this.draw();
  }

  // The last step is for those who ask, so the story ends before it.
  get atTheEnd() {
    return this.at >= this.steps.length - 2;
  }

  forward() {
    if (this.atTheEnd) this.finish();
    else this.go(this.at + 1);
  }

  go(at) {
    this.at = Math.max(0, at);
    this.ask(this.steps[this.at]);
    this.draw();
  }

  finish() {
    if (document.fullscreenElement) document.exitFullscreen();
    this.ask("");
  }

  ask(step) {
    this.requestId = randomId();
    this.setState("request", { id: this.requestId, step });
  }

  draw() {
    this.back.disabled = this.at === 0;
    setText(this.next, this.atTheEnd ? "Finish" : "Next");
    for (const [at, item] of [...this.list.children].entries()) {
      item.firstChild.ariaCurrent = at === this.at ? "step" : null;
    }
  }

  // A box that has the focus gets all keys, but for a clicker's own.
  onKey(event) {
    const { key, target } = event;
    const busy = target.ariaExpanded === "true" || target.closest?.("[role=dialog]");
    const typing = target.matches?.("input, textarea, select");
    if (busy || (typing && !CLICKER_KEYS.includes(key))) return;
    const once = (act) => event.repeat || act();
    if (NEXT_KEYS.includes(key)) this.atTheEnd ? once(() => this.finish()) : this.forward();
    else if (PREVIOUS_KEYS.includes(key)) this.go(this.at - 1);
    else if (key.toLowerCase() === "l") once(() => this.trigger("live", true));
    else if (key.toLowerCase() === "f") once(toggleFullScreen);
    else if (key === "Escape") this.finish();
    else return;
    if (typing) target.blur();
    event.preventDefault();
    event.stopPropagation();
  }
}

export default asComponent(Clicker);
