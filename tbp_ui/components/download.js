// Hands a file to the browser, once, and tells the server that it can forget it.

class Download {
  constructor(parent) {
    this.root = add(parent, "span");
  }

  update({ data, setTriggerValue }) {
    if (!sessionStorage.getItem(`tbp-download-${data.id}`)) {
      sessionStorage.setItem(`tbp-download-${data.id}`, "taken");
      const letters = atob(data.content);
      // Uint8Array.from would take seconds over a large file.
      const bytes = new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at));
      saveFile(data.file, data.type, bytes);
    }
    setTriggerValue("taken", true);
  }
}

export default keepAlive(Download);
