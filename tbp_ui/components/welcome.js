// This greets a browser's first visit, until it is closed or a way in is taken.

import { add, addButton } from "../drawing/dom.js";
import { asComponent } from "./component.js";

const KEY = "tbp-welcome";

// The tab that was greeted first keeps the greeting through a reload. Later visits have none.
function isFirstVisit() {
  try {
    if (!localStorage.getItem(KEY)) sessionStorage.setItem(KEY, "shown");
    localStorage.setItem(KEY, "seen");
    return Boolean(sessionStorage.getItem(KEY));
  } catch {
    return false; // without storage, every visit would be the first
  }
}

class Welcome {
  constructor(parent) {
    this.root = add(parent, "section", { className: "tbp-welcome", ariaLabel: "Welcome" });
    this.root.hidden = !isFirstVisit();
  }

  update({ sentence, ways }) {
    if (this.root.hasChildNodes()) return;
    add(this.root, "p", { textContent: sentence });
    const row = add(this.root, "div");
    for (const [who, pages] of ways) {
      const way = add(row, "span");
      add(way, "b", { textContent: who });
      for (const [page, label] of pages) {
        addButton(way, label, () => {
          sessionStorage.removeItem(KEY);
          this.trigger("go", page);
        });
      }
    }
    addButton(row, "Got it", () => this.close(), { className: "close" });
  }

  close() {
    sessionStorage.removeItem(KEY);
    this.root.hidden = true;
  }
}

export default asComponent(Welcome);
