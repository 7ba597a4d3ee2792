// In the document's head, the styles stay whatever Streamlit replaces on the page: one toast
// during a fragment's rerun would take the place of a style element made with st.html.

export default function ({ data }) {
  const sheet = document.getElementById("tbp-styles") ?? add(document.head, "style", { id: "tbp-styles" });
  setText(sheet, data.css);
}
