// The apron on a page. It follows the page's clock, or plays a stretch over and over.

const HOLD_MS = 4000;

class PageAprons extends Aprons {
  constructor(parent) {
    super(parent, {
      pick: (trip) => this.data.picks && this.trigger("pick", trip),
      open: (name) => this.trigger("open", name),
    });
    const follow = () => {
      if (!this.root.isConnected) document.removeEventListener("tbp-time", follow);
      else if (!this.data.loop) this.follow(window.tbpTime);
    };
    document.addEventListener("tbp-time", follow);
    this.bar = add(parent, "div", { className: "tbp-loop", hidden: true });
    this.face = add(this.bar, "b");
    this.hold = add(this.bar, "button", {
      type: "button",
      onclick: () => this.pause(!this.paused),
    });
  }

  update({ data, setTriggerValue }) {
    const text = JSON.stringify(data);
    this.trigger = setTriggerValue;
    if (text === this.text) return;
    Object.assign(this, { data, text });
    this.show(data);
    this.bar.hidden = !data.loop;
    cancelAnimationFrame(this.looping);
    if (!data.loop) return window.tbpTime && this.follow(window.tbpTime);
    this.clock = null;
    // An area's figures are in the sentence, so they are what the room should see first.
    const { start, key, end, seconds } = data.loop;
    const lead = data.follow?.[0] === "area" ? (key - start) / (end - start) : 0;
    this.played = 1000 * seconds * lead;
    this.pause(matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.set(this.paused || lead ? key : start);
    this.loop(performance.now());
  }

  pause(paused) {
    this.paused = paused;
    setText(this.hold, paused ? "Play" : "Pause");
  }

  // It rests at the moment that the sentence is about.
  loop(before) {
    const { start, key, end, seconds } = this.data.loop;
    const now = performance.now();
    const pace = (1000 * seconds) / (end - start);
    if (!this.paused) {
      this.played = (this.played + Math.min(250, now - before)) % (1000 * seconds + HOLD_MS);
      const rested = clamp(this.played - (key - start) * pace, 0, HOLD_MS);
      const time = rested > 0 && rested < HOLD_MS ? key : start + (this.played - rested) / pace;
      if (time !== this.time) this.set(time);
    }
    setText(this.face, hhmm(this.time));
    if (this.root.isConnected) this.looping = requestAnimationFrame(() => this.loop(now));
  }
}

export default keepAlive(PageAprons);
