// The areas' load against their bands, as SVG. A step must repaint within a frame or two, and a
// saved report must draw it without a library.

const LEVEL_NAMES = ["des", "tech", "queue1", "queue2"];
const ROW_GAP = 9;
const LABEL_PIXELS = 12;

function drawn(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text) node.textContent = text;
  return parent.appendChild(node);
}

// Coarsely, so that the axis holds still while the bars move a little.
function roundUp(value) {
  const grain = (10 ** Math.floor(Math.log10(value)) / 20) * (value < 170 ? 1 : 8);
  return grain * Math.ceil(value / grain);
}

const PARTS = ["locked", "planned", "picked", "carried"];
const workOf = (row, step) => PARTS.reduce((sum, part) => sum + (row[part]?.[step] ?? 0), 0);

// One area, under one policy or in two rows under two.
class LoadChart {
  constructor(parent, setZoom) {
    this.box = add(parent, "figure");
    const head = add(this.box, "figcaption");
    this.title = add(head, "strong");
    this.note = add(head, "span");
    this.reset = add(head, "button", { textContent: "Reset zoom", hidden: true });
    this.reset.onclick = () => setZoom(null);
    this.plot = add(this.box, "div", { className: "plot", role: "img" });
    this.svg = drawn(this.plot, "svg", { class: "main-svg" });
    this.tip = add(this.box, "div", { className: "hovertext", hidden: true });
    this.band = add(this.plot, "div", { className: "zooming", hidden: true });
    const { plot } = this;
    plot.ondblclick = () => setZoom(null);
    plot.onpointerleave = (event) => event.pointerType === "mouse" && this.point(null);
    plot.onpointerdown = (event) => {
      this.point(event);
      if (event.pointerType !== "mouse") return;
      this.dragFrom = this.pointer.x;
      plot.setPointerCapture(event.pointerId);
    };
    plot.onpointermove = (event) => this.point(event);
    plot.onpointerup = plot.onpointercancel = () => {
      const ends = [this.dragFrom, this.pointer?.x].sort((a, b) => a - b);
      this.dragFrom = undefined;
      this.band.hidden = true;
      if (ends[1] - ends[0] > 10) setZoom(ends.map((x) => this.minuteAt(x)));
    };
  }

  minuteAt(x) {
    const { left, right, start, end } = this.frame;
    return start + (clamp(x - left, 0, right - left) / (right - left)) * (end - start);
  }

  point(event) {
    const { left, top } = this.plot.getBoundingClientRect();
    this.pointer = event && { x: event.clientX - left, y: event.clientY - top };
    if (this.dragFrom !== undefined && event) {
      const [from, to] = [this.dragFrom, this.pointer.x].sort((a, b) => a - b);
      Object.assign(this.band.style, { left: `${from}px`, width: `${to - from}px` });
      this.band.hidden = false;
    }
    this.describe();
  }

  describe() {
    this.tip.hidden = true;
    if (!(this.pointer?.x >= this.frame?.left) || this.dragFrom !== undefined) return;
    const { data, chart, width, bottom } = this.frame;
    const step = Math.floor((this.minuteAt(this.pointer.x) - data.first) / data.step);
    const at = Math.floor((this.pointer.y / bottom) * chart.rows.length);
    const row = chart.rows[clamp(at, 0, chart.rows.length - 1)];
    if (row.capacity[step] === undefined) return;
    const [work, room, start] = [
      workOf(row, step),
      row.capacity[step],
      data.first + step * data.step,
    ];
    const share = room ? `${whole((100 * work) / room)}% of ${whole(room)}` : "closed";
    this.tip.replaceChildren();
    const heading = `${hhmm(start)}–${hhmm(start + data.step)}: ${whole(work)} bags, ${share}`;
    add(this.tip, "b", { textContent: heading });
    for (const line of row.notes?.[step] ?? []) add(this.tip, "div", { textContent: line });
    const onLeft = this.pointer.x < width / 2;
    this.tip.style.left = onLeft ? `${this.pointer.x + 16}px` : "auto";
    this.tip.style.right = onLeft ? "auto" : `${width - this.pointer.x + 16}px`;
    this.tip.hidden = false;
  }

  paint(data, chart, { width, height }, zoom) {
    setText(this.title, chart.title);
    setText(this.note, chart.note);
    Object.assign(this.note, { title: chart.note }).dataset.tone = chart.tone;
    this.plot.ariaLabel = `${chart.title}: ${chart.note}`;
    this.reset.hidden = !zoom;
    const steps = chart.rows[0].capacity.length;
    const [start, end] = zoom ?? [data.first, data.first + steps * data.step];
    const [left, right] = [data.percent ? 76 : 56, width - (chart.rows.length > 1 ? 18 : 8)];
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
      const pen = { parent: drawn(picture, "g"), x, y, top, tall, floor, unit, level };
      this.drawBands(pen, row);
      this.drawBars(pen, row);
      this.drawScale(pen, row);
    });
    this.drawTimes(picture, x);
    this.svg.replaceChildren(picture);
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.plot.dataset.range = `${hhmm(start)}–${hhmm(end)}`;
    this.describe();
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
        const box = {
          x: west,
          width: east - west,
          y: edges[at + 1],
          height: edges[at] - edges[at + 1],
        };
        drawn(parent, "rect", { ...box, fill });
      });
      drawn(parent, "line", { class: "rule", x1: west, x2: east, y1: edges[1], y2: edges[1] });
    }
    for (const [west, east] of row.closures.map((ends) => ends.map(x))) {
      drawn(parent, "rect", {
        class: "closed",
        x: west,
        width: east - west,
        y: floor - tall,
        height: tall,
      });
      const middle = { x: (west + east) / 2, y: floor - tall / 2, "text-anchor": "middle" };
      if (east - west > 45) drawn(parent, "text", middle, "closed");
    }
  }

  drawBars({ parent, x, y, unit }, row) {
    const { data } = this.frame;
    const bars = drawn(parent, "g", { class: "bars" });
    const gap = row.capacity.length < 60 ? 0.06 : 0;
    row.capacity.forEach((_, step) => {
      const [west, east] = [step + gap, step + 1 - gap].map((s) => x(data.first + s * data.step));
      if (east <= west) return;
      let base = 0;
      PARTS.forEach((part, at) => {
        const size = (row[part]?.[step] ?? 0) * unit(row, step);
        const box = {
          x: west,
          width: east - west,
          y: y(base + size),
          height: y(base) - y(base + size),
        };
        if (size > 0.05)
          drawn(bars, "rect", { ...box, class: `point ${part}`, fill: row.colours[at] });
        base += size;
      });
      const [low, high] = [row.low, row.high].map((ends) => (ends?.[step] ?? 0) * unit(row, step));
      const line = { x1: (west + east) / 2, x2: (west + east) / 2, y1: y(low), y2: y(high) };
      if (high - low > 0.5) drawn(parent, "line", { ...line, class: "whisker" });
    });
  }

  drawScale({ parent, y, top, tall, floor }, row) {
    const { data, chart, left, right } = this.frame;
    let ticks = [1, 0, 3, 2].map((at) => [100 * chart.levels[at], `${LEVEL_NAMES[at]} `]);
    if (top > 140 * chart.levels[3]) ticks.push([0.95 * top, ""]);
    ticks = ticks.map(([value, name]) => [value, `${name}${whole(value)}%`]);
    if (!data.percent) {
      const power = 10 ** Math.floor(Math.log10(Math.max(1, top / 4)));
      const gap = power * [1, 2, 5, 10].find((times) => top / (power * times) <= 4);
      const most = Math.floor((0.97 * top) / gap);
      ticks = Array.from({ length: most + 1 }, (_, at) => (most - at) * gap);
      ticks = ticks.map((value, at) => [value, whole(value) + (at ? "" : " bags")]);
    }
    const taken = [];
    for (const [value, text] of ticks) {
      if (taken.some((other) => Math.abs(other - y(value)) < LABEL_PIXELS)) continue;
      taken.push(y(value));
      const tick = drawn(
        parent,
        "text",
        { x: left - 3, y: y(value) + 4, "text-anchor": "end" },
        text,
      );
      const meaning = window.tbpTerms?.meaningOf(text);
      if (meaning) tick.dataset.tip = meaning;
    }
    if (chart.rows.length === 1) return;
    const transform = `translate(${right + 4} ${floor - tall / 2}) rotate(90)`;
    const label = drawn(parent, "text", { transform, class: "policy" }, row.label);
    label.style.setProperty("--own", row.colours[0]);
  }

  drawTimes(parent, x) {
    const { data, left, right, start, end, bottom } = this.frame;
    const most = clamp((right - left) / 48, 2, 6);
    const gap =
      [1, 5, 15, 30, 60, 120, 180, 240, 360].find((g) => (end - start) / g <= most) ?? 720;
    drawn(parent, "line", { class: "rule", x1: left, x2: right, y1: bottom, y2: bottom });
    for (let minute = Math.ceil(start / gap) * gap; minute <= end; minute += gap) {
      const at = x(minute);
      drawn(parent, "line", { class: "rule", x1: at, x2: at, y1: bottom, y2: bottom + 3 });
      const place = { x: Math.min(at, right - 8), y: bottom + 15, "text-anchor": "middle" };
      drawn(parent, "text", place, hhmm(minute));
    }
    if (data.now < start || data.now > end) return;
    drawn(parent, "line", { class: "now", x1: x(data.now), x2: x(data.now), y1: 4, y2: bottom });
  }
}

// All areas' charts. They zoom together.
// biome-ignore lint/correctness/noUnusedVariables: the pages and the report use it.
class LoadGrid {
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
    const look = JSON.stringify([
      data.now,
      data.charts,
      data.percent,
      sizes[0].width,
      sizes[0].height,
      this.zoom,
    ]);
    if (look === this.look) return;
    this.look = look;
    for (const [at, chart] of this.charts.entries())
      chart.paint(data, data.charts[at], sizes[at], this.zoom);
    this.root.dataset.painted = hhmm(data.now);
  }
}
