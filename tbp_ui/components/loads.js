// The areas' charts. They hold the next minute in reserve, so a step needs no server.

class Loads extends LoadGrid {
  constructor(parent) {
    super(parent);
    const follow = () => {
      if (this.root.isConnected) this.choose();
      else document.removeEventListener("tbp-time", follow);
    };
    document.addEventListener("tbp-time", follow);
  }

  update({ data }) {
    this.sent = data;
    this.choose();
  }

  choose() {
    const { minutes, ...look } = this.sent;
    const wanted = minutes.find(({ now }) => now === window.tbpTime?.minute) ?? minutes[0];
    this.show({ ...look, ...wanted });
  }
}

export default keepAlive(Loads);
