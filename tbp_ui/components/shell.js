// What all pages need in the browser. It is called once for each page that is opened.

// Between a press on a page's link and the server's answer, a rerun would name the old page and
// break the new one. The other components hold theirs back until then, and try again.
const LONGEST_PAGE_CHANGE_MS = 10000;

function leave(event) {
  const onLink = event.type === "popstate" || event.target.closest?.("header a, [data-testid*=Nav] a");
  if (onLink && !event.button && !event.ctrlKey && !event.metaKey) {
    window.tbpLeavingUntil = performance.now() + LONGEST_PAGE_CHANGE_MS;
  }
}
for (const name of ["pointerdown", "click", "popstate"]) addEventListener(name, leave, true);

export default function ({ data }) {
  window.tbpLeavingUntil = 0;
  // In the document's head the styles stay. One toast during a fragment's rerun would take the
  // place of a style element made with st.html.
  const sheet = document.getElementById("tbp-styles") ?? add(document.head, "style", { id: "tbp-styles" });
  setText(sheet, data.css);
}
