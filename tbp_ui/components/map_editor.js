// This shows an airport's map with a day's stands, on which a click places an area.

import { MapCanvas } from "../drawing/apron_canvas.js";
import { traceCircle } from "../drawing/apron_ground.js";
import { add } from "../drawing/dom.js";
import { asComponent } from "./component.js";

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

  update(data) {
    const fresh = data.map !== this.data?.map;
    this.data = data;
    this.map.canvas.ariaLabel = `The airport's map. A click places ${data.chosen}.`;
    if (!fresh) return this.map.paint();
    this.airport = JSON.parse(data.map);
    const focus = this.airport.stands.map(([, x, y]) => [x, y]);
    this.map.show(this.airport, focus, true);
  }

  paint(ctx, camera, colours) {
    ctx.fillStyle = this.data.colour;
    for (const [, ...place] of this.airport.stands) {
      traceCircle(ctx, ...camera.pixel(...place), 3);
      ctx.fill();
    }
    ctx.font = "600 13px sans-serif";
    for (const [name, placed, ...place] of this.data.areas) {
      const [x, y] = camera.pixel(...place);
      const text = placed ? name : `${name}?`;
      const width = ctx.measureText(text).width + 12;
      const chosen = name === this.data.chosen;
      ctx.fillStyle = ctx.strokeStyle = colours.ink;
      ctx.fillRect(x - 4, y - 4, 8, 8);
      ctx.fillStyle = chosen ? colours.ink : colours.paper;
      ctx.fillRect(x - width / 2, y - 26, width, 20);
      ctx.strokeRect(x - width / 2, y - 26, width, 20);
      ctx.fillStyle = chosen ? colours.paper : colours.ink;
      ctx.fillText(text, x, y - 15);
    }
  }
}

export default asComponent(MapEditor);
