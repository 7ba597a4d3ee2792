// Hands a file to the browser, once, and tells the server that it can forget it.

class Download {
  constructor(parent) {
    this.root = add(parent, "a", { hidden: true });
  }

  update({ data, setTriggerValue }) {
    if (sessionStorage.getItem(`tbp-download-${data.id}`)) return;
    sessionStorage.setItem(`tbp-download-${data.id}`, "taken");
    const bytes = Uint8Array.from(atob(data.content), (letter) => letter.charCodeAt(0));
    const href = URL.createObjectURL(new Blob([bytes]));
    Object.assign(this.root, { href, download: data.file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    setTriggerValue("taken", true);
  }
}

export default keepAlive(Download);
