// This is the trainee's desk. Actions queue here, and are sent again until the server has answered
// them, so neither fast keys nor a restart of the server loses one.

import { add, addButton, setText } from "../drawing/dom.js";
import { twoDigits } from "../drawing/numbers.js";
import { asComponent, listenForShortcuts, randomId, repeatWhileShown } from "./component.js";
import { Coach } from "./station_coach.js";
import { FlightList } from "./station_list.js";
import { RunCards } from "./station_runs.js";

const RESEND_MS = 2000;
const NO_AREA = -1;
const FOLLOW = -2;
const LEAST_HEIGHT = 340;
const MARGIN = 10;

// The desk asks before either of these, as it costs the pass.
const QUESTIONS = {
  rewind: {
    warning:
      "After a rewind you know what comes next, so this attempt could no longer count as a pass.",
    yes: "Rewind anyway",
    no: "Stay",
  },
  pause: {
    warning: "This exercise is against the clock. Once paused, it could no longer count as a pass.",
    yes: "Pause anyway",
    no: "Play on",
  },
};
const DEFAULT_HINT = "An undecided flight goes to its nearest area, which is dashed.";
const HINTS = {
  mouse: `Point to preview, click to confirm. Keys: arrows, a number, Enter. ${DEFAULT_HINT}`,
  touch: `Tap to preview, tap again to confirm. ${DEFAULT_HINT}`,
  readOnly: `Pick an area to see what it would mean. ${DEFAULT_HINT}`,
};

const isUrgent = (flight) => flight.waiting || flight.changed;

class Station {
  constructor(parent) {
    this.root = add(parent, "div", { className: "tbp-station" });
    const top = add(this.root, "div", { className: "top" });
    const face = add(top, "div", { className: "face" });
    this.time = add(face, "div", { className: "time", role: "timer" });
    this.timeLeft = add(face, "div", { className: "quiet" });
    const button = (parent, text, title, onclick) => addButton(parent, text, onclick, { title });
    this.back = button(top, "Rewind", "A minute back: left arrow", () => this.rewind());
    this.pause = button(top, "Pause", "Space", () => this.advance());
    this.step = button(top, "One minute on", "Right arrow", () => this.move("step"));
    this.next = button(top, "Next decision", "Space", () => this.move("next"));
    this.next.className = "primary";

    this.coach = new Coach(this.root, this);
    this.message = add(this.root, "div", { className: "message", role: "status" });
    this.messageText = add(this.message, "span");
    this.follow = button(this.message, "Follow the optimiser", "F", () => this.followOptimiser());
    this.follow.className = "follow";
    this.anyway = button(this.message, "", "Enter", () => this.goAhead(this.confirming));
    this.stay = button(this.message, "", "Escape", () => this.ask(null));
    this.runs = new RunCards(this.root, this);
    this.list = new FlightList(this.root, this);
    const foot = add(this.root, "div", { className: "foot" });
    this.hint = add(foot, "div", { className: "quiet" });
    this.more = button(foot, "", "", () => this.pick(this.outOfSight()[0]));
    this.more.className = "more";
    this.trips = button(foot, "Show trips", "T", () => this.toggleTrips());
    this.undo = button(foot, "Undo", "Backspace", () => this.undoChoice());

    this.input = matchMedia("(pointer: coarse)").matches ? "touch" : "mouse";
    this.root.addEventListener("pointerdown", (event) => {
      this.input = event.pointerType === "mouse" ? "mouse" : "touch";
    });
    listenForShortcuts(this.root, (event) => this.onKey(event));
    repeatWhileShown(this.root, 250, () => this.tick());
  }

  update(data) {
    const fresh = data.attempt !== this.data?.attempt;
    const moved = fresh || data.minute !== this.data.minute;
    if (fresh) Object.assign(this, { actions: [], expanded: new Set(), cursor: null, decided: [] });
    Object.assign(this, { data, updatedAt: performance.now() });
    this.actions = this.actions.filter((action) => !data.answered.includes(action.id));
    // The flights that wait come first. Within a minute no line changes its place.
    if (moved) this.urgentIds = new Set();
    for (const flight of data.flights) {
      if (moved ? isUrgent(flight) : flight.flag === "choose again") this.urgentIds.add(flight.id);
    }
    // A running clock must not take away a preview that is about to be confirmed.
    const busy = !fresh && data.speed > 0 && this.preview !== null;
    if (!this.row() || (moved && !busy)) {
      Object.assign(this, { cursor: data.focus, picked: data.focus, preview: null });
      if ((data.cursor ?? null) !== this.cursor || data.preview) this.send();
    }
    if (fresh || data.held || (moved && this.confirming === "rewind")) this.confirming = null;
    this.draw();
    if (!moved) return;
    this.list.root.scrollTop = 0;
    this.list.reveal(this.cursor);
  }

  flights() {
    const later = (flight) => Number(!this.urgentIds.has(flight.id));
    return this.data.flights.toSorted((one, other) => later(one) - later(other));
  }

  rows() {
    const trips = (flight) => (this.expanded.has(flight.id) ? flight.parts : []);
    return this.flights().flatMap((flight) => [flight, ...trips(flight)]);
  }

  row() {
    return this.rows().find((row) => row.id === this.cursor);
  }

  flight() {
    return this.data.flights.find((one) => [one, ...one.parts].includes(this.row()));
  }

  outOfSight() {
    return this.flights().filter((one) => one.waiting && this.list.distanceTo(one.id));
  }

  // Returns the line picked if it has a choice, or else the last that was given one.
  undoable() {
    const rows = this.rows();
    const chosen = (row) => {
      const unsaved = this.actions.findLast((action) => action.row === row.id);
      return unsaved ? unsaved.area !== NO_AREA : row.options.some((one) => one.state === "chosen");
    };
    return [this.cursor, ...this.decided]
      .map((id) => rows.find((row) => row.id === id))
      .find((row) => row && chosen(row));
  }

  canAct() {
    return this.data.mode === "playing" && !this.data.held;
  }

  send() {
    clearTimeout(this.hoverTimer);
    this.sentAt = performance.now();
    const { data, actions, cursor, preview, sentAt } = this;
    this.setState("request", { attempt: data.attempt, actions, cursor, preview, at: sentAt });
  }

  act(action) {
    if (!this.canAct()) return;
    this.actions.push({ ...action, id: randomId() });
    Object.assign(this, { preview: null, confirming: null });
    this.send();
    this.draw();
  }

  move(kind) {
    this.act({ kind, minute: this.data.minute });
    this.coach.notify(kind);
  }

  advance() {
    const { speed, relaxed, meantTimed, passAtStake } = this.data;
    if (!speed) this.move("next");
    else if (relaxed && meantTimed && passAtStake) this.ask("pause");
    else if (relaxed) this.goAhead("pause");
  }

  rewind() {
    if (!this.data.relaxed || this.data.minute <= this.data.start) return;
    if (this.data.passAtStake) this.ask("rewind");
    else this.goAhead("rewind");
  }

  goAhead(kind) {
    if (kind === "pause") this.act({ kind, paused: !this.data.paused });
    else this.move(kind);
  }

  ask(confirming) {
    this.confirming = confirming;
    this.draw();
  }

  assign(row, area) {
    this.cursor = this.picked = row.id;
    this.act({ kind: "assign", row: row.id, trips: row.trips, area });
  }

  // Returns the line to decide next, which it brings into view.
  confirm(row, area) {
    if (!this.canAct()) return this.pointAt(row.id, area);
    this.decided.unshift(row.id);
    this.assign(row, area);
    this.coach.notify("confirm", row, area);
    const rows = this.rows();
    const after = rows.slice(rows.findIndex((one) => one.id === row.id) + 1);
    const next = after.find((one) => isUrgent(one) || (one.isPart && row.isPart));
    this.list.reveal(next?.id);
    return next;
  }

  undoChoice() {
    const row = this.undoable();
    if (!row) return;
    this.assign(row, NO_AREA);
    this.list.reveal(row.id);
    this.coach.notify("undo", row);
  }

  followOptimiser() {
    if (this.flight() && this.data.canFollow) this.assign(this.flight(), FOLLOW);
  }

  // With a delay it is only a hover, which does not pick the line.
  pointAt(cursor, preview, delay = 0) {
    if (!delay) this.picked = cursor;
    if (cursor === this.cursor && preview === this.preview) return;
    Object.assign(this, { cursor, preview });
    // Or the Enter that is meant for this preview would give up the pass.
    if (!delay) this.confirming = null;
    clearTimeout(this.hoverTimer);
    this.hoverTimer = setTimeout(() => {
      this.send();
      if (this.row()) this.coach.notify(preview === null ? "pick" : "preview", this.row(), preview);
    }, delay);
    this.draw();
  }

  pick(row) {
    if (!row) return;
    this.pointAt(row.id, null);
    this.list.reveal(row.id);
  }

  toggleTrips(flight = this.flight()) {
    if (!flight?.parts.length) return;
    const hiding = this.expanded.delete(flight.id);
    if (!hiding) this.expanded.add(flight.id);
    this.pointAt(flight.id, null);
    this.draw();
    if (hiding) return;
    this.list.reveal(flight.parts.at(-1).id);
    this.coach.notify("trips", flight);
  }

  onKey(event) {
    if (event.target.closest?.("input, textarea, [role=dialog], [role=listbox]")) return;
    const action = this.data.held ? null : this.shortcuts(event)[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  }

  shortcuts(event) {
    const rows = this.rows();
    const row = this.row();
    const viewing = {
      arrowup: () => this.pick(rows[rows.indexOf(row) - 1]),
      arrowdown: () => this.pick(rows[rows.indexOf(row) + 1]),
      escape: () => (this.confirming ? this.ask(null) : this.pointAt(this.cursor, null)),
      t: () => this.toggleTrips(),
    };
    this.data.areas.forEach((_, area) => {
      viewing[area + 1] = () => this.pointAt((row ?? rows[0])?.id ?? null, area);
    });
    if (!this.canAct()) return viewing;
    return {
      ...viewing,
      arrowright: () => this.move("step"),
      arrowleft: () => this.rewind(),
      " ": () => event.repeat || this.advance(),
      enter: () => {
        if (this.confirming) this.goAhead(this.confirming);
        else if (row && this.preview !== null) this.pick(this.confirm(row, this.preview));
      },
      backspace: () => event.repeat || this.undoChoice(),
      f: () => this.followOptimiser(),
    };
  }

  tick() {
    if (this.actions.length && performance.now() - this.sentAt > RESEND_MS) this.send();
    this.drawCountdowns();
    this.coach.draw();
    this.fitToWindow();
  }

  // The desk and the charts end at the foot of the window, however much text stands above them.
  fitToWindow() {
    const scrolled = this.root.closest("[data-testid=stMain]")?.scrollTop ?? 0;
    const top = this.root.getBoundingClientRect().top;
    const above = this.data.mode === "watching" ? innerHeight / 4 : top + scrolled;
    const height = Math.max(LEAST_HEIGHT, Math.floor(innerHeight - above - MARGIN));
    this.root.style.height = `${height}px`;
    const charts = document.querySelector(".st-key-areas");
    const legend = (charts?.getBoundingClientRect().top ?? top) - top;
    charts?.style.setProperty("--tbp-chart-room", `${Math.floor(height - Math.max(0, legend))}px`);
    const unseen = this.outOfSight().length;
    this.more.hidden = !unseen;
    setText(this.more, `${unseen} more waiting`);
  }

  // Between the server's minutes, the seconds of a timed exercise run here.
  drawCountdowns() {
    const { minute, exact, speed, paused, held, end, mode } = this.data;
    const run = paused || held ? 0 : ((performance.now() - this.updatedAt) / 60000) * speed;
    const now = Math.min(exact + run, minute + 0.999);
    const seconds = speed ? `:${twoDigits((now - minute) * 60)}` : "";
    setText(this.time, this.data.clock + seconds);
    const timeLeft = held ? "Paused" : `${end - minute} min left`;
    setText(this.timeLeft, mode === "replay" ? "Replay" : timeLeft);
    for (const flight of this.data.flights) {
      const left = flight.due - now;
      const words =
        left > 0 ? `locks in ${Math.floor(left)}:${twoDigits((left % 1) * 60 + 1e-6)}` : "due now";
      setText(this.list.lines.get(flight.id).countdown, words);
    }
  }

  draw() {
    this.root.dataset.saved = this.actions.length === 0;
    this.root.classList.toggle("held", this.data.held);
    this.list.root.inert = this.data.held && this.data.mode === "playing";
    this.drawButtons();
    this.drawMessage();
    if (!this.actions.length) this.runs.draw();
    this.list.draw();
    this.coach.draw();
    this.drawCountdowns();
    this.fitToWindow();
  }

  drawButtons() {
    const { data } = this;
    const readOnly = data.mode !== "playing";
    this.back.hidden = !data.relaxed || readOnly;
    this.pause.hidden = !data.speed || !data.relaxed || readOnly;
    this.next.hidden = data.speed > 0 || readOnly;
    this.step.hidden = this.undo.hidden = readOnly;
    this.pause.disabled = this.step.disabled = this.next.disabled = data.held;
    this.back.disabled = data.held || data.minute <= data.start;
    this.undo.disabled = data.held || !this.undoable();
    this.undo.title = `${this.undoable()?.name ?? "Undo"}: Backspace`;
    this.trips.disabled = data.held || !this.flight()?.parts.length;
    setText(this.pause, data.paused ? "Resume" : "Pause");
    setText(this.trips, this.expanded.has(this.flight()?.id) ? "Hide trips" : "Show trips");
    setText(this.hint, HINTS[readOnly ? "readOnly" : this.input]);
  }

  drawMessage() {
    const { data } = this;
    const question = QUESTIONS[this.confirming];
    const again = this.input === "touch" && this.canAct() && data.preview && this.preview !== null;
    const words = again ? `${data.message} Tap again to confirm.` : data.message;
    setText(this.messageText, question?.warning ?? words);
    this.message.dataset.tone = question ? "hot" : data.tone;
    this.follow.hidden = !data.canFollow || data.held || Boolean(question);
    this.anyway.hidden = this.stay.hidden = !question;
    setText(this.anyway, question?.yes ?? "");
    setText(this.stay, question?.no ?? "");
  }
}

export default asComponent(Station);
