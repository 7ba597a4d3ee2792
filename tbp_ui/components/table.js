// This table keeps its scroll position and its selected row while its rows come and go.

import { add, addButton, saveFile, setText } from "../drawing/dom.js";
import { asComponent } from "./component.js";

// A cell with more letters than this may wrap. A time, a name or a figure stays on one line.
const MOST_UNBROKEN = 14;

class Table {
  constructor(parent) {
    this.root = add(parent, "div", { className: "tbp-table" });
    this.scroller = add(this.root, "div", { className: "scroller", tabIndex: 0 });
    const table = add(this.scroller, "table");
    this.head = add(add(table, "thead"), "tr");
    this.body = add(table, "tbody");
    this.empty = add(this.scroller, "p", { className: "empty" });
    const foot = add(this.root, "div", { className: "foot" });
    this.note = add(foot, "span");
    addButton(foot, "Download CSV", () => this.download());
    this.rows = new Map();
  }

  update(data) {
    this.data = data;
    this.scroller.style.maxHeight = `${data.height}px`;
    if (this.note.textContent !== data.note) {
      this.note.replaceChildren();
      add(this.note, "span", { textContent: data.note });
    }
    const columns = JSON.stringify(data.columns);
    if (columns !== this.columns) {
      this.columns = columns;
      this.head.replaceChildren();
      this.body.replaceChildren();
      this.rows.clear();
      for (const { name, help, kind } of data.columns) {
        add(this.head, "th", { textContent: name, title: help, className: kind, scope: "col" });
      }
    }
    const ids = new Set(data.rows.map((row) => row.id));
    for (const [id, line] of this.rows) {
      if (ids.has(id)) continue;
      line.remove();
      this.rows.delete(id);
    }
    data.rows.forEach((row, at) => {
      const line = this.rows.get(row.id) ?? this.addRow(row.id);
      if (this.body.children[at] !== line) this.body.insertBefore(line, this.body.children[at]);
      for (const [column, text] of row.cells.entries()) {
        setText(line.cells[column], text);
        line.cells[column].classList.toggle("long", text.length > MOST_UNBROKEN);
      }
      line.dataset.tone = row.tone;
      if (data.pickable) line.ariaSelected = String(row.id === data.selected);
    });
    this.empty.hidden = data.rows.length > 0;
    setText(this.empty, data.empty);
  }

  addRow(id) {
    const line = document.createElement("tr");
    for (const { kind } of this.data.columns) add(line, "td", { className: kind });
    if (this.data.pickable) {
      line.tabIndex = 0;
      // On press, not on release: during play the row may have moved by then.
      line.onpointerdown = (event) => event.button === 0 && this.trigger("pick", id);
      line.onkeydown = (event) => event.key === "Enter" && this.trigger("pick", id);
    }
    this.rows.set(id, line);
    return line;
  }

  download() {
    // The mark makes Excel read the file as UTF-8.
    saveFile(this.data.file, "text/csv", `\ufeff${this.data.csv}`);
  }
}

export default asComponent(Table);
