// Terms explain themselves where they stand: on hover, on a tap, and from the keyboard.

import { add, setText } from "./dom.js";
import { clamp } from "./numbers.js";

const NO_TERMS = "button, a, label, select, summary, svg, script, style, [data-tip], [role=img]";
const TITLED = ".tile:not(button)[title], .tbp-legend [title], th[title]";

function explainAs(element, meaning) {
  Object.assign(element, { tabIndex: 0, ariaDescription: meaning }).dataset.tip = meaning;
  element.removeAttribute("title");
}

export class Terms {
  constructor(terms) {
    this.meanings = Object.values(terms);
    const words = Object.keys(terms).map((word) => `(${word})`);
    this.pattern = new RegExp(`(?<![\\w-])(?:${words.join("|")})(?![\\w+-])`, "g");
    this.tip = add(document.body, "div", { id: "tbp-tip", role: "tooltip", hidden: true });
    for (const name of ["pointerover", "focusin", "click"]) {
      document.addEventListener(name, ({ target }) => this.show(target.closest?.("[data-tip]")));
    }
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.show(null));
    document.addEventListener("focusout", () => this.show(null));
    document.addEventListener("wheel", () => this.show(null), { passive: true });
  }

  show(element) {
    const { tip } = this;
    tip.hidden = !element;
    if (!element) return;
    setText(tip, element.dataset.tip);
    tip.style.left = 0;
    const [box, own] = [element, tip].map((one) => one.getBoundingClientRect());
    const fits = box.bottom + own.height + 8 < innerHeight;
    tip.style.left = `${clamp(box.left, 4, innerWidth - own.width - 4)}px`;
    tip.style.top = `${fits ? box.bottom + 5 : box.top - own.height - 5}px`;
  }

  meaningOf(text) {
    const [match] = text.matchAll(this.pattern);
    return match && this.meanings[match.slice(1).findIndex(Boolean)];
  }

  // Marks the first use of each term in a block of text. The text itself stays as it is.
  explain(block) {
    for (const element of block.querySelectorAll(TITLED)) {
      if (element.title) explainAs(element, element.title);
    }
    const seen = new Set([...block.querySelectorAll(".tbp-term")].map((term) => term.dataset.tip));
    const texts = [];
    const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (let text of texts) {
      const matches = [...text.data.matchAll(this.pattern)];
      if (!matches.length || text.parentElement.closest(NO_TERMS)) continue;
      let passed = 0;
      for (const match of matches) {
        const meaning = this.meaningOf(match[0]);
        if (seen.has(meaning)) continue;
        seen.add(meaning);
        const word = text.splitText(match.index - passed);
        text = word.splitText(match[0].length);
        passed = match.index + match[0].length;
        const term = Object.assign(document.createElement("dfn"), { className: "tbp-term" });
        word.replaceWith(term);
        term.append(word);
        explainAs(term, meaning);
      }
    }
  }
}
