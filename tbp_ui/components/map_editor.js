// An airport's map with a day's stands, on which a click places an area.

class MapEditor {
  constructor(parent) {
    this.root = add(parent, "div", { className: "tbp-aprons" });
    this.root.style.cssText = "--columns: 1; --height: max(340px, 100vh - 330px)";
    this.map = new MapCanvas(this.root, {
      onPaint: (...tools) => this.paint(...tools),
      onPress: (left, top) =>
        this.trigger("place", this.map.camera.place(left, top).map(Math.round)),
    });
    this.map.canvas.style.cursor = "crosshair";
  }

  update({ data, setTriggerValue }) {
    const fresh = data.map !== this.data?.map;
    Object.assign(this, { data, trigger: setTriggerValue });
    this.map.canvas.ariaLabel = `The airport's map. A click places ${data.chosen}.`;
    if (!fresh) return this.map.paint();
    this.airport = JSON.parse(data.map);
    const focus = this.airport.stands.map(([, x, y]) => [x, y]);
    this.map.show(this.airport, focus, true);
  }

  paint(pen, camera, colours) {
    pen.fillStyle = this.data.colour;
    for (const [, ...place] of this.airport.stands) {
      pen.beginPath();
      pen.arc(...camera.pixel(...place), 3, 0, 2 * Math.PI);
      pen.fill();
    }
    Object.assign(pen, {
      font: "600 13px sans-serif",
      textAlign: "center",
      textBaseline: "middle",
    });
    for (const [name, placed, ...place] of this.data.areas) {
      const [x, y] = camera.pixel(...place);
      const text = placed ? name : `${name}?`;
      const width = pen.measureText(text).width + 12;
      const chosen = name === this.data.chosen;
      pen.fillStyle = pen.strokeStyle = colours.ink;
      pen.fillRect(x - 4, y - 4, 8, 8);
      pen.fillStyle = chosen ? colours.ink : colours.paper;
      pen.fillRect(x - width / 2, y - 26, width, 20);
      pen.strokeRect(x - width / 2, y - 26, width, 20);
      pen.fillStyle = chosen ? colours.paper : colours.ink;
      pen.fillText(text, x, y - 15);
    }
  }
}

export default keepAlive(MapEditor);
