// This shows the apron on a page. It follows the page's clock, or plays a stretch over and over.

import { Aprons, prefersReducedMotion } from "../drawing/apron.js";
import { add, addButton, setText } from "../drawing/dom.js";
import { clamp, hhmm } from "../drawing/numbers.js";
import { asComponent, listenWhileShown } from "./component.js";

const REST_MS = 4000;

class PageAprons extends Aprons {
  constructor(parent) {
    super(parent, {
      pick: (trip) => this.data.picks && this.trigger("pick", trip),
      open: (name) => this.trigger("open", name),
    });
    listenWhileShown(this.root, "tbp-time", () => this.data.loop || this.follow(window.tbpTime));
    this.bar = add(parent, "div", { className: "tbp-loop", hidden: true });
    this.clockFace = add(this.bar, "b");
    this.pauseButton = addButton(this.bar, "", () => this.pause(!this.paused));
  }

  update(data) {
    const text = JSON.stringify(data);
    if (text === this.text) return;
    Object.assign(this, { data, text });
    this.show(data);
    this.bar.hidden = !data.loop;
    cancelAnimationFrame(this.loopRequest);
    if (!data.loop) return window.tbpTime && this.follow(window.tbpTime);
    this.clock = null;
    // An area's figures are in the sentence, so they are what the room should see first.
    const { start, key, end, seconds } = data.loop;
    const lead = data.follow?.[0] === "area" ? (key - start) / (end - start) : 0;
    this.played = 1000 * seconds * lead;
    this.pause(prefersReducedMotion());
    this.set(this.paused || lead ? key : start);
    this.loop(performance.now());
  }

  pause(paused) {
    this.paused = paused;
    setText(this.pauseButton, paused ? "Play" : "Pause");
  }

  // It rests at the moment that the sentence is about.
  loop(before) {
    const { start, key, end, seconds } = this.data.loop;
    const now = performance.now();
    const pace = (1000 * seconds) / (end - start);
    if (!this.paused) {
      this.played = (this.played + Math.min(250, now - before)) % (1000 * seconds + REST_MS);
      const rested = clamp(this.played - (key - start) * pace, 0, REST_MS);
      const time = rested > 0 && rested < REST_MS ? key : start + (this.played - rested) / pace;
      if (time !== this.time) this.set(time);
    }
    setText(this.clockFace, hhmm(this.time));
    if (this.root.isConnected) this.loopRequest = requestAnimationFrame(() => this.loop(now));
  }
}

export default asComponent(PageAprons);
