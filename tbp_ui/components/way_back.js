// The key that opened the live page also leads back to the story.

import { asComponent, listenForShortcuts, takesText } from "./component.js";

class WayBack {
  update() {
    if (this.listening) return;
    this.listening = true;
    listenForShortcuts(this.root, ({ key, repeat, target }) => {
      if (key.toLowerCase() === "l" && !repeat && !takesText(target)) this.trigger("back", true);
    });
  }
}

export default asComponent(WayBack);
