// This holds all that reaches into Streamlit's private parts in the browser.
// tests/test_streamlit_patches.py tells which of these names a newer version has lost.

// Returns the React component that talks to the server.
function streamlitApp() {
  const element = document.querySelector("[data-testid=stApp]");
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
