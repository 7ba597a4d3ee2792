// This sets up what all pages need in the browser. It is called once for each page that is opened.

import { add, setText } from "../drawing/dom.js";
import { Terms } from "../drawing/terms.js";
import { provideClipboard } from "./clipboard.js";

// Between a press on a page's link and the server's answer, a rerun would name the old page and
// break the new one. The other components hold theirs back until then, and try again.
const LONGEST_PAGE_CHANGE_MS = 10000;

const TEMPLATES = "[data-testid=stHtml], .tbp-table thead, .tbp-table .foot";
const SETTLE_MS = 50;
let pressingAgain = false;
let openedAt = null;

function beginPageChange() {
  window.tbpLeavingUntil = performance.now() + LONGEST_PAGE_CHANGE_MS;
}

// The press itself waits a moment, so that a rerun that is already scheduled goes out before it.
function delayLinkPress(event) {
  const link = event.target.closest?.("header a, a[data-testid*=Nav]");
  if (!link || pressingAgain || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  event.stopPropagation();
  beginPageChange();
  setTimeout(() => {
    pressingAgain = true;
    link.click();
    pressingAgain = false;
  }, SETTLE_MS);
}
addEventListener("click", delayLinkPress, true);
addEventListener("popstate", beginPageChange, true);

// Streamlit hands a template's HTML over as it is, so it may be added to.
function explainTemplates(terms) {
  const explain = (blocks) => {
    for (const block of blocks) terms.explain(block);
    observer.takeRecords();
  };
  const observer = new MutationObserver((changes) => {
    const blocks = new Set();
    for (const { addedNodes } of changes) {
      for (const node of addedNodes) {
        if (node.nodeType !== Node.ELEMENT_NODE || node instanceof SVGElement) continue;
        const block = node.closest(TEMPLATES);
        for (const one of block ? [block] : node.querySelectorAll(TEMPLATES)) blocks.add(one);
      }
    }
    explain(blocks);
  });
  observer.observe(document.body, { childList: true, subtree: true });
  explain(document.querySelectorAll(TEMPLATES));
}

export default function ({ data }) {
  if (!window.tbpTerms) {
    window.tbpTerms = new Terms(data.terms);
    explainTemplates(window.tbpTerms);
    provideClipboard();
  }
  if (data.at !== openedAt) window.tbpLeavingUntil = 0;
  openedAt = data.at;
  // In the document's head the styles stay. One toast during a fragment's rerun would take the
  // place of a style element made with st.html.
  const sheet =
    document.getElementById("tbp-styles") ?? add(document.head, "style", { id: "tbp-styles" });
  setText(sheet, data.css);
}
