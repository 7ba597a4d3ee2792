// This is a small grid of text fields. It owns what is typed in it, and sends that to the server.

import { add, addButton, setText } from "../drawing/dom.js";
import { asComponent, randomId } from "./component.js";

const ROWS_AT_FIRST = 200;
const PAUSE_MS = 600;

class Grid {
  constructor(parent) {
    this.root = add(parent, "div", { className: "tbp-grid" });
    this.root.addEventListener("focusout", () => this.send());
    this.most = ROWS_AT_FIRST;
  }

  update(data) {
    const ids = (grid) => JSON.stringify([grid.columns, grid.grows || grid.rows.map((r) => r.id)]);
    const fresh = !this.data || ids(data) !== ids(this.data);
    this.data = data;
    this.about = new Map(data.rows.map((row) => [row.id, row]));
    const typed = new Map(this.rows?.map((row) => [row.id, row]));
    if (!(this.rows && data.grows)) {
      this.rows = data.rows.map(({ id, cells }) => typed.get(id) ?? { id, cells: { ...cells } });
    }
    this.sent ??= JSON.stringify(this.filled());
    if (fresh) this.build();
    this.mark();
  }

  // A row that was once typed in stays until it is removed, so that retyping a name loses nothing.
  filled() {
    return this.rows.filter((row) => !row.added || Object.keys(row.cells).length);
  }

  send() {
    clearTimeout(this.timer);
    const now = JSON.stringify(this.filled());
    if (now === this.sent) return;
    this.sent = now;
    this.setState("typed", JSON.parse(now));
  }

  build() {
    const focused = this.fields?.find((field) => field.input === document.activeElement);
    const top = this.root.scrollTop;
    this.root.replaceChildren();
    [this.fields, this.labels] = [[], []];
    const table = add(this.root, "table", { ariaLabel: this.data.title });
    if (this.data.columns.some((column) => column.name)) {
      const head = add(add(table, "thead"), "tr");
      if (!this.data.grows) add(head, "td");
      for (const { name, wide } of this.data.columns) {
        add(head, "th", { textContent: name, title: name, className: wide ? "wide" : "" });
      }
      add(head, "td");
    }
    this.body = add(table, "tbody");
    for (const row of this.rows.slice(0, this.most)) this.addRow(row);
    if (this.rows.length > this.most) {
      addButton(this.root, "Show all rows", () => this.showAll(), { className: "more" });
    } else this.offerRow();
    this.root.scrollTop = top;
    if (focused) this.focus(focused.row, focused.column.id);
  }

  showAll() {
    this.most = Infinity;
    this.build();
    this.mark();
  }

  addRow(row) {
    const line = add(this.body, "tr");
    const label = this.data.grows ? null : add(line, "th", { scope: "row" });
    for (const column of this.data.columns) {
      const cell = add(line, "td", { className: column.wide ? "wide" : "" });
      const input = add(cell, "input", { value: row.cells[column.id] ?? "", maxLength: 2000 });
      const field = { row, column, input };
      Object.assign(input, { autocomplete: "off", spellcheck: false });
      input.oninput = () => this.onInput(field);
      input.onkeydown = (event) => this.onKey(event, field);
      input.onpaste = (event) => this.onPaste(event, field);
      this.fields.push(field);
    }
    const end = add(line, "td", { className: "end" });
    if (label) this.labels.push({ row, label, tag: add(end, "span") });
    else
      addButton(end, "×", () => this.remove(row), { ariaLabel: "Remove this row", tabIndex: -1 });
  }

  // A grid that grows always ends in an empty row.
  offerRow() {
    const last = this.rows.at(-1);
    if (!this.data.grows || this.rows.length > this.most) return;
    if (last && !this.filled().includes(last)) return;
    this.rows.push({ id: randomId(), cells: {}, added: true });
    this.most += 1;
    this.addRow(this.rows.at(-1));
  }

  // Shows what the server says of each cell, without touching what is typed.
  mark() {
    for (const { row, column, input } of this.fields) {
      const about = this.about.get(row.id) ?? {};
      const [hint, basis = ""] = about.hints?.[column.id] ?? [];
      const example = row === this.rows.at(-1) && this.data.grows ? column.example : "";
      const name = about.label || row.cells[this.data.columns[0].id] || "new row";
      input.placeholder = hint ?? (example || column.empty);
      input.title = input.dataset.basis = input.value ? "" : basis;
      input.ariaLabel = [this.data.title, name, column.name].filter(Boolean).join(", ");
      input.ariaInvalid = String(about.faults?.includes(column.id) ?? false);
    }
    for (const { row, label, tag } of this.labels) {
      const about = this.about.get(row.id);
      setText(label, about.label);
      label.title = about.help;
      setText(tag, about.tag);
      tag.className = about.tag;
    }
  }

  onInput({ row, column, input }) {
    if (input.value === " ") input.value = "";
    row.cells[column.id] = input.value;
    this.offerRow();
    this.mark();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send(), PAUSE_MS);
  }

  // In a new row of a single column, a comma starts the next, as people list names that way.
  isList(row) {
    return row.added && this.data.columns.length === 1;
  }

  onKey(event, { row, column }) {
    const listing = this.isList(row) && [",", ";"].includes(event.key);
    const step = listing ? 1 : { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || event.isComposing) return;
    event.preventDefault();
    const next = this.rows[this.rows.indexOf(row) + step];
    const isNew = event.key === "Enter" && next && !this.filled().includes(next);
    this.focus(next, (isNew ? this.data.columns[0] : column).id);
    this.send();
  }

  // Cells that were copied from a spreadsheet fill the grid from this one on.
  onPaste(event, { row, column }) {
    let text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (this.isList(row)) text = text.replace(/[,;\t]/g, "\n");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const columns = this.data.columns.slice(this.data.columns.findIndex((c) => c.id === column.id));
    let lines = text.split(/\r\n?|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    let targets = columns;
    // Copied headings say which column is which.
    const named = lines[0].map((cell) =>
      columns.find((c) => c.name.toLowerCase() === cell.toLowerCase()),
    );
    if (named.slice(1).some(Boolean))
      [targets, lines] = [[named[0] ?? column, ...named.slice(1)], lines.slice(1)];
    const first = this.rows.indexOf(row);
    lines.forEach((cells, down) => {
      if (this.data.grows) this.rows[first + down] ??= { id: randomId(), cells: {}, added: true };
      const target = this.rows[first + down];
      cells.forEach((cell, across) => {
        if (target && targets[across]) target.cells[targets[across].id] = cell;
      });
    });
    this.showAll();
    this.send();
  }

  remove(row) {
    this.rows.splice(this.rows.indexOf(row), 1);
    this.build();
    this.mark();
    this.send();
  }

  focus(row, id) {
    this.fields.find((field) => field.row === row && field.column.id === id)?.input.focus();
  }
}

export default asComponent(Grid);
