// The living apron: one picture for each policy, all on one clock.

const COUNTS = {
  unloading: "on aircraft",
  driving: "on tugs",
  waiting: "waiting",
  in: "fed in",
  tight: "tight",
};
const LONGEST_GLIDE = 12;
const PRESS_PIXELS = 18;

// One policy's picture, with its counts and the story of what was pressed.
class Apron {
  constructor(parent, actions) {
    this.root = add(parent, "figure");
    this.actions = actions;
    const head = add(this.root, "figcaption");
    this.label = add(head, "strong");
    this.counts = {};
    for (const [name, words] of Object.entries(COUNTS)) {
      const count = add(head, "span", { className: name });
      this.counts[name] = add(count, "b");
      count.append(` ${name === "unloading" ? "bags " : ""}${words}`);
    }
    this.map = new MapCanvas(this.root, {
      onPaint: (...tools) => {
        this.things = new Traffic(...tools, this.scene, this.look).paint(
          this.time ?? 0,
          this.chosen,
        );
      },
      onPress: (x, y) => this.choose(this.thingAt(x, y)),
    });
    // The keyboard's way to everything that can be pressed.
    this.list = add(this.map.tools, "select", { ariaLabel: "Tell the story of" });
    this.list.onfocus = this.list.onpointerdown = () => this.fillList();
    this.list.onchange = () => this.choose(this.listed[this.list.selectedIndex - 1]);
    this.card = add(this.root, "aside", { hidden: true, ariaLabel: "Story" });
    this.title = add(this.card, "b");
    this.lines = add(this.card, "div");
    this.more = add(this.card, "button", { textContent: "Whole story" });
    this.more.onclick = () => actions.open(this.story.find);
    add(this.card, "button", { textContent: "Close", onclick: () => this.choose(null) });
  }

  show(side, look) {
    const font = 0.85 * parseFloat(getComputedStyle(this.root).fontSize);
    this.look = { ...look, colour: side.colour, font };
    setText(this.label, side.label);
    this.label.hidden = look.loop && look.alone;
    this.label.style.setProperty("--own", side.colour);
    const fresh = side.scene !== this.text;
    if (fresh) {
      const old = this.chosen;
      this.scene = new Scene(JSON.parse(side.scene));
      this.text = side.scene;
      const same = old && { flight: this.scene.aircraft, trip: this.scene.trips }[old.kind];
      const thing = this.day === look.day && same?.find(({ id }) => id === old.thing.id);
      this.chosen = thing ? { kind: old.kind, thing } : null;
    }
    if (String(look.follow) !== String(this.follow) || (fresh && look.follow)) {
      const [kind, id] = look.follow ?? [];
      const thing =
        kind === "area" ? this.scene.areas[id] : this.scene.trips.find((t) => t.id === id);
      this.chosen = thing ? { kind, thing } : null;
    }
    if (fresh) {
      const focus = [
        ...this.scene.stands.map(([, x, y]) => [x, y]),
        ...this.scene.areas.map(({ place }) => place),
      ];
      this.map.show(this.scene, focus, this.day !== look.day);
    }
    if (this.map.colours !== coloursOf(this.root)) this.map.repaint();
    Object.assign(this, { day: look.day, follow: look.follow, minute: null });
    this.fillList();
  }

  // The counts are for the clock's minute, as the page's other figures are.
  paint(time, minute) {
    this.time = time;
    this.map.paint();
    if (minute === this.minute) return;
    this.minute = minute;
    const counts = this.scene.counts(minute);
    for (const [name, node] of Object.entries(this.counts)) setText(node, whole(counts[name]));
    const queues = this.scene.areas.map((area) => this.scene.queue(area, minute));
    const loads = this.scene.areas.map((area) => this.scene.load(area, minute).work);
    Object.assign(this.root.dataset, {
      minute,
      counts: JSON.stringify({ ...counts, queues, loads }),
    });
    const areas = this.scene.areas.map((area, at) => `${area.name} ${whole(queues[at])}`);
    this.map.canvas.ariaLabel = `The apron at ${hhmm(minute)}. Bags waiting: ${areas.join(", ")}.`;
    this.tell();
  }

  thingAt(left, top) {
    const onCard = ({ box }) =>
      box && left >= box[0] && left <= box[0] + box[2] && top >= box[1] && top <= box[1] + box[3];
    const stands = this.scene.stands.map((thing) => {
      const [x, y] = this.map.camera.pixel(thing[1], thing[2]);
      return { kind: "stand", thing, x, y };
    });
    const apart = ({ x, y }) => Math.hypot(x - left, y - top);
    const nearest = (things) =>
      things.filter((one) => apart(one) < PRESS_PIXELS).sort((a, b) => apart(a) - apart(b))[0];
    return this.things.find(onCard) ?? nearest(this.things) ?? nearest(stands) ?? null;
  }

  fillList() {
    const order = ["area", "run", "trip", "flight"];
    this.listed = [...(this.things ?? [])].sort(
      (a, b) => order.indexOf(a.kind) - order.indexOf(b.kind),
    );
    const open = document.activeElement === this.list || this.list.matches(":hover");
    const titles = open
      ? this.listed.map(
          ({ kind, thing }) => STORIES[kind](this.scene, thing, this.minute ?? this.time).title,
        )
      : [];
    this.list.replaceChildren(...["Story of…", ...titles].map((title) => new Option(title)));
  }

  choose(chosen) {
    this.chosen = chosen ?? null;
    this.tell();
    this.map.paint();
    if (this.story?.trip !== undefined) this.actions.pick?.(this.story.trip);
  }

  tell() {
    const { chosen } = this;
    this.story = chosen && STORIES[chosen.kind](this.scene, chosen.thing, this.minute ?? this.time);
    this.card.hidden = !chosen;
    if (!chosen) return;
    setText(this.title, this.story.title);
    setText(this.lines, this.story.lines.join("\n"));
    this.more.hidden = !(this.story.find && this.actions.open);
  }
}

// biome-ignore lint/correctness/noUnusedVariables: the pages and the report use it.
class Aprons {
  constructor(parent, actions = {}) {
    this.root = add(parent, "div", { className: "tbp-aprons" });
    Object.assign(this, { actions, aprons: [], frames: 0, inSight: true });
    new IntersectionObserver((entries) => {
      this.inSight = entries.at(-1).isIntersecting;
      this.wake();
    }).observe(this.root);
  }

  show({ sides, height, ...look }) {
    this.root.style.setProperty("--columns", sides.length);
    this.root.style.setProperty("--height", height);
    while (this.aprons.length > sides.length) this.aprons.pop().root.remove();
    while (this.aprons.length < sides.length) this.aprons.push(new Apron(this.root, this.actions));
    for (const [at, side] of sides.entries())
      this.aprons[at].show(side, { ...look, alone: sides.length === 1 });
    this.wake();
  }

  // The clock's minute comes in jerks. `speed` is in minutes a second, and 0 while it stands.
  follow({ minute, speed }) {
    if (minute !== this.clock?.minute || speed !== this.clock.speed) {
      this.clock = { minute, speed, since: performance.now() };
    }
    this.wake();
  }

  // For a clock that runs in this browser, and so needs no smoothing.
  set(time) {
    this.time = time;
    for (const apron of this.aprons) apron.paint(time, Math.floor(time));
    Object.assign(this.root.dataset, { time: time.toFixed(3), frames: ++this.frames });
  }

  wake() {
    if (this.waking || !this.clock) return;
    this.last = performance.now();
    this.waking = requestAnimationFrame(() => this.frame());
  }

  frame() {
    const now = performance.now();
    const seconds = Math.min(0.25, (now - this.last) / 1000);
    const { minute, speed, since } = this.clock;
    // In play it runs on towards the next minute, but waits for a clock that has stalled.
    const ahead = Math.min((speed * (now - since)) / 1000, Math.max(1, speed / 2));
    const behind = minute + ahead - (this.time ?? Infinity);
    const still = !this.inSight || matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (still || Math.abs(behind) > LONGEST_GLIDE + speed || (!speed && Math.abs(behind) < 0.01)) {
      this.time = minute;
    } else if (speed) {
      this.time +=
        seconds * Math.max(0, speed * clamp(1 + (3 * behind) / Math.max(1, speed), 0, 3));
    } else {
      this.time += behind * (1 - Math.exp(-14 * seconds));
    }
    for (const apron of this.aprons) apron.paint(this.time, minute);
    Object.assign(this.root.dataset, { time: this.time.toFixed(3), frames: ++this.frames });
    this.waking = 0;
    if (this.root.isConnected && !still && (speed || this.time !== minute)) this.wake();
    this.last = now;
  }
}
