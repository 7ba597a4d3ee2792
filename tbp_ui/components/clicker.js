// The tour's steps are counted in the browser, so that no press of a clicker is lost to a rerun.

const ONWARD = ["PageDown", "ArrowRight", "ArrowDown", " "];
const BACKWARD = ["PageUp", "ArrowLeft", "ArrowUp", "Backspace"];

class Clicker {
  constructor(parent) {
    this.root = add(parent, "nav", { className: "tbp-clicker", ariaLabel: "Tour" });
    const button = (textContent, title, onclick) =>
      add(this.root, "button", { type: "button", textContent, title, onclick });
    this.back = button("Previous", "Page Up or left arrow", () => this.go(this.step - 1));
    this.next = button("Next", "Page Down, right arrow or space", () =>
      this.step < this.names.length ? this.go(this.step + 1) : this.trigger("leave", "end"),
    );
    this.next.className = "primary";
    this.list = add(this.root, "ol");
    button("Open the live page", "L", () => this.trigger("leave", "live"));
    button("Full screen", "F", () => this.fill()).hidden = !document.fullscreenEnabled;
    this.onKey = this.onKey.bind(this);
    document.addEventListener("keydown", this.onKey, true);
  }

  update({ data, setStateValue, setTriggerValue }) {
    if (!this.names) {
      for (const [at, name] of data.steps.entries()) {
        const button = add(add(this.list, "li"), "button", {
          type: "button",
          ariaLabel: `${at + 1} ${name}`,
        });
        add(button, "b", { textContent: at + 1 });
        button.append(" ");
        add(button, "span", { textContent: name });
        button.onclick = () => this.go(at + 1);
      }
    }
    Object.assign(this, { names: data.steps, send: setStateValue, trigger: setTriggerValue });
    if (!this.asked || data.answers === this.asked) this.step = data.step;
    this.draw();
  }

  go(step) {
    this.step = clamp(step, 1, this.names.length);
    this.asked = Math.random().toString(36);
    this.send("request", { id: this.asked, step: this.step });
    this.draw();
  }

  draw() {
    this.back.disabled = this.step === 1;
    setText(this.next, this.step < this.names.length ? "Next" : "Finish");
    for (const [at, item] of [...this.list.children].entries()) {
      item.firstChild.ariaCurrent = at + 1 === this.step ? "step" : null;
    }
  }

  fill() {
    if (document.fullscreenElement) document.exitFullscreen();
    else document.documentElement.requestFullscreen();
  }

  // The keys work even if the presenter last touched a list, but for those that open it.
  onKey(event) {
    if (!this.root.isConnected) return document.removeEventListener("keydown", this.onKey, true);
    const { key, target } = event;
    const listKey = key === "ArrowDown" || key === "ArrowUp";
    const typing = target.matches?.("input, select") && listKey;
    const busy = target.ariaExpanded === "true" || target.closest?.("[role=dialog]");
    if (typing || busy || event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === " " && reachedByKeyboard(target)) return;
    if (ONWARD.includes(key)) this.go(this.step + 1);
    else if (BACKWARD.includes(key)) this.go(this.step - 1);
    else if (key === "l") this.trigger("leave", "live");
    else if (key === "f") this.fill();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}

export default keepAlive(Clicker);
