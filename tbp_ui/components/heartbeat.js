// Reruns the page every so often while the server says that background work is under way.

const RETRY_MS = 2500;

class Heartbeat {
  constructor(parent) {
    this.root = add(parent, "span");
  }

  update({ data, setTriggerValue }) {
    clearTimeout(this.timer);
    const beat = () => {
      if (!this.root.isConnected) return;
      setTriggerValue("beat", true);
      this.timer = setTimeout(beat, RETRY_MS);
    };
    if (data?.ms) this.timer = setTimeout(beat, data.ms);
  }
}

export default keepAlive(Heartbeat);
