// This keeps the view in the page's address. Streamlit's own way adds a history entry each time.

import { asComponent } from "./component.js";

// Safari refuses to change the address more than a few times a second.
const LEAST_GAP_MS = 350;

class Address {
  writtenAt = -Infinity;

  update(data) {
    // A story or a day takes the place of the review, which may have been scrolled far down.
    const subject = `${data.parts.find} ${data.parts.period}`;
    if (subject !== (this.subject ?? subject)) {
      this.root.closest("[data-testid=stMain]")?.scrollTo({ top: 0 });
    }
    this.subject = subject;
    clearTimeout(this.timer);
    const wait = this.writtenAt + LEAST_GAP_MS - performance.now();
    const write = () => {
      const query = `?${new URLSearchParams(data.parts)}`.replaceAll("%3A", ":");
      if (!this.root.isConnected || query === location.search) return;
      history.replaceState(history.state, "", query);
      this.writtenAt = performance.now();
    };
    if (wait > 0 && data.playing) this.timer = setTimeout(write, wait);
    else write();
  }
}

export default asComponent(Address);
