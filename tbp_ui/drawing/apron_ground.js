// This paints the part of the apron's picture that stands still.

import { sum } from "./numbers.js";

const LIGHT = {
  grass: "#e9efe6",
  apron: "#f7f7f5",
  taxiway: "#d7d9dc",
  runway: "#8a9099",
  road: "#e2e0da",
  terminal: "#b4bfce",
  hangar: "#cfd4db",
  stand: "#c9ccd1",
  idle: "#98a1ad",
  ink: "#1c2430",
  paper: "#ffffff",
  calm: "#6b7686",
};
const DARK = {
  grass: "#141c1a",
  apron: "#20262e",
  taxiway: "#333a44",
  runway: "#565e6a",
  road: "#2d333b",
  terminal: "#44546a",
  hangar: "#353e4a",
  stand: "#3d4550",
  idle: "#6f7a89",
  ink: "#e6eaf0",
  paper: "#11161d",
  calm: "#8d99a9",
};
// The layers are drawn in this order. Those that are lines have a width in metres.
const LAYERS = {
  apron: 0,
  ctx: 0,
  taxiway: 22,
  runway: 55,
  road: 12,
  stand: 3,
  hangar: 0,
  terminal: 0,
};

// Returns the dark theme's colours where an element's text is light.
export function coloursOf(element) {
  const channels = getComputedStyle(element).color.match(/[\d.]+/g);
  return sum(channels.slice(0, 3).map(Number)) > 400 ? DARK : LIGHT;
}

// Begins a path through places that are given as x, y, x, y and so on.
export function tracePath(ctx, camera, points) {
  ctx.beginPath();
  for (let at = 0; at < points.length; at += 2)
    ctx.lineTo(...camera.pixel(points[at], points[at + 1]));
}

// Begins a path around a pixel.
export function traceCircle(ctx, x, y, radius) {
  ctx.beginPath();
  ctx.arc(x, y, radius, 0, 2 * Math.PI);
}

// Paints a map's shapes and their names.
export function paintGround(ctx, camera, map, colours) {
  ctx.fillStyle = colours.grass;
  ctx.fillRect(0, 0, camera.width, camera.height);
  ctx.lineJoin = "round";
  for (const [layer, metres] of Object.entries(LAYERS)) {
    ctx.fillStyle = ctx.strokeStyle = colours[layer] ?? colours.hangar;
    ctx.lineWidth = Math.max(0.8, metres * camera.scale);
    ctx.lineCap = layer === "runway" ? "butt" : "round";
    for (const [kind, , points] of map.shapes) {
      if (kind !== layer) continue;
      tracePath(ctx, camera, points);
      const closed =
        points.length > 6 && points[0] === points.at(-2) && points[1] === points.at(-1);
      if (closed && (!metres || kind === "runway")) ctx.fill();
      else ctx.stroke();
      if (kind !== "runway" || closed) continue;
      ctx.save();
      ctx.setLineDash([40 * camera.scale, 30 * camera.scale]);
      ctx.strokeStyle = "#fff";
      ctx.lineWidth = Math.max(0.6, 3 * camera.scale);
      ctx.stroke();
      ctx.restore();
    }
  }
  paintNames(ctx, camera, map, colours);
}

function paintNames(ctx, camera, map, colours) {
  ctx.fillStyle = colours.ink;
  ctx.globalAlpha = 0.7;
  ctx.font = "10px sans-serif";
  const taken = [];
  const write = (text, east, north, below = 0) => {
    const [x, y] = camera.pixel(east, north);
    const half = ctx.measureText(text).width / 2 + 3;
    if (taken.some(([a, b, h]) => Math.abs(a - x) < h + half && Math.abs(b - y) < 12)) return;
    taken.push([x, y, half]);
    ctx.fillText(text, x, y + below);
  };
  for (const [kind, name, points] of map.shapes) {
    if (kind === "terminal" && camera.scale < 0.35) continue;
    if (!name || !["terminal", "pen"].includes(kind)) continue;
    const [xs, ys] = [0, 1].map((side) => points.filter((_, at) => at % 2 === side));
    const [west, east, south, north] = [xs, ys].flatMap((v) => [Math.min(...v), Math.max(...v)]);
    if (kind === "pen") write(name, (west + east) / 2, south, 8);
    else if ((east - west) * camera.scale > 6 * name.length)
      write(name, (west + east) / 2, (south + north) / 2);
  }
  if (camera.scale > 0.9)
    for (const [name, x, y] of map.stands) write(name, x, y, 24 * camera.scale);
  ctx.globalAlpha = 1;
}
