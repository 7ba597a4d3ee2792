// This animates the apron: one picture for each policy, all on one clock.

import { MapCanvas } from "./apron_canvas.js";
import { coloursOf } from "./apron_ground.js";
import { Scene } from "./apron_scene.js";
import { STORIES } from "./apron_stories.js";
import { Traffic } from "./apron_traffic.js";
import { add, addButton, setText } from "./dom.js";
import { clamp, hhmm, rounded } from "./numbers.js";

const COUNTS = {
  unloading: "on aircraft",
  standing: "need a driver",
  driving: "on tugs",
  waiting: "waiting",
  in: "fed in",
  tight: "tight",
};
const LONGEST_GLIDE_MINUTES = 12;
const PRESS_PIXELS = 18;

// Tells whether the user has asked for pictures that do not move.
export const prefersReducedMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

// An apron is one policy's picture, with its counts and the story of what was pressed.
class Apron {
  constructor(parent, actions) {
    this.root = add(parent, "figure");
    this.actions = actions;
    this.targets = [];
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
        const traffic = new Traffic(...tools, this.scene, this.options);
        this.targets = traffic.paint(this.time ?? 0, this.chosen);
      },
      onPress: (x, y) => this.choose(this.targetAt(x, y)),
    });
    // The list is the keyboard's way to everything that can be pressed.
    this.list = add(this.map.tools, "select", { ariaLabel: "Tell the story of" });
    this.list.onfocus = this.list.onpointerdown = () => this.fillList();
    this.list.onchange = () => this.choose(this.listed[this.list.selectedIndex - 1]);
    this.card = add(this.root, "aside", { hidden: true, ariaLabel: "Story" });
    this.title = add(this.card, "b");
    this.lines = add(this.card, "div");
    this.more = addButton(this.card, "Whole story", () => actions.open(this.story.find));
    addButton(this.card, "Close", () => this.choose(null));
  }

  show(side, options) {
    const font = 0.85 * parseFloat(getComputedStyle(this.root).fontSize);
    this.options = { ...options, colour: side.colour, font };
    setText(this.label, side.label);
    this.label.hidden = options.loop && options.alone;
    this.label.style.setProperty("--own", side.colour);
    const fresh = side.scene !== this.text;
    if (fresh) {
      const old = this.chosen;
      this.scene = new Scene(JSON.parse(side.scene));
      this.text = side.scene;
      this.counts.standing.parentNode.hidden = !this.scene.lacksDrivers;
      const same = old && { flight: this.scene.aircraft, trip: this.scene.trips }[old.kind];
      const item = this.day === options.day && same?.find(({ id }) => id === old.item.id);
      this.chosen = item ? { kind: old.kind, item } : null;
    }
    if (String(options.follow) !== String(this.follow) || (fresh && options.follow)) {
      const [kind, id] = options.follow ?? [];
      const item =
        kind === "area" ? this.scene.areas[id] : this.scene.trips.find((t) => t.id === id);
      this.chosen = item ? { kind, item } : null;
    }
    if (fresh) {
      const stands = this.scene.stands.map(([, x, y]) => [x, y]);
      const areas = this.scene.areas.map(({ place }) => place);
      this.map.show(this.scene, [...stands, ...areas], this.day !== options.day);
    }
    if (this.map.colours !== coloursOf(this.root)) this.map.repaint();
    Object.assign(this, { day: options.day, follow: options.follow, minute: null });
    this.fillList();
  }

  // The counts are for the clock's minute, as the page's other figures are.
  paint(time, minute) {
    this.time = time;
    this.map.paint();
    if (minute === this.minute) return;
    this.minute = minute;
    const counts = this.scene.counts(minute);
    for (const [name, node] of Object.entries(this.counts)) setText(node, rounded(counts[name]));
    const queues = this.scene.areas.map((area) => this.scene.queue(area, minute));
    const loads = this.scene.areas.map((area) => this.scene.load(area, minute).work);
    this.root.dataset.minute = minute;
    this.root.dataset.counts = JSON.stringify({ ...counts, queues, loads });
    const areas = this.scene.areas.map((area, at) => `${area.name} ${rounded(queues[at])}`);
    this.map.canvas.ariaLabel = `The apron at ${hhmm(minute)}. Bags waiting: ${areas.join(", ")}.`;
    this.showStory();
  }

  targetAt(left, top) {
    const onCard = ({ box }) =>
      box && left >= box[0] && left <= box[0] + box[2] && top >= box[1] && top <= box[1] + box[3];
    const stands = this.scene.stands.map((item) => {
      const [x, y] = this.map.camera.pixel(item[1], item[2]);
      return { kind: "stand", item, x, y };
    });
    const distance = ({ x, y }) => Math.hypot(x - left, y - top);
    const nearest = (targets) =>
      targets
        .filter((one) => distance(one) < PRESS_PIXELS)
        .sort((a, b) => distance(a) - distance(b))[0];
    return this.targets.find(onCard) ?? nearest(this.targets) ?? nearest(stands) ?? null;
  }

  fillList() {
    const rank = ({ kind }) => ["area", "run", "trip", "flight"].indexOf(kind);
    this.listed = this.targets.toSorted((a, b) => rank(a) - rank(b));
    const open = document.activeElement === this.list || this.list.matches(":hover");
    const titles = open ? this.listed.map((one) => this.storyOf(one).title) : [];
    this.list.replaceChildren(...["Story of…", ...titles].map((title) => new Option(title)));
  }

  storyOf({ kind, item }) {
    return STORIES[kind](this.scene, item, this.minute ?? this.time);
  }

  choose(chosen) {
    this.chosen = chosen ?? null;
    this.showStory();
    this.map.paint();
    if (this.story?.trip !== undefined) this.actions.pick?.(this.story.trip);
  }

  showStory() {
    const { chosen } = this;
    this.story = chosen && this.storyOf(chosen);
    this.card.hidden = !chosen;
    if (!chosen) return;
    setText(this.title, this.story.title);
    setText(this.lines, this.story.lines.join("\n"));
    this.more.hidden = !(this.story.find && this.actions.open);
  }
}

// This shows the aprons side by side, and smooths the clock that they follow.
export class Aprons {
  constructor(parent, actions = {}) {
    this.root = add(parent, "div", { className: "tbp-aprons" });
    Object.assign(this, { actions, aprons: [], frames: 0, inSight: true });
    new IntersectionObserver((entries) => {
      this.inSight = entries.at(-1).isIntersecting;
      this.requestFrame();
    }).observe(this.root);
  }

  show({ sides, height, ...options }) {
    this.root.style.setProperty("--columns", sides.length);
    this.root.style.setProperty("--height", height);
    while (this.aprons.length > sides.length) this.aprons.pop().root.remove();
    while (this.aprons.length < sides.length) this.aprons.push(new Apron(this.root, this.actions));
    for (const [at, side] of sides.entries())
      this.aprons[at].show(side, { ...options, alone: sides.length === 1 });
    this.requestFrame();
  }

  // The clock's minute comes in jerks. `speed` is in minutes a second, and 0 while it stands.
  follow({ minute, speed }) {
    if (minute !== this.clock?.minute || speed !== this.clock.speed) {
      this.clock = { minute, speed, since: performance.now() };
    }
    this.requestFrame();
  }

  // Shows a time as it is. A clock that runs in this browser needs no smoothing.
  set(time, minute = Math.floor(time)) {
    this.time = time;
    for (const apron of this.aprons) apron.paint(time, minute);
    Object.assign(this.root.dataset, { time: time.toFixed(3), frames: ++this.frames });
  }

  requestFrame() {
    if (this.frameRequest || !this.clock) return;
    this.last = performance.now();
    this.frameRequest = requestAnimationFrame(() => this.frame());
  }

  frame() {
    const now = performance.now();
    const seconds = Math.min(0.25, (now - this.last) / 1000);
    const { minute, speed, since } = this.clock;
    // In play it runs on towards the next minute, but waits for a clock that has stalled.
    const ahead = Math.min((speed * (now - since)) / 1000, Math.max(1, speed / 2));
    const behind = minute + ahead - (this.time ?? Infinity);
    const still = !this.inSight || prefersReducedMotion();
    if (
      still ||
      Math.abs(behind) > LONGEST_GLIDE_MINUTES + speed ||
      (!speed && Math.abs(behind) < 0.01)
    ) {
      this.time = minute;
    } else if (speed) {
      this.time +=
        seconds * Math.max(0, speed * clamp(1 + (3 * behind) / Math.max(1, speed), 0, 3));
    } else {
      this.time += behind * (1 - Math.exp(-14 * seconds));
    }
    this.set(this.time, minute);
    this.frameRequest = 0;
    if (this.root.isConnected && !still && (speed || this.time !== minute)) this.requestFrame();
    this.last = now;
  }
}
