// The part of the picture that moves: aircraft, tugs, direct runs, and the areas with their queues.

const TAXI_MINUTES = 1.2;
const TAXI_METRES = 90;
const BAGS_A_BOX = 10;
const MOST_BOXES = 60;
// An aircraft one unit long, with its nose to the right.
const AIRCRAFT = new Path2D(
  "M.5 0Q.46 .06 .36 .06H.12L-.14 .48H-.22L-.1 .06H-.34L-.46 .2H-.52L-.47 0L-.52 -.2H-.46L-.34 -.06H-.1L-.22 -.48H-.14L.12 -.06H.36Q.46 -.06 .5 0Z",
);

// Paints one moment, and keeps where each thing is so that it can be pressed.
// biome-ignore lint/correctness/noUnusedVariables: apron.js uses it.
class Traffic {
  constructor(pen, camera, colours, scene, look) {
    Object.assign(this, { pen, camera, colours, scene, look, things: [] });
    this.size = clamp(camera.scale * 13, 4, 16);
    this.font = clamp(
      Math.min(camera.width / 85, 45 * camera.scale),
      Math.min(look.font, Math.max(9, camera.width / 52)),
      20,
    );
  }

  paint(time, chosen) {
    const { scene, pen } = this;
    const trip = chosen?.kind === "trip" && chosen.thing;
    if (trip) this.path(trip.route, this.look.colour, 3, 0.8);
    for (const flight of scene.aircraft) this.aircraft(flight, time);
    const waiting = scene.areas.map(() => []);
    for (const one of scene.trips) {
      if (time < one.leaves || time >= one.finish) continue;
      if (time < one.reach) this.tug(one, time);
      else waiting[one.area].push(one);
    }
    for (const run of scene.runs)
      if (time >= run.setOff && time < run.delivered) this.run(run, time);
    this.cards = [];
    const cards = scene.areas.map((area) => this.pin(area, time));
    for (const [at, card] of cards.entries()) this.area(card, waiting[at], time);
    const holder =
      trip &&
      (time < trip.leaves ? trip.aircraft : time < trip.reach ? trip : scene.areas[trip.area]);
    const ringed = this.things.find(({ thing }) => thing === (holder || chosen?.thing));
    if (ringed) this.ring(ringed);
    pen.globalAlpha = 1;
    return this.things;
  }

  ring({ x, y, box }) {
    const { pen } = this;
    pen.beginPath();
    if (box) pen.roundRect(box[0] - 3, box[1] - 3, box[2] + 6, box[3] + 6, 6);
    else pen.arc(x, y, 2.2 * this.size + 5, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: this.colours.ink, lineWidth: 2.5 }).stroke();
  }

  path(route, colour, width, opacity) {
    const { pen } = this;
    trace(pen, this.camera, this.scene.routes[route]);
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity }).stroke();
    pen.globalAlpha = 1;
  }

  at(x, y, heading, draw) {
    const { pen } = this;
    pen.save();
    pen.translate(x, y);
    pen.rotate(-heading);
    draw();
    pen.restore();
  }

  aircraft(flight, time) {
    const away = Math.max(flight.onBlock - time, time - flight.leaves, 0) / TAXI_MINUTES;
    if (away >= 1) return;
    const { pen, camera } = this;
    const [, east, north, heading] = this.scene.stands[flight.stand];
    const back = TAXI_METRES * away * away;
    const [x, y] = camera.pixel(east - back * Math.cos(heading), north - back * Math.sin(heading));
    const loaded = flight.trips.filter((trip) => time < trip.leaves);
    const length = Math.max(9, 42 * camera.scale);
    this.at(x, y, heading, () => {
      pen.scale(length, length);
      pen.globalAlpha = 1 - away;
      pen.fillStyle = loaded.length ? this.look.colour : this.colours.idle;
      pen.fill(AIRCRAFT);
    });
    if (away === 0 && loaded.some((trip) => trip.tightBags)) this.mark(x, y);
    this.things.push({ kind: "flight", thing: flight, x, y });
  }

  mark(x, y) {
    const { pen } = this;
    pen.beginPath();
    pen.arc(x, y, 0.45 * this.size + 1, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: this.look.tight, strokeStyle: "#fff", lineWidth: 1 }).fill();
    pen.stroke();
  }

  // Its route is kept from the area to the stand.
  tug(trip, time) {
    const { pen, size } = this;
    const share = (trip.reach - time) / (trip.reach - trip.leaves);
    const [east, north, heading] = this.scene.along(trip.route, share);
    const [x, y] = this.camera.pixel(east, north);
    this.at(x, y, heading + Math.PI, () => {
      pen.fillStyle = this.colours.ink;
      pen.fillRect(0.6 * size, -0.35 * size, 0.6 * size, 0.7 * size);
      pen.fillStyle = trip.tightBags ? this.look.tight : this.look.colour;
      for (let box = 0; box < trip.containers; box++) {
        pen.fillRect((-0.5 - 1.1 * box) * size, -size / 2, size, size);
      }
    });
    this.things.push({ kind: "trip", thing: trip, x, y });
  }

  run(run, time) {
    const { pen, size, look } = this;
    const loaded = time >= run.leaves;
    const [from, to] = loaded ? [run.leaves, run.delivered] : [run.setOff, run.leaves];
    if (loaded) this.path(run.route, look.run, Math.max(2, size / 2.5), 0.6);
    const [east, north, heading] = this.scene.along(
      loaded ? run.route : run.approach,
      (time - from) / (to - from),
    );
    const [x, y] = this.camera.pixel(east, north);
    this.at(x, y, heading, () => {
      const long = size + 4;
      pen.beginPath();
      for (const [ahead, aside] of [
        [1.3, 0],
        [-0.9, 0.85],
        [-0.4, 0],
        [-0.9, -0.85],
      ])
        pen.lineTo(ahead * long, aside * long);
      pen.closePath();
      Object.assign(pen, {
        fillStyle: loaded ? look.run : this.colours.paper,
        lineWidth: 1.5,
      }).fill();
      pen.strokeStyle = loaded ? this.colours.ink : look.run;
      pen.stroke();
    });
    this.things.push({ kind: "run", thing: run, x, y });
  }

  // The first free spot around an area, so that the cards of close areas do not cover each other.
  spot(x, y, width, height) {
    const tall = height + 2.2 * this.font;
    const tries = [
      [0, 0],
      [-1, 0],
      [1, 0],
      [0, -1],
      [-1, -1],
      [1, -1],
      [0, 1.4],
      [-2, 0],
      [2, 0],
    ];
    const boxes = tries.map(([right, down]) => ({
      left: x - width / 2 + right * (0.6 * width + 6),
      top: y - height - 9 + down * tall,
      width,
    }));
    const apart = (a, b) =>
      a.left > b.left + b.width + 2 ||
      b.left > a.left + a.width + 2 ||
      Math.abs(a.top - b.top) >= tall - 1;
    const inside = ({ left, top }) =>
      left >= 0 &&
      left + width <= this.camera.width &&
      top > 0 &&
      top + height < this.camera.height;
    const box =
      boxes.find((one) => inside(one) && this.cards.every((other) => apart(one, other))) ??
      boxes[0];
    this.cards.push(box);
    return box;
  }

  // An area's true place, and the line from there to its card.
  pin(area, time) {
    const { pen, font } = this;
    const [x, y] = this.camera.pixel(...area.place);
    const load = this.scene.load(area, time);
    const tone = load.band ? this.look.bands[load.band - 1] : this.colours.calm;
    const name = area.name.length > 16 ? `${area.name.slice(0, 15)}…` : area.name;
    pen.font = `600 ${font}px sans-serif`;
    const width = Math.max(4.2 * font, pen.measureText(name).width + 0.7 * font);
    const height = 2.5 * font;
    const { left, top } = this.spot(x, y, width, height);
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(left + width / 2, top + height / 2);
    Object.assign(pen, { strokeStyle: tone, fillStyle: tone, lineWidth: 2 }).stroke();
    pen.fillRect(x - 4, y - 4, 8, 8);
    return { area, load, tone, name, x, y, left, top, width, height };
  }

  area({ area, load, tone, name, x, y, left, top, width, height }, trips, time) {
    const { pen, font, colours } = this;
    Object.assign(pen, { font: `600 ${font}px sans-serif`, strokeStyle: tone, lineWidth: 2 });
    pen.beginPath();
    pen.roundRect(left, top, width, height, 4);
    pen.fillStyle = load.band > 1 ? tone : colours.paper;
    pen.fill();
    pen.stroke();
    const ink = load.band > 3 ? "#fff" : load.band > 1 ? "#000" : colours.ink;
    Object.assign(pen, { fillStyle: ink, textAlign: "center", textBaseline: "middle" });
    pen.fillText(name, left + width / 2, top + 0.75 * font);
    pen.font = `${font}px sans-serif`;
    pen.fillText(
      load.closed ? "closed" : `${whole(100 * load.share)}%`,
      left + width / 2,
      top + 1.85 * font,
    );
    const tight = trips.reduce((sum, trip) => sum + trip.tightBags, 0);
    this.queue({ left, top, width }, this.scene.queue(area, time), tight, tone);
    this.things.push({ kind: "area", thing: area, x, y, box: [left, top, width, height] });
  }

  // A box for every ten bags, stacked on the card.
  queue({ left, top, width }, bags, tight, tone) {
    const { pen } = this;
    const across = 6;
    const pitch = Math.min(width / across, 0.85 * this.font);
    const boxes = Math.min(bags / BAGS_A_BOX, MOST_BOXES);
    for (let box = 0; box < boxes; box++) {
      pen.fillStyle = box < tight / BAGS_A_BOX ? this.look.tight : tone;
      const [column, row] = [box % across, Math.floor(box / across) + 1];
      const west = left + (width - across * pitch) / 2 + column * pitch;
      pen.fillRect(west, top - 2 - row * pitch, (pitch - 1) * Math.min(1, boxes - box), pitch - 1);
    }
  }
}
