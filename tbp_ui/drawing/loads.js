// This draws the areas' load against their bands, as SVG. A step must repaint within a frame or
// two, and a saved report must draw it without a library.

import { add } from "./dom.js";
import { Figure } from "./figure.js";
import { clamp, counted, hhmm, rounded, sum } from "./numbers.js";

// Each level has plain words for the axis, and the paper's name, which the legend and its tip give.
const LEVELS = [
  ["busy", "des"],
  ["capacity", "tech"],
  ["long queue", "queue1"],
  ["jam", "queue2"],
];
const ROW_GAP = 9;
const LABEL_PIXELS = 12;

function addSvg(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text) node.textContent = text;
  return parent.appendChild(node);
}

function addRect(parent, [left, right], [top, bottom], attributes) {
  const box = { x: left, width: right - left, y: top, height: bottom - top };
  addSvg(parent, "rect", { ...box, ...attributes });
}

// Rounds coarsely, so that the axis holds still while the bars move a little.
function roundUp(value) {
  const grain = (10 ** Math.floor(Math.log10(value)) / 20) * (value < 170 ? 1 : 8);
  return grain * Math.ceil(value / grain);
}

const PARTS = ["locked", "planned", "picked", "carried"];
const workOf = (row, step) => sum(PARTS.map((part) => row[part]?.[step] ?? 0));

// A chart shows one area, under one policy or in two rows under two.
class LoadChart extends Figure {
  constructor(parent, setZoom) {
    super(parent, () => setZoom(null));
    this.svg = addSvg(this.plot, "svg", { class: "main-svg" });
    this.tip = add(this.box, "div", { className: "hovertext", hidden: true });
    this.zoomBox = add(this.plot, "div", { className: "zooming", hidden: true });
    const { plot } = this;
    plot.ondblclick = () => setZoom(null);
    plot.onpointerleave = (event) => event.pointerType === "mouse" && this.movePointer(null);
    plot.onpointerdown = (event) => {
      this.movePointer(event);
      if (event.pointerType !== "mouse") return;
      this.dragFrom = this.pointer.x;
      plot.setPointerCapture(event.pointerId);
    };
    plot.onpointermove = (event) => this.movePointer(event);
    plot.onpointerup = plot.onpointercancel = () => {
      const ends = [this.dragFrom, this.pointer?.x].sort((a, b) => a - b);
      this.dragFrom = undefined;
      this.zoomBox.hidden = true;
      if (ends[1] - ends[0] > 10) setZoom(ends.map((x) => this.minuteAt(x)));
    };
  }

  minuteAt(x) {
    const { left, right, start, end } = this.frame;
    return start + (clamp(x - left, 0, right - left) / (right - left)) * (end - start);
  }

  movePointer(event) {
    const { left, top } = this.plot.getBoundingClientRect();
    this.pointer = event && { x: event.clientX - left, y: event.clientY - top };
    if (this.dragFrom !== undefined && event) {
      const [from, to] = [this.dragFrom, this.pointer.x].sort((a, b) => a - b);
      Object.assign(this.zoomBox.style, { left: `${from}px`, width: `${to - from}px` });
      this.zoomBox.hidden = false;
    }
    this.showTip();
  }

  showTip() {
    this.tip.hidden = true;
    if (!(this.pointer?.x >= this.frame?.left) || this.dragFrom !== undefined) return;
    const { data, chart, width, bottom } = this.frame;
    const step = Math.floor((this.minuteAt(this.pointer.x) - data.first) / data.step);
    const at = Math.floor((this.pointer.y / bottom) * chart.rows.length);
    const row = chart.rows[clamp(at, 0, chart.rows.length - 1)];
    if (row.capacity[step] === undefined) return;
    const [work, capacity] = [workOf(row, step), row.capacity[step]];
    const start = data.first + step * data.step;
    const share = capacity
      ? `${rounded((100 * work) / capacity)}% of ${rounded(capacity)}`
      : "closed";
    this.tip.replaceChildren();
    const heading = `${hhmm(start)}–${hhmm(start + data.step)}: ${counted(work, "bag")}, ${share}`;
    add(this.tip, "b", { textContent: heading });
    for (const line of row.notes?.[step] ?? []) add(this.tip, "div", { textContent: line });
    const onLeft = this.pointer.x < width / 2;
    this.tip.style.left = onLeft ? `${this.pointer.x + 16}px` : "auto";
    this.tip.style.right = onLeft ? "auto" : `${width - this.pointer.x + 16}px`;
    this.tip.hidden = false;
  }

  paint(data, chart, { width, height }, zoom) {
    this.caption(chart);
    this.reset.hidden = !zoom;
    const steps = chart.rows[0].capacity.length;
    const [start, end] = zoom ?? [data.first, data.first + steps * data.step];
    const [left, right] = [data.percent ? 86 : 56, width - (chart.rows.length > 1 ? 18 : 8)];
    const bottom = height - 20;
    this.frame = { data, chart, left, right, start, end, width, bottom };
    const x = (minute) =>
      left + (clamp(minute, start, end) - start) * ((right - left) / (end - start));
    const unit = (row, step) => (data.percent ? row.capacity[step] && 100 / row.capacity[step] : 1);
    const level = (row, at, step) => chart.levels[at] * (data.percent ? 100 : row.capacity[step]);
    let [highest, tallest] = [0, 0];
    for (const row of chart.rows) {
      for (let step = 0; step < steps; step++) {
        const most = Math.max(workOf(row, step), row.high?.[step] ?? 0);
        highest = Math.max(highest, level(row, 3, step));
        tallest = Math.max(tallest, most * unit(row, step));
      }
    }
    const top = roundUp(Math.max(1.15 * highest, Math.min(1.04 * tallest, data.ceiling ?? 1e9), 1));
    const picture = document.createDocumentFragment();
    const tall = (bottom - 4 + ROW_GAP) / chart.rows.length - ROW_GAP;
    chart.rows.forEach((row, at) => {
      const floor = 4 + at * (tall + ROW_GAP) + tall;
      const y = (value) => floor - (tall * Math.min(value, top)) / top;
      const axes = { parent: addSvg(picture, "g"), x, y, top, tall, floor, unit, level };
      this.drawBands(axes, row);
      this.drawBars(axes, row);
      this.drawScale(axes, row);
    });
    this.drawTimes(picture, x);
    this.svg.replaceChildren(picture);
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.plot.dataset.range = `${hhmm(start)}–${hhmm(end)}`;
    this.showTip();
  }

  // The levels follow the staffing, so a band is a box for each stretch of one capacity.
  drawBands({ parent, x, y, top, tall, floor, level }, row) {
    const { data } = this.frame;
    for (let from = 0, to = 1; from < row.capacity.length; from = to++) {
      while (to < row.capacity.length && level(row, 1, to) === level(row, 1, from)) to++;
      const [west, east] = [from, to].map((step) => x(data.first + step * data.step));
      const edges = [0, 1, 2, 3].map((at) => y(level(row, at, from)));
      edges.push(y(edges[1] < floor ? top : 0));
      data.bands.forEach((fill, at) => {
        addRect(parent, [west, east], [edges[at + 1], edges[at]], { fill });
      });
      addSvg(parent, "line", { class: "rule", x1: west, x2: east, y1: edges[1], y2: edges[1] });
    }
    for (const [west, east] of row.closures.map((ends) => ends.map(x))) {
      addRect(parent, [west, east], [floor - tall, floor], { class: "closed" });
      const middle = { x: (west + east) / 2, y: floor - tall / 2, "text-anchor": "middle" };
      if (east - west > 45) addSvg(parent, "text", middle, "closed");
    }
  }

  drawBars({ parent, x, y, unit }, row) {
    const { data } = this.frame;
    const bars = addSvg(parent, "g", { class: "bars" });
    const gap = row.capacity.length < 60 ? 0.06 : 0;
    row.capacity.forEach((_, step) => {
      const [west, east] = [step + gap, step + 1 - gap].map((s) => x(data.first + s * data.step));
      if (east <= west) return;
      let base = 0;
      PARTS.forEach((part, at) => {
        const size = (row[part]?.[step] ?? 0) * unit(row, step);
        const paint = { class: `point ${part}`, fill: row.colours[at] };
        if (size > 0.05) addRect(bars, [west, east], [y(base + size), y(base)], paint);
        base += size;
      });
      const [low, high] = [row.low, row.high].map((ends) => (ends?.[step] ?? 0) * unit(row, step));
      const line = { x1: (west + east) / 2, x2: (west + east) / 2, y1: y(low), y2: y(high) };
      if (high - low > 0.5) addSvg(parent, "line", { ...line, class: "whisker" });
    });
  }

  drawScale({ parent, y, top, tall, floor }, row) {
    const { data, chart, left, right } = this.frame;
    let ticks = [1, 0, 3, 2].map((at) => [100 * chart.levels[at], ...LEVELS[at]]);
    if (top > 140 * chart.levels[3]) ticks.push([0.95 * top, ""]);
    ticks = ticks.map(([value, words, term]) => [value, `${words} ${rounded(value)}%`, term]);
    if (!data.percent) {
      const power = 10 ** Math.floor(Math.log10(Math.max(1, top / 4)));
      const gap = power * [1, 2, 5, 10].find((times) => top / (power * times) <= 4);
      const most = Math.floor((0.97 * top) / gap);
      ticks = Array.from({ length: most + 1 }, (_, at) => (most - at) * gap);
      ticks = ticks.map((value, at) => [value, rounded(value) + (at ? "" : " bags")]);
    }
    const taken = [];
    for (const [value, text, term] of ticks) {
      if (taken.some((other) => Math.abs(other - y(value)) < LABEL_PIXELS)) continue;
      taken.push(y(value));
      const place = { x: left - 3, y: y(value) + 4, "text-anchor": "end" };
      const tick = addSvg(parent, "text", place, text);
      const meaning = term && window.tbpTerms?.meaningOf(term);
      if (meaning) tick.dataset.tip = meaning;
    }
    if (chart.rows.length === 1) return;
    const transform = `translate(${right + 4} ${floor - tall / 2}) rotate(90)`;
    const label = addSvg(parent, "text", { transform, class: "policy" }, row.label);
    label.style.setProperty("--own", row.colours[0]);
  }

  drawTimes(parent, x) {
    const { data, left, right, start, end, bottom } = this.frame;
    const most = clamp((right - left) / 48, 2, 6);
    const gap =
      [1, 5, 15, 30, 60, 120, 180, 240, 360].find((g) => (end - start) / g <= most) ?? 720;
    addSvg(parent, "line", { class: "rule", x1: left, x2: right, y1: bottom, y2: bottom });
    for (let minute = Math.ceil(start / gap) * gap; minute <= end; minute += gap) {
      const at = x(minute);
      addSvg(parent, "line", { class: "rule", x1: at, x2: at, y1: bottom, y2: bottom + 3 });
      const place = { x: Math.min(at, right - 8), y: bottom + 15, "text-anchor": "middle" };
      addSvg(parent, "text", place, hhmm(minute));
    }
    if (data.now < start || data.now > end) return;
    addSvg(parent, "line", { class: "now", x1: x(data.now), x2: x(data.now), y1: 4, y2: bottom });
  }
}

// The grid holds all areas' charts, which zoom together.
export class LoadGrid {
  constructor(parent) {
    this.root = add(parent, "div", { className: "tbp-charts tbp-loads" });
    this.charts = [];
    this.zoom = null;
    new ResizeObserver(() => this.paint()).observe(this.root);
  }

  show(data) {
    if (data.view !== this.data?.view) this.zoom = null;
    this.data = data;
    this.root.style.setProperty("--columns", data.columns);
    this.root.style.setProperty("--height", data.height);
    while (this.charts.length > data.charts.length) this.charts.pop().box.remove();
    while (this.charts.length < data.charts.length) {
      const chart = new LoadChart(this.root, (zoom) => {
        this.zoom = zoom;
        this.paint();
      });
      this.charts.push(chart);
    }
    this.paint();
  }

  paint() {
    const { data } = this;
    // Measure everything before painting anything, or each chart forces a layout of its own.
    const sizes = this.charts.map(({ plot }) => plot.getBoundingClientRect());
    if (!data || !sizes[0]?.width) return;
    const [{ width, height }] = sizes;
    const signature = JSON.stringify([
      data.now,
      data.charts,
      data.percent,
      width,
      height,
      this.zoom,
    ]);
    if (signature === this.signature) return;
    this.signature = signature;
    for (const [at, chart] of this.charts.entries())
      chart.paint(data, data.charts[at], sizes[at], this.zoom);
    this.root.dataset.painted = hhmm(data.now);
  }
}
