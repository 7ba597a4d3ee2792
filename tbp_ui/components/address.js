// This keeps the view in the page's address, and makes that address the one that the server hears.
// Streamlit's own way adds a history entry at every change.

import { asComponent } from "./component.js";
import { forgetWidgets, runAfterEveryReconnect, sendWithEveryRun } from "./streamlit_patches.js";

// Safari throws after 100 changes of the address in 10 seconds. These allow 10 + 40.
const BURST = 10;
const GAP_MS = 250;
const RETRY_MS = 2000;

const asQuery = (parts) => `?${new URLSearchParams(parts)}`.replaceAll("%3A", ":");

class Address {
  constructor() {
    this.push = history.pushState.bind(history);
    history.pushState = (_state, _title, url) => this.turnPage(new URL(url, location.href));
    addEventListener("popstate", () => this.revisit(), true);
    sendWithEveryRun(() => this.currentQuery());
    runAfterEveryReconnect();
  }

  // `wanted` is the query that has yet to be written, and `isNew` asks for a history entry for it.
  wanted = null;
  isNew = false;
  freeAt = 0;

  show(data) {
    // After Back or Forward, an answer that was on its way is of the place that was left.
    if (data.view === this.leftView && performance.now() < window.tbpLeavingUntil) return;
    if (data.subject !== (this.subject ?? data.subject)) {
      document.querySelector("[data-testid=stMain]")?.scrollTo({ top: 0 });
      this.write();
      this.isNew = true;
    }
    Object.assign(this, { data, subject: data.subject, wanted: asQuery(data.parts) });
    this.writeIn(this.isNew ? 0 : this.freeAt - BURST * GAP_MS - performance.now());
  }

  writeIn(milliseconds) {
    clearTimeout(this.timer);
    if (milliseconds > 0) this.timer = setTimeout(() => this.write(), milliseconds);
    else this.write();
  }

  write() {
    if (this.wanted !== null && this.wanted !== (location.search || "?")) {
      this.freeAt = Math.max(this.freeAt, performance.now()) + GAP_MS;
      try {
        if (this.isNew) this.push({}, "", this.wanted);
        else history.replaceState(history.state, "", this.wanted);
      } catch {
        return this.writeIn(RETRY_MS);
      }
    }
    this.dropWanted();
  }

  dropWanted() {
    Object.assign(this, { wanted: null, isNew: false });
  }

  // Streamlit also adds an entry for the page that it leaves, so Back would need two presses.
  turnPage(url) {
    if (url.pathname === location.pathname) return;
    this.write();
    this.subject = null;
    url.search ||= this.wanted ?? location.search; // a reload may come before the page is drawn
    this.dropWanted();
    try {
      this.push({}, "", url);
    } catch {
      location.assign(url);
    }
  }

  revisit() {
    Object.assign(this, { subject: null, leftView: this.data?.view });
    this.dropWanted();
    forgetWidgets();
  }

  currentQuery() {
    const query = new URLSearchParams(this.wanted ?? location.search);
    for (const [key, text] of Object.entries(this.data?.unseen ?? {})) query.set(key, text);
    return query.toString();
  }
}

// Each page has its own component, but there is one address.
export default asComponent(
  class {
    update(data) {
      window.tbpAddress ??= new Address();
      window.tbpAddress.show(data);
    }
  },
);
