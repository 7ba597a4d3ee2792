// The part of the picture that stands still.
// biome-ignore-all lint/correctness/noUnusedVariables: the apron and the map editor use them.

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
// In the order of drawing, with the width in metres of those that are lines.
const LAYERS = {
  apron: 0,
  pen: 0,
  taxiway: 22,
  runway: 55,
  road: 12,
  stand: 3,
  hangar: 0,
  terminal: 0,
};

function coloursOf(element) {
  const [red, green, blue] = getComputedStyle(element)
    .color.match(/[\d.]+/g)
    .map(Number);
  return red + green + blue > 400 ? DARK : LIGHT;
}

function trace(pen, camera, points) {
  pen.beginPath();
  for (let at = 0; at < points.length; at += 2)
    pen.lineTo(...camera.pixel(points[at], points[at + 1]));
}

function paintGround(pen, camera, map, colours) {
  pen.fillStyle = colours.grass;
  pen.fillRect(0, 0, camera.width, camera.height);
  pen.lineJoin = "round";
  for (const [layer, metres] of Object.entries(LAYERS)) {
    pen.fillStyle = pen.strokeStyle = colours[layer] ?? colours.hangar;
    pen.lineWidth = Math.max(0.8, metres * camera.scale);
    pen.lineCap = layer === "runway" ? "butt" : "round";
    for (const [kind, , points] of map.shapes) {
      if (kind !== layer) continue;
      trace(pen, camera, points);
      const closed =
        points.length > 6 && points[0] === points.at(-2) && points[1] === points.at(-1);
      if (closed && (!metres || kind === "runway")) pen.fill();
      else pen.stroke();
      if (kind !== "runway" || closed) continue;
      pen.save();
      pen.setLineDash([40 * camera.scale, 30 * camera.scale]);
      Object.assign(pen, {
        strokeStyle: "#fff",
        lineWidth: Math.max(0.6, 3 * camera.scale),
      }).stroke();
      pen.restore();
    }
  }
  paintNames(pen, camera, map, colours);
}

function paintNames(pen, camera, map, colours) {
  Object.assign(pen, { fillStyle: colours.ink, textAlign: "center", textBaseline: "middle" });
  pen.globalAlpha = 0.7;
  pen.font = "10px sans-serif";
  const taken = [];
  const write = (text, east, north, below = 0) => {
    const [x, y] = camera.pixel(east, north);
    const half = pen.measureText(text).width / 2 + 3;
    if (taken.some(([a, b, h]) => Math.abs(a - x) < h + half && Math.abs(b - y) < 12)) return;
    taken.push([x, y, half]);
    pen.fillText(text, x, y + below);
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
  pen.globalAlpha = 1;
}
