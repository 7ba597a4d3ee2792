// The key that opened the live page also leads back to the story.

import { asComponent, listenForShortcuts } from "./component.js";

class WayBack {
  update() {
    if (this.listening) return;
    this.listening = true;
    listenForShortcuts(this.root, ({ key, repeat, target }) => {
      const typing = target.matches?.("input:not([type=range], [type=checkbox]), textarea, select");
      if (key.toLowerCase() === "l" && !repeat && !typing) this.trigger("back", true);
    });
  }
}

export default asComponent(WayBack);
