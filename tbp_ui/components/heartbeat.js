// This reruns the page every so often while the server says that background work is under way.

import { asComponent } from "./component.js";

const RETRY_MS = 2500;

class Heartbeat {
  update(data) {
    clearTimeout(this.timer);
    const beat = () => {
      if (!this.root.isConnected) return;
      this.trigger("beat", true);
      this.timer = setTimeout(beat, RETRY_MS);
    };
    if (data?.ms) this.timer = setTimeout(beat, data.ms);
  }
}

export default asComponent(Heartbeat);
