// This map can be zoomed and dragged, and has a layer on top for what moves.

import { coloursOf, paintGround } from "./apron_ground.js";
import { add, addButton, setText } from "./dom.js";
import { clamp } from "./numbers.js";

const ZOOM_STEP = 1.6;

class Camera {
  fit(points, width, height, { top, side, bottom }) {
    const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
    const least = (values) => values.reduce((a, b) => Math.min(a, b));
    const most = (values) => values.reduce((a, b) => Math.max(a, b));
    const across = (width - 2 * side) / (most(xs) - least(xs) + 120);
    const down = (height - top - bottom) / (most(ys) - least(ys) + 120);
    const scale = clamp(Math.min(across, down), 1e-4, 1.4);
    const y = (least(ys) + most(ys)) / 2 + (top - bottom) / 2 / scale;
    Object.assign(this, { width, height, scale, x: (least(xs) + most(xs)) / 2, y });
  }

  pixel(x, y) {
    const { width, height, scale } = this;
    return [width / 2 + (x - this.x) * scale, height / 2 - (y - this.y) * scale];
  }

  place(left, top) {
    const { width, height, scale } = this;
    return [this.x + (left - width / 2) / scale, this.y - (top - height / 2) / scale];
  }

  // The place under the pixel stays where it is.
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    const before = this.place(left, top);
    this.scale = clamp(this.scale * factor, 0.02, 5);
    const after = this.place(left, top);
    this.x += before[0] - after[0];
    this.y += before[1] - after[1];
  }
}

export class MapCanvas {
  // `onPaint` draws the top layer, and `onPress` gets the pixel of a click or tap.
  constructor(parent, { onPaint, onPress }) {
    this.box = add(parent, "div", { className: "map" });
    this.ground = add(this.box, "canvas", { ariaHidden: "true" });
    this.canvas = add(this.box, "canvas", { role: "img" });
    this.credit = add(this.box, "small", { className: "credit" });
    this.tools = add(this.box, "div", { className: "tools" });
    Object.assign(this, { onPaint, camera: new Camera(), framing: "stands" });
    const button = (text, title, onclick) =>
      addButton(this.tools, text, onclick, { title, ariaLabel: title });
    button("+", "Zoom in", () => this.move(() => this.camera.zoom(ZOOM_STEP)));
    button("−", "Zoom out", () => this.move(() => this.camera.zoom(1 / ZOOM_STEP)));
    button("Fit", "Fit the stands, or the whole airport", () => {
      this.framing = this.framing === "stands" ? "airport" : "stands";
      this.resize();
    });
    this.listen(onPress);
    // A browser that is short of graphics memory takes a canvas, and gives it back blank and unscaled.
    for (const canvas of [this.ground, this.canvas])
      canvas.addEventListener("contextrestored", () => this.resize());
    new ResizeObserver(() => this.resize()).observe(this.box);
  }

  listen(onPress) {
    const { canvas, camera } = this;
    let last = null;
    canvas.onpointerdown = (event) => {
      last = { x: event.clientX, y: event.clientY, moved: false };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!last) return;
      const [right, down] = [event.clientX - last.x, event.clientY - last.y];
      if (!last.moved && Math.hypot(right, down) < 6) return;
      last = { x: event.clientX, y: event.clientY, moved: true };
      this.move(() => {
        camera.x -= right / camera.scale;
        camera.y += down / camera.scale;
      });
    };
    canvas.onpointerup = (event) => {
      if (last && !last.moved) onPress(event.offsetX, event.offsetY);
      last = null;
    };
    canvas.onpointercancel = () => {
      last = null;
    };
    // The wheel alone scrolls the page.
    canvas.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.move(() => camera.zoom(Math.exp(-event.deltaY / 300), event.offsetX, event.offsetY));
    };
  }

  move(change) {
    change();
    this.framing = null;
    // Until it is zoomed or dragged, a finger on the map scrolls the page.
    this.canvas.style.touchAction = "none";
    this.repaint();
  }

  // `focus` has the places that must be in view.
  show(map, focus, reframe) {
    Object.assign(this, { map, focus });
    setText(this.credit, map.credit);
    if (reframe) this.framing = "stands";
    this.resize();
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.box;
    if (!this.map || !width) return;
    Object.assign(this.camera, { width, height });
    if (this.framing) {
      const corners = this.map.shapes.flatMap(([, , p]) => [p.slice(0, 2), p.slice(-2)]);
      const points = this.framing === "stands" ? this.focus : [...this.focus, ...corners];
      const [top, side] = [clamp(height / 7, 40, 110), clamp(width / 22, 22, 50)];
      this.camera.fit(points, width, height, { top, side, bottom: 18 });
      this.canvas.style.touchAction = "pan-y";
    }
    for (const canvas of [this.ground, this.canvas]) {
      Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      const ctx = canvas.getContext("2d");
      ctx.scale(devicePixelRatio, devicePixelRatio);
      Object.assign(ctx, { textAlign: "center", textBaseline: "middle" });
    }
    this.repaint();
  }

  repaint() {
    this.colours = coloursOf(this.box);
    paintGround(this.ground.getContext("2d"), this.camera, this.map, this.colours);
    this.paint();
  }

  paint() {
    if (!this.colours) return;
    const ctx = this.canvas.getContext("2d");
    ctx.clearRect(0, 0, this.camera.width, this.camera.height);
    this.onPaint(ctx, this.camera, this.colours);
  }
}
