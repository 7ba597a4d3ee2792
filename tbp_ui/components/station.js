// The trainee's desk. Actions queue here, and are sent again until the server has answered them,
// so neither fast keys nor a restart of the server loses one.

const RESEND_MS = 2000;
const NO_AREA = -1;
const FOLLOW = -2;
const LEAST_HEIGHT = 340;
const MARGIN = 10;

const REWIND_WARNING =
  "After a rewind you know what comes next, so this attempt could no longer count as a pass.";
const DASHED = "An undecided flight goes to its nearest area, which is dashed.";
const HINTS = {
  mouse: `Point to preview, click to confirm. Keys: arrows, a number, Enter. ${DASHED}`,
  touch: `Tap to preview, tap again to confirm. ${DASHED}`,
  looking: `Pick an area to see what it would mean. ${DASHED}`,
};

const two = (number) => String(Math.floor(number)).padStart(2, "0");
const urgent = (flight) => flight.waiting || flight.changed;

class Station {
  constructor(parent) {
    this.root = add(parent, "div", { className: "tbp-station" });
    const top = add(this.root, "div", { className: "top" });
    const face = add(top, "div", { className: "face" });
    this.time = add(face, "div", { className: "time", role: "timer" });
    this.left = add(face, "div", { className: "quiet" });
    const button = (parent, textContent, title, onclick) =>
      add(parent, "button", { type: "button", textContent, title, onclick });
    this.back = button(top, "Rewind", "A minute back: left arrow", () => this.rewind());
    this.pause = button(top, "Pause", "Space", () => this.onward());
    this.step = button(top, "One minute on", "Right arrow", () => this.move("step"));
    this.next = button(top, "Next decision", "Space", () => this.move("next"));
    this.next.className = "primary";

    this.coach = new Coach(this.root, this);
    this.message = add(this.root, "div", { className: "message", role: "status" });
    this.words = add(this.message, "span");
    this.follow = button(this.message, "Follow the optimiser", "F", () => this.leaveToOptimiser());
    this.follow.className = "follow";
    this.anyway = button(this.message, "Rewind anyway", "Enter", () => this.move("rewind"));
    this.stay = button(this.message, "Stay", "Escape", () => this.ask(false));
    this.runs = new RunCards(this.root, this);
    this.list = new FlightList(this.root, this);
    const foot = add(this.root, "div", { className: "foot" });
    this.hint = add(foot, "div", { className: "quiet" });
    this.more = button(foot, "", "", () => this.pick(this.outOfSight()[0]));
    this.more.className = "more";
    this.trips = button(foot, "Show trips", "T", () => this.toggleTrips());
    this.undo = button(foot, "Undo", "Backspace", () => this.withdraw());

    this.input = matchMedia("(pointer: coarse)").matches ? "touch" : "mouse";
    this.root.addEventListener("pointerdown", (event) => {
      this.input = event.pointerType === "mouse" ? "mouse" : "touch";
    });
    this.onKey = this.onKey.bind(this);
    document.addEventListener("keydown", this.onKey);
    this.timer = setInterval(() => this.tick(), 250);
  }

  update({ data, setStateValue }) {
    const fresh = data.attempt !== this.data?.attempt;
    const moved = fresh || data.minute !== this.data.minute;
    if (fresh) Object.assign(this, { actions: [], split: new Set(), cursor: null, made: [] });
    Object.assign(this, { data, setStateValue, heardAt: performance.now() });
    this.actions = this.actions.filter((action) => !data.answered.includes(action.id));
    // The flights that wait come first. Within a minute no line changes its place.
    if (moved) this.first = new Set();
    for (const flight of data.flights) {
      if (moved ? urgent(flight) : flight.flag === "choose again") this.first.add(flight.id);
    }
    // A running clock must not take away a preview that is about to be confirmed.
    const busy = !fresh && data.speed > 0 && this.preview !== null;
    if (!this.row() || (moved && !busy)) {
      Object.assign(this, { cursor: data.focus, picked: data.focus, preview: null });
      if ((data.cursor ?? null) !== this.cursor || data.preview) this.send();
    }
    if (moved || data.held) this.asking = false;
    this.draw();
    if (!moved) return;
    this.list.root.scrollTop = 0;
    this.list.reveal(this.cursor);
  }

  flights() {
    const later = (flight) => Number(!this.first.has(flight.id));
    return this.data.flights.toSorted((one, other) => later(one) - later(other));
  }

  rows() {
    return this.flights().flatMap((flight) => [
      flight,
      ...(this.split.has(flight.id) ? flight.parts : []),
    ]);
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

  // The line picked if it has a choice, or else the last that was given one.
  undoable() {
    const rows = this.rows();
    const unsaved = (row) => this.actions.findLast((action) => action.row === row.id);
    const chosen = (row) =>
      unsaved(row)
        ? unsaved(row).area !== NO_AREA
        : row.options.some((option) => option.state === "chosen");
    return [this.cursor, ...this.made]
      .map((id) => rows.find((row) => row.id === id))
      .find((row) => row && chosen(row));
  }

  canAct() {
    return this.data.mode === "playing" && !this.data.held;
  }

  send() {
    clearTimeout(this.hovering);
    this.sentAt = performance.now();
    const { actions, cursor, preview } = this;
    this.setStateValue("request", {
      attempt: this.data.attempt,
      actions,
      cursor,
      preview,
      at: this.sentAt,
    });
  }

  act(action) {
    if (!this.canAct()) return;
    this.actions.push({ ...action, id: Math.random().toString(36).slice(2) });
    Object.assign(this, { preview: null, asking: false });
    this.send();
    this.draw();
  }

  move(kind) {
    this.act({ kind, minute: this.data.minute });
    this.coach.saw(kind);
  }

  onward() {
    if (!this.data.speed) this.move("next");
    else if (this.data.relaxed) this.act({ kind: "pause", paused: !this.data.paused });
  }

  rewind() {
    if (!this.data.relaxed || this.data.minute <= this.data.start) return;
    if (this.data.passAtStake) this.ask(true);
    else this.move("rewind");
  }

  ask(asking) {
    this.asking = asking;
    this.draw();
  }

  assign(row, area) {
    this.cursor = this.picked = row.id;
    this.act({ kind: "assign", row: row.id, trips: row.trips, area });
  }

  // Returns the line to decide next, which it brings into view.
  confirm(row, area) {
    if (!this.canAct()) return this.look(row.id, area);
    this.made.unshift(row.id);
    this.assign(row, area);
    this.coach.saw("confirm", row, area);
    const rows = this.rows();
    const after = rows.slice(rows.findIndex((one) => one.id === row.id) + 1);
    const next = after.find((one) => urgent(one) || (one.isPart && row.isPart));
    this.list.reveal(next?.id);
    return next;
  }

  withdraw() {
    const row = this.undoable();
    if (!row) return;
    this.assign(row, NO_AREA);
    this.list.reveal(row.id);
    this.coach.saw("undo", row);
  }

  leaveToOptimiser() {
    if (this.flight() && this.data.canFollow) this.assign(this.flight(), FOLLOW);
  }

  // With a delay it is only a hover, which does not pick the line.
  look(cursor, preview, delay = 0) {
    if (!delay) this.picked = cursor;
    if (cursor === this.cursor && preview === this.preview) return;
    Object.assign(this, { cursor, preview });
    clearTimeout(this.hovering);
    this.hovering = setTimeout(() => {
      this.send();
      if (this.row()) this.coach.saw(preview === null ? "pick" : "preview", this.row(), preview);
    }, delay);
    this.draw();
  }

  pick(row) {
    if (!row) return;
    this.look(row.id, null);
    this.list.reveal(row.id);
  }

  toggleTrips(flight = this.flight()) {
    if (!flight?.parts.length) return;
    const hiding = this.split.delete(flight.id);
    if (!hiding) this.split.add(flight.id);
    this.look(flight.id, null);
    this.draw();
    if (hiding) return;
    this.list.reveal(flight.parts.at(-1).id);
    this.coach.saw("trips", flight);
  }

  onKey(event) {
    if (!this.root.isConnected || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target.closest?.("input, textarea, [role=dialog], [role=listbox]")) return;
    if ([" ", "Enter"].includes(event.key) && reachedByKeyboard(event.target)) return;
    const action = this.data.held ? null : this.keys(event)[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    action();
  }

  keys(event) {
    const rows = this.rows();
    const row = this.row();
    const looking = {
      arrowup: () => this.pick(rows[rows.indexOf(row) - 1]),
      arrowdown: () => this.pick(rows[rows.indexOf(row) + 1]),
      escape: () => (this.asking ? this.ask(false) : this.look(this.cursor, null)),
      t: () => this.toggleTrips(),
    };
    this.data.areas.forEach((_, area) => {
      looking[area + 1] = () => this.look((row ?? rows[0])?.id ?? null, area);
    });
    if (!this.canAct()) return looking;
    return {
      ...looking,
      arrowright: () => this.move("step"),
      arrowleft: () => this.rewind(),
      " ": () => event.repeat || this.onward(),
      enter: () => {
        if (this.asking) this.move("rewind");
        else if (row && this.preview !== null) this.pick(this.confirm(row, this.preview));
      },
      backspace: () => event.repeat || this.withdraw(),
      f: () => this.leaveToOptimiser(),
    };
  }

  tick() {
    if (!this.root.isConnected) {
      clearInterval(this.timer);
      return document.removeEventListener("keydown", this.onKey);
    }
    if (this.actions.length && performance.now() - this.sentAt > RESEND_MS) this.send();
    this.count();
    this.coach.draw();
    this.fit();
  }

  // The desk and the charts end at the foot of the window, however much text stands above them.
  fit() {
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
  count() {
    const { minute, exact, speed, paused, held, end, mode } = this.data;
    const run = paused || held ? 0 : ((performance.now() - this.heardAt) / 60000) * speed;
    const now = Math.min(exact + run, minute + 0.999);
    const seconds = speed ? `:${two((now - minute) * 60)}` : "";
    setText(this.time, this.data.clock + seconds);
    setText(this.left, mode === "replay" ? "Replay" : held ? "Paused" : `${end - minute} min left`);
    for (const flight of this.data.flights) {
      const left = flight.due - now;
      const words =
        left > 0 ? `locks in ${Math.floor(left)}:${two((left % 1) * 60 + 1e-6)}` : "due now";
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
    this.count();
    this.fit();
  }

  drawButtons() {
    const { data } = this;
    const looking = data.mode !== "playing";
    this.back.hidden = !data.relaxed || looking;
    this.pause.hidden = !data.speed || !data.relaxed || looking;
    this.next.hidden = data.speed > 0 || looking;
    this.step.hidden = this.undo.hidden = looking;
    this.pause.disabled = this.step.disabled = this.next.disabled = data.held;
    this.back.disabled = data.held || data.minute <= data.start;
    this.undo.disabled = data.held || !this.undoable();
    this.undo.title = `${this.undoable()?.name ?? "Undo"}: Backspace`;
    this.trips.disabled = data.held || !this.flight()?.parts.length;
    setText(this.pause, data.paused ? "Resume" : "Pause");
    setText(this.trips, this.split.has(this.flight()?.id) ? "Hide trips" : "Show trips");
    setText(this.hint, HINTS[looking ? "looking" : this.input]);
  }

  drawMessage() {
    const { data, asking } = this;
    const again = this.input === "touch" && this.canAct() && data.preview && this.preview !== null;
    const words = again ? `${data.message} Tap again to confirm.` : data.message;
    setText(this.words, asking ? REWIND_WARNING : words);
    this.message.dataset.tone = asking ? "hot" : data.tone;
    this.follow.hidden = !data.canFollow || data.held || asking;
    this.anyway.hidden = this.stay.hidden = !asking;
  }
}

export default keepAlive(Station);
