// The clock lives in the browser, so that no key press is lost to a rerun. One request is under
// way at a time: when the page cannot keep up, play skips minutes rather than falling behind.

import { add, addButton, setText } from "../drawing/dom.js";
import { clamp, hhmm } from "../drawing/numbers.js";
import {
  asComponent,
  listenForShortcuts,
  randomId,
  repeatWhileShown,
  takesText,
} from "./component.js";

const SPEEDS = [1, 2, 5, 15, 30];
const RESEND_MS = 2500;
const LONG_STEP = 10;

class Clock {
  constructor(parent) {
    this.root = add(parent, "div", { className: "tbp-clock" });
    const face = add(this.root, "div", { className: "face" });
    this.time = add(face, "div", { className: "time", role: "timer" });
    this.date = add(face, "div", { className: "date" });

    const controls = add(this.root, "div", { className: "controls" });
    const button = (text, title, onclick) => addButton(controls, text, onclick, { title });
    this.back = button("Step back", "Left arrow; with Shift, 10 minutes", () => this.step(-1));
    this.play = button("Play", "Space", () => this.toggle());
    this.play.className = "primary";
    this.forward = button("Step", "Right arrow; with Shift, 10 minutes", () => this.step(1));
    this.speeds = add(controls, "select", { ariaLabel: "Speed", title: "Speed: + and −" });
    for (const value of SPEEDS) add(this.speeds, "option", { value, text: `${value} min/s` });
    this.speeds.onchange = () => this.setSpeed(Number(this.speeds.value));

    this.next = button("Next alert", "N", () => this.nextAlert());

    const track = add(this.root, "div", { className: "track" });
    this.waves = add(track, "div", { className: "waves" });
    this.pending = add(track, "div", { className: "pending" });
    this.slider = add(track, "input", { type: "range", ariaLabel: "Time of day" });
    this.slider.oninput = () => this.go(Number(this.slider.value));
    this.slider.onpointerdown = () => this.playing && this.toggle();
    this.hours = add(track, "div", { className: "hours" });
    this.status = add(this.root, "div", { className: "status" });

    this.sent = { id: null, at: 0 };
    listenForShortcuts(this.root, (event) => this.onKey(event), true);
    repeatWhileShown(this.root, 40, () => this.tick());
  }

  update(data) {
    if (data.jumps !== this.data?.jumps) {
      // A jump from further down the page: bring the charts of that minute into view.
      if (this.data)
        this.root.closest("[data-testid=stMain]")?.scrollTo({ top: 0, behavior: "smooth" });
      const speed = SPEEDS.findLast((one) => one <= data.speed); // an address may name any
      Object.assign(this, { minute: data.minute, playing: data.playing, speed });
      this.dirty = false;
      this.tickedAt = performance.now();
    }
    if (data.answers === this.sent.id) this.sent.id = null;
    this.data = data;
    this.drawTrack();
    this.draw();
    this.flush();
  }

  go(minute) {
    this.minute = clamp(minute, this.data.start, this.data.end);
    this.changed();
  }

  step(minutes) {
    this.playing = false;
    this.go(Math.min(this.minute, this.data.reached) + minutes);
  }

  toggle() {
    this.playing = !this.playing;
    this.tickedAt = performance.now();
    // Pause on the minute that is on screen, not on one that was only on its way.
    if (!this.playing) this.go(this.sent.id ? this.sent.minute : this.data.shown);
    else this.go(this.atEnd() ? this.data.start : this.minute);
  }

  upcomingAlert() {
    return this.data.alerts?.find((minute) => minute > this.minute);
  }

  nextAlert() {
    const minute = this.upcomingAlert();
    if (minute === undefined) return;
    this.playing = false;
    this.go(minute);
  }

  setSpeed(speed) {
    this.speed = speed ?? this.speed;
    this.changed();
  }

  atEnd() {
    return this.data.finished && this.minute >= this.data.end;
  }

  changed() {
    this.dirty = true;
    this.draw();
    this.flush();
  }

  tick() {
    const now = performance.now();
    const due = Math.floor(((now - this.tickedAt) / 1000) * this.speed);
    if (this.playing && due > 0) {
      this.tickedAt += (due * 1000) / this.speed;
      const minute = clamp(this.minute + due, this.minute, this.data.reached);
      this.playing = !(this.data.finished && minute >= this.data.end);
      if (minute !== this.minute || !this.playing) this.go(minute);
    }
    if (this.sent.id && now - this.sent.at > RESEND_MS) {
      this.sent.id = null;
      this.dirty = true;
    }
    this.flush();
  }

  flush() {
    if (!this.dirty || this.sent.id) return;
    const { minute, playing, speed } = this;
    this.dirty = false;
    this.sent = { id: randomId(), at: performance.now(), minute };
    this.setState("request", { id: this.sent.id, jumps: this.data.jumps, minute, playing, speed });
  }

  onKey(event) {
    const target = event.target;
    if (event.key === " " && target.type === "checkbox") return;
    if (takesText(target) || target.closest?.("[role=dialog], [role=listbox], [role=menu]")) return;
    const size = event.shiftKey ? LONG_STEP : 1;
    const faster = (by) => this.setSpeed(SPEEDS[SPEEDS.indexOf(this.speed) + by]);
    const action = {
      ArrowLeft: () => this.step(-size),
      ArrowRight: () => this.step(size),
      " ": () => event.repeat || this.toggle(),
      Home: () => this.go(this.data.start),
      End: () => this.go(this.data.end),
      n: () => this.nextAlert(),
      "+": () => faster(1),
      "=": () => faster(1),
      "-": () => faster(-1),
    }[event.key.length > 1 ? event.key : event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    event.stopPropagation(); // or a tab that was clicked would take the key as well
    action();
  }

  draw() {
    const { data } = this;
    // The charts hold the next minute in reserve, and show it without waiting for the server.
    const stepped = !this.playing && this.minute === data.shown + 1 && this.minute <= data.reached;
    const minute = stepped ? this.minute : data.shown;
    setText(this.time, hhmm(minute));
    window.tbpTime = { minute, speed: this.playing ? this.speed : 0 };
    document.dispatchEvent(new Event("tbp-time"));
    setText(this.date, data.date);
    setText(this.play, this.playing ? "Pause" : "Play");
    this.back.disabled = this.minute <= data.start;
    this.forward.disabled = this.atEnd();
    this.next.hidden = !data.alerts;
    this.next.disabled = this.upcomingAlert() === undefined;
    this.speeds.value = this.speed;
    this.slider.value = this.minute;
    this.slider.ariaValueText = hhmm(this.minute);
    const catchingUp = `Catching up to ${hhmm(this.minute)}\n${data.progress}`;
    setText(this.status, this.minute > data.reached ? catchingUp : data.status);
    this.root.dataset.state = data.finished ? "ready" : "replaying";
  }

  drawTrack() {
    const { start, end, reached, waves } = this.data;
    const place = (minute) => `${(100 * (minute - start)) / Math.max(1, end - start)}%`;
    Object.assign(this.slider, { min: start, max: end });
    this.pending.style.left = place(clamp(reached, start, end));
    const signature = JSON.stringify([start, end, waves]);
    if (signature === this.signature) return;
    this.signature = signature;
    this.waves.replaceChildren();
    for (const height of waves) add(this.waves, "i").style.height = `${height}%`;
    this.hours.replaceChildren();
    const every = [30, 60, 120, 180, 360].find((gap) => (end - start) / gap <= 10) ?? 720;
    for (let minute = Math.ceil(start / every) * every; minute <= end; minute += every) {
      add(this.hours, "span", { textContent: hhmm(minute) }).style.left = place(minute);
    }
  }
}

export default asComponent(Clock);
