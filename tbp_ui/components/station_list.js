// The desk lists its flights here: a line a flight or trip, and on it a button an area.

import { add, addButton } from "../drawing/dom.js";

const HOVER_MS = 120;

export class FlightList {
  constructor(parent, station) {
    this.station = station;
    this.root = add(parent, "div", { className: "list" });
    // On its way to Undo the mouse crosses other lines, and must not leave one of them picked.
    this.root.onpointerleave = (event) => {
      if (event.pointerType === "mouse") station.pointAt(station.picked, null);
    };
    this.lines = new Map();
  }

  draw() {
    const { data, expanded } = this.station;
    const rows = this.station.rows();
    const signature = JSON.stringify([rows, data.areas, [...expanded]]);
    if (signature === this.signature) return this.markCursor();
    this.signature = signature;
    const scrolled = this.root.scrollTop;
    this.root.style.setProperty("--areas", data.areas.length);
    this.root.replaceChildren();
    this.lines = new Map();
    this.drawHead(data.areas);
    for (const row of rows) this.drawRow(row);
    if (!rows.length) add(this.root, "p", { textContent: "No flight is due soon." });
    this.root.scrollTop = scrolled;
    this.markCursor();
  }

  drawHead(areas) {
    this.head = add(this.root, "div", { className: "line head" });
    const legend = add(this.head, "div", { className: "figures" });
    add(legend, "div", { textContent: "Above: the drive" });
    add(legend, "div", {
      textContent: "Below: bags at risk, ▲ if riskier",
      title: "The bags expected to miss their flights. ▲ marks more than at the safest area.",
    });
    areas.forEach((name, at) => {
      const cell = add(this.head, "span", { title: name });
      if (at < 9) add(cell, "kbd", { textContent: at + 1 });
      cell.append(name);
    });
  }

  drawRow(row) {
    const line = add(this.root, "div", { className: "line", role: "group", ariaLabel: row.name });
    line.classList.toggle("part", row.isPart);
    line.classList.toggle("waiting", row.waiting);
    line.classList.toggle("changed", Boolean(row.changed));
    this.lines.set(row.id, line);
    line.about = add(line, "div", { className: "about" });
    line.about.onmousedown = () => this.station.pointAt(row.id, null);
    const first = add(line.about, "div");
    add(first, "strong", { textContent: row.name, title: row.name });
    line.countdown = add(first, "span", { className: "countdown" });
    const second = add(line.about, "div");
    if (row.flag) add(second, "mark", { textContent: row.flag });
    add(second, "span", { className: "quiet", textContent: row.facts, title: row.facts });
    if (row.parts?.length) {
      const text = this.station.expanded.has(row.id) ? "hide trips" : `${row.trips.length} trips`;
      const toggle = () => this.station.toggleTrips(row);
      addButton(second, text, toggle, { className: "quiet", title: "T" });
    }
    line.options = row.options.map((option, area) => this.drawOption(line, row, option, area));
  }

  drawOption(line, row, option, area) {
    const { station } = this;
    const button = add(line, "button", {
      className: `option ${option.state}`,
      ariaPressed: option.state === "chosen",
      title: option.help,
    });
    add(button, "span", { textContent: option.drive });
    if (option.risk) {
      button.append(" ");
      const risk = add(button, "em", { textContent: `${option.tone ? "▲ " : ""}${option.risk}` });
      if (option.tone) risk.dataset.tone = option.tone;
    }
    const shown = [...button.children].map((part) => part.textContent).join(" ");
    button.ariaLabel = `${row.name} to ${station.data.areas[area]}: ${shown}`;
    // A redrawn list must not take the cursor from the keyboard, so only real movement counts.
    button.onpointermove = (event) => {
      if (event.pointerType === "mouse") station.pointAt(row.id, area, HOVER_MS);
    };
    // Unlike a click, this survives a redraw. A tap sends it too, and a swipe does not.
    button.onmousedown = (event) => event.button === 0 && this.press(row, area, event.detail);
    button.onclick = (event) => event.detail === 0 && station.confirm(row, area);
    return button;
  }

  press(row, area, clicks) {
    const { station } = this;
    // The list may have scrolled between the two halves of a double click.
    const strayed = clicks > 1 && row.id !== this.pressed;
    const previewed = station.cursor === row.id && station.preview === area;
    this.pressed = row.id;
    if (station.input === "touch" ? !previewed : strayed) station.pointAt(row.id, area);
    else station.confirm(row, area);
  }

  markCursor() {
    const { cursor, preview } = this.station;
    for (const [id, line] of this.lines) {
      line.classList.toggle("cursor", id === cursor);
      line.options.forEach((button, area) => {
        button.classList.toggle("preview", id === cursor && area === preview);
      });
    }
  }

  // Returns how far the list must scroll for a line to be whole.
  distanceTo(id) {
    const line = this.lines.get(id)?.getBoundingClientRect();
    if (!line) return 0;
    const above = line.top - this.head.getBoundingClientRect().bottom;
    const below = line.bottom - this.root.getBoundingClientRect().bottom;
    return above < -2 ? above : below > 2 ? below : 0;
  }

  reveal(id) {
    this.root.scrollTop += this.distanceTo(id);
  }
}
