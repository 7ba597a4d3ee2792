// The trainee's desk. Actions queue here, and are sent again until the server has answered them,
// so neither fast keys nor a restart of the server loses one.

const RESEND_MS = 2000;
const HOVER_MS = 120;
const NO_AREA = -1;
const FOLLOW = -2;

const two = (number) => String(Math.floor(number)).padStart(2, "0");

class Station {
  constructor(parent) {
    this.root = add(parent, "div", { className: "tbp-station" });
    const top = add(this.root, "div", { className: "top" });
    const face = add(top, "div");
    this.time = add(face, "div", { className: "time", role: "timer" });
    this.left = add(face, "div", { className: "quiet" });
    const button = (parent, textContent, title, onclick) =>
      add(parent, "button", { type: "button", textContent, title, onclick });
    this.back = button(top, "Rewind", "A minute back: left arrow", () => this.move("rewind"));
    this.pause = button(top, "Pause", "Space", () => this.onward());
    this.step = button(top, "One minute on", "Right arrow", () => this.move("step"));
    this.next = button(top, "Next decision", "Space", () => this.move("next"));
    this.next.className = "primary";

    this.message = add(this.root, "div", { className: "message", role: "status" });
    this.words = add(this.message, "span");
    this.follow = button(this.message, "Follow the optimiser", "F", () => this.leaveToOptimiser());
    this.list = add(this.root, "div", { className: "list" });
    this.list.onpointerleave = () => this.look(this.cursor, null);
    this.keys = add(this.root, "div", { className: "quiet" });

    Object.assign(this, { actions: [], split: new Set(), cursor: null, preview: null });
    this.onKey = this.onKey.bind(this);
    document.addEventListener("keydown", this.onKey);
    this.timer = setInterval(() => this.tick(), 250);
  }

  update({ data, setStateValue }) {
    const moved = data.minute !== this.data?.minute;
    Object.assign(this, { data, setStateValue, heardAt: performance.now() });
    const done = this.actions.filter((action) => data.answered.includes(action.id));
    this.actions = this.actions.filter((action) => !done.includes(action));
    if (moved) this.preview = null;
    if (moved || !this.rows().some((row) => row.id === this.cursor)) {
      this.cursor = data.focus;
      if (data.cursor !== this.cursor || data.preview) this.send();
    }
    this.draw();
  }

  rows() {
    return this.data.flights.flatMap((flight) => [
      flight,
      ...(this.split.has(flight.id) ? flight.parts : []),
    ]);
  }

  row() {
    return this.rows().find((row) => row.id === this.cursor);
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
    if (this.data.readOnly) return;
    this.actions.push({ ...action, id: Math.random().toString(36).slice(2) });
    this.preview = null;
    this.send();
    this.draw();
  }

  move(kind) {
    this.act({ kind, minute: this.data.minute });
  }

  onward() {
    if (!this.data.speed) this.move("next");
    else if (this.data.relaxed) this.act({ kind: "pause", paused: !this.data.paused });
  }

  assign(row, area) {
    this.cursor = row.id;
    this.act({ kind: "assign", trips: row.trips, area });
  }

  leaveToOptimiser() {
    const flight = this.data.flights.find((one) => [one, ...one.parts].includes(this.row()));
    if (flight && this.data.canFollow) this.assign(flight, FOLLOW);
  }

  look(cursor, preview, delay = 0) {
    if (cursor === this.cursor && preview === this.preview) return;
    Object.assign(this, { cursor, preview });
    clearTimeout(this.hovering);
    this.hovering = setTimeout(() => this.send(), delay);
    this.mark();
  }

  onKey(event) {
    if (!this.root.isConnected || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target.closest?.("input, textarea, [role=dialog], [role=listbox]")) return;
    if ([" ", "Enter"].includes(event.key) && reachedByKeyboard(event.target)) return;
    const rows = this.rows();
    const row = this.row();
    const walk = (by) => {
      this.look((rows[rows.indexOf(row) + by] ?? row)?.id ?? null, null);
      this.lines.get(this.cursor)?.scrollIntoView({ block: "nearest" });
    };
    const confirm = () => {
      if (!row || this.preview === null) return;
      this.assign(row, this.preview);
      const later = rows.slice(rows.indexOf(row) + 1).find((one) => one.waiting || one.isPart);
      if (later) this.look(later.id, null);
    };
    const area = Number.parseInt(event.key, 10) - 1;
    let action = {
      ArrowUp: () => walk(-1),
      ArrowDown: () => walk(1),
      ArrowRight: () => this.move("step"),
      ArrowLeft: () => this.data.relaxed && this.move("rewind"),
      " ": () => event.repeat || this.onward(),
      Enter: confirm,
      Escape: () => this.look(this.cursor, null),
      Backspace: () => row && this.assign(row, NO_AREA),
      t: () => row && this.toggleSplit(row),
      f: () => this.leaveToOptimiser(),
    }[event.key];
    if (area >= 0 && area < this.data.areas.length) action = () => this.look(this.cursor, area);
    if (!action) return;
    event.preventDefault();
    action();
  }

  toggleSplit(flight) {
    if (!flight.parts?.length) return;
    if (!this.split.delete(flight.id)) this.split.add(flight.id);
    this.draw();
  }

  tick() {
    if (!this.root.isConnected) {
      clearInterval(this.timer);
      return document.removeEventListener("keydown", this.onKey);
    }
    if (this.actions.length && performance.now() - this.sentAt > RESEND_MS) this.send();
    this.count();
  }

  // Between the server's minutes, the seconds of a timed exercise run here.
  count() {
    const { minute, exact, speed, paused, end } = this.data;
    const run = paused ? 0 : ((performance.now() - this.heardAt) / 60000) * speed;
    const now = Math.min(exact + run, minute + 0.999);
    const seconds = speed ? `:${two((now - minute) * 60)}` : "";
    setText(this.time, this.data.clock + seconds);
    setText(this.left, this.data.readOnly ? "Replay" : `${end - minute} min left`);
    for (const flight of this.data.flights) {
      const left = flight.due - now;
      const words =
        left > 0 ? `locks in ${Math.floor(left)}:${two((left % 1) * 60 + 1e-6)}` : "due now";
      setText(this.lines.get(flight.id).countdown, words);
    }
  }

  draw() {
    const { data } = this;
    this.root.dataset.saved = this.actions.length === 0;
    this.back.hidden = !data.relaxed || data.readOnly;
    this.back.disabled = data.minute <= data.start;
    this.pause.hidden = !data.speed || !data.relaxed || data.readOnly;
    setText(this.pause, data.paused ? "Resume" : "Pause");
    this.step.hidden = data.readOnly;
    this.next.hidden = data.speed > 0 || data.readOnly;
    setText(this.words, data.message);
    this.message.dataset.tone = data.tone;
    this.follow.hidden = !data.canFollow;
    setText(this.keys, data.hint);
    const look = JSON.stringify([data.flights, data.areas, [...this.split]]);
    if (look !== this.drawn) this.drawList();
    this.drawn = look;
    this.mark();
    this.count();
  }

  drawList() {
    const scrolled = this.list.scrollTop;
    this.list.style.setProperty("--areas", this.data.areas.length);
    this.list.replaceChildren();
    this.lines = new Map();
    const head = add(this.list, "div", { className: "line head" });
    add(head, "span", { textContent: "Drive · tightest buffer, in minutes" });
    this.data.areas.forEach((name, at) => {
      const cell = add(head, "span", { title: name });
      if (at < 9) add(cell, "kbd", { textContent: at + 1 });
      cell.append(name);
    });
    for (const row of this.rows()) this.drawRow(row);
    if (!this.data.flights.length) add(this.list, "p", { textContent: "No flight is due soon." });
    this.list.scrollTop = scrolled;
  }

  drawRow(row) {
    const line = add(this.list, "div", { className: "line", role: "group", ariaLabel: row.name });
    line.classList.toggle("part", row.isPart);
    line.classList.toggle("waiting", row.waiting);
    this.lines.set(row.id, line);
    const about = add(line, "div", {
      className: "about",
      onpointerdown: () => this.look(row.id, null),
    });
    const first = add(about, "div");
    add(first, "strong", { textContent: row.name, title: row.name });
    line.countdown = add(first, "span", { className: "countdown" });
    if (row.flag) add(first, "mark", { textContent: row.flag });
    const second = add(about, "div", { className: "quiet" });
    add(second, "span", { textContent: row.facts, title: row.facts });
    if (row.parts?.length) {
      const textContent = this.split.has(row.id) ? "hide trips" : `${row.parts.length} trips`;
      add(second, "button", { textContent, title: "T", onclick: () => this.toggleSplit(row) });
    }
    line.options = row.options.map((option, area) => {
      const ariaLabel = `${row.name} to ${this.data.areas[area]}`;
      const button = add(line, "button", {
        className: `option ${option.state}`,
        ariaLabel,
        title: option.help,
      });
      button.ariaPressed = option.state === "chosen";
      add(button, "span", { textContent: option.drive });
      if (option.buffer)
        add(button, "em", { textContent: option.buffer }).dataset.tone = option.risk;
      // A redrawn list must not take the cursor from the keyboard, so only real movement counts.
      button.onpointermove = () => this.look(row.id, area, HOVER_MS);
      button.onpointerdown = (event) => event.button === 0 && this.assign(row, area);
      button.onclick = (event) => event.detail === 0 && this.assign(row, area);
      return button;
    });
  }

  mark() {
    for (const [id, line] of this.lines) {
      line.classList.toggle("cursor", id === this.cursor);
      line.options.forEach((button, area) => {
        button.classList.toggle("preview", id === this.cursor && area === this.preview);
      });
    }
  }
}

export default keepAlive(Station);
