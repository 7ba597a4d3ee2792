// This hands a file to the browser, once, and tells the server that it can forget it.

import { fromBase64, saveFile } from "../drawing/dom.js";
import { asComponent } from "./component.js";

class Download {
  update(data) {
    if (!sessionStorage.getItem(`tbp-download-${data.id}`)) {
      sessionStorage.setItem(`tbp-download-${data.id}`, "taken");
      saveFile(data.file, data.type, fromBase64(data.content));
    }
    this.trigger("taken", true);
  }
}

export default asComponent(Download);
