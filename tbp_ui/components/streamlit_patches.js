// This holds all that reaches into Streamlit's private parts in the browser.
// tests/test_streamlit_patches.py tells which of these names a newer version has lost.

const streamlitElement = () => document.querySelector("[data-testid=stApp]");

// Returns the React component that talks to the server.
function streamlitApp() {
  const element = streamlitElement();
  let fiber = element[Object.keys(element).find((key) => key.startsWith("__reactFiber"))];
  while (!fiber.stateNode?.getQueryString) fiber = fiber.return;
  return fiber.stateNode;
}

// Streamlit would send the query that the page was opened with, and a new session starts from that.
export function sendWithEveryRun(currentQuery) {
  streamlitApp().getQueryString = currentQuery;
}

// A widget that is drawn again would otherwise come back with the value that it last had.
export function forgetWidgets() {
  streamlitApp().widgetMgr.removeInactive(new Set());
}

// After a reconnect, Streamlit runs the page only if its last run was a fragment's. Otherwise a new
// session would not know the page's fragment, and would ignore every press.
export function runAfterEveryReconnect() {
  const app = streamlitApp();
  const run = () => {
    const isBack = streamlitElement().dataset.testConnectionState === "CONNECTED";
    if (isBack && !app.state.fragmentIdsThisRun.length) app.widgetMgr.sendUpdateWidgetsMessage();
  };
  const attributeFilter = ["data-test-connection-state"];
  new MutationObserver(run).observe(streamlitElement(), { attributeFilter });
}
