// This paints what moves on the apron: aircraft, tugs, direct runs, and the areas with queues.

import { traceCircle, tracePath } from "./apron_ground.js";
import { clamp, rounded, sum } from "./numbers.js";

const TAXI_MINUTES = 1.2;
const TAXI_METRES = 90;
const BAGS_A_BOX = 10;
const MOST_BOXES = 60;
// The aircraft is one unit long. It and the direct runs' vehicle point to the right.
const AIRCRAFT = new Path2D(
  "M.5 0Q.46 .06 .36 .06H.12L-.14 .48H-.22L-.1 .06H-.34L-.46 .2H-.52L-.47 0L-.52 -.2H-.46L-.34 -.06H-.1L-.22 -.48H-.14L.12 -.06H.36Q.46 -.06 .5 0Z",
);
const VEHICLE = new Path2D("M1.3 0L-.9 .85L-.4 0L-.9 -.85Z");

// This paints one moment, and keeps where each item is so that it can be pressed.
export class Traffic {
  constructor(ctx, camera, colours, scene, options) {
    Object.assign(this, { ctx, camera, colours, scene, options, targets: [] });
    this.size = clamp(camera.scale * 13, 4, 16);
    const smallest = Math.min(options.font, Math.max(9, camera.width / 52));
    this.font = clamp(Math.min(camera.width / 85, 45 * camera.scale), smallest, 20);
  }

  paint(time, chosen) {
    const { scene, ctx } = this;
    const trip = chosen?.kind === "trip" && chosen.item;
    if (trip) this.paintRoute(trip.route, this.options.colour, 3, 0.8);
    for (const flight of scene.aircraft) this.paintAircraft(flight, time);
    const waiting = scene.areas.map(() => []);
    for (const one of scene.trips) {
      if (time < one.unloaded || time >= one.finish) continue;
      if (time < one.leaves) this.paintStanding(one, time);
      else if (time < one.reach) this.paintTug(one, time);
      else waiting[one.area].push(one);
    }
    for (const run of scene.runs)
      if (time >= run.setOff && time < run.delivered) this.paintRun(run, time);
    this.cards = [];
    const cards = scene.areas.map((area) => this.paintPin(area, time));
    for (const [at, card] of cards.entries()) this.paintCard(card, waiting[at], time);
    const holder =
      trip &&
      (time < trip.unloaded ? trip.aircraft : time < trip.reach ? trip : scene.areas[trip.area]);
    const ringed = this.targets.find(({ item }) => item === (holder || chosen?.item));
    if (ringed) this.paintRing(ringed);
    ctx.globalAlpha = 1;
    return this.targets;
  }

  paintRing({ x, y, box }) {
    const { ctx } = this;
    ctx.beginPath();
    if (box) ctx.roundRect(box[0] - 3, box[1] - 3, box[2] + 6, box[3] + 6, 6);
    else traceCircle(ctx, x, y, 2.2 * this.size + 5);
    Object.assign(ctx, { strokeStyle: this.colours.ink, lineWidth: 2.5 }).stroke();
  }

  paintRoute(route, colour, width, opacity) {
    const { ctx } = this;
    tracePath(ctx, this.camera, this.scene.routes[route]);
    Object.assign(ctx, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity }).stroke();
    ctx.globalAlpha = 1;
  }

  paintAt(x, y, heading, draw) {
    const { ctx } = this;
    ctx.save();
    ctx.translate(x, y);
    ctx.rotate(-heading);
    draw();
    ctx.restore();
  }

  paintAircraft(flight, time) {
    const away = Math.max(flight.onBlock - time, time - flight.leaves, 0) / TAXI_MINUTES;
    if (away >= 1) return;
    const { ctx, camera } = this;
    const [, east, north, heading] = this.scene.stands[flight.stand];
    const back = TAXI_METRES * away * away;
    const [x, y] = camera.pixel(east - back * Math.cos(heading), north - back * Math.sin(heading));
    const loaded = flight.trips.filter((trip) => time < trip.unloaded);
    const length = Math.max(9, 42 * camera.scale);
    this.paintAt(x, y, heading, () => {
      ctx.scale(length, length);
      ctx.globalAlpha = 1 - away;
      ctx.fillStyle = loaded.length ? this.options.colour : this.colours.idle;
      ctx.fill(AIRCRAFT);
    });
    if (away === 0 && loaded.some((trip) => trip.tightBags)) this.markTight(x, y);
    this.targets.push({ kind: "flight", item: flight, x, y });
  }

  markTight(x, y) {
    const { ctx } = this;
    traceCircle(ctx, x, y, 0.45 * this.size + 1);
    Object.assign(ctx, { fillStyle: this.options.tight, strokeStyle: "#fff", lineWidth: 1 }).fill();
    ctx.stroke();
  }

  // Containers with no driver yet are hollow, and line up beside their stand.
  paintStanding(trip, time) {
    const { ctx, size } = this;
    const stands = (one) => one.unloaded <= time && time < one.leaves;
    const place = trip.aircraft.trips.filter(stands).indexOf(trip);
    const [, east, north] = this.scene.stands[trip.stand];
    const [standX, standY] = this.camera.pixel(east, north);
    const [x, y] = [standX + 1.2 * size, standY + (size + 2) * place];
    ctx.fillStyle = this.colours.paper;
    ctx.strokeStyle = trip.tightBags ? this.options.tight : this.colours.ink;
    ctx.lineWidth = 1.5;
    for (let box = 0; box < trip.containers; box++) {
      const square = [x + (size + 1) * box, y - size / 2, size, size];
      ctx.fillRect(...square);
      ctx.strokeRect(...square);
    }
    this.targets.push({ kind: "trip", item: trip, x: x + size, y });
  }

  // Its route is kept from the area to the stand.
  paintTug(trip, time) {
    const { ctx, size } = this;
    const share = (trip.reach - time) / (trip.reach - trip.leaves);
    const [east, north, heading] = this.scene.pointOnRoute(trip.route, share);
    const [x, y] = this.camera.pixel(east, north);
    this.paintAt(x, y, heading + Math.PI, () => {
      ctx.fillStyle = this.colours.ink;
      ctx.fillRect(0.6 * size, -0.35 * size, 0.6 * size, 0.7 * size);
      ctx.fillStyle = trip.tightBags ? this.options.tight : this.options.colour;
      for (let box = 0; box < trip.containers; box++) {
        ctx.fillRect((-0.5 - 1.1 * box) * size, -size / 2, size, size);
      }
    });
    this.targets.push({ kind: "trip", item: trip, x, y });
  }

  paintRun(run, time) {
    const { ctx, size, options } = this;
    const loaded = time >= run.leaves;
    const [from, to] = loaded ? [run.leaves, run.delivered] : [run.setOff, run.leaves];
    if (loaded) this.paintRoute(run.route, options.run, Math.max(2, size / 2.5), 0.6);
    const route = loaded ? run.route : run.approach;
    const [east, north, heading] = this.scene.pointOnRoute(route, (time - from) / (to - from));
    const [x, y] = this.camera.pixel(east, north);
    this.paintAt(x, y, heading, () => {
      const length = size + 4;
      ctx.scale(length, length);
      ctx.lineWidth = 1.5 / length;
      ctx.fillStyle = loaded ? options.run : this.colours.paper;
      ctx.strokeStyle = loaded ? this.colours.ink : options.run;
      ctx.fill(VEHICLE);
      ctx.stroke(VEHICLE);
    });
    this.targets.push({ kind: "run", item: run, x, y });
  }

  // Takes the first free spot around an area, so that close areas do not cover each other's cards.
  placeCard(x, y, width, height) {
    const { camera, cards } = this;
    const tall = height + 2.2 * this.font;
    const offsets = [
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
    const boxes = offsets.map(([right, down]) => ({
      left: x - width / 2 + right * (0.6 * width + 6),
      top: y - height - 9 + down * tall,
      width,
    }));
    const apart = (a, b) =>
      a.left > b.left + b.width + 2 ||
      b.left > a.left + a.width + 2 ||
      Math.abs(a.top - b.top) >= tall - 1;
    const inside = ({ left, top }) =>
      left >= 0 && left + width <= camera.width && top > 0 && top + height < camera.height;
    const free = (one) => inside(one) && cards.every((other) => apart(one, other));
    const box = boxes.find(free) ?? boxes[0];
    cards.push(box);
    return box;
  }

  // Paints an area's true place and the line from there to its card, and returns the card.
  paintPin(area, time) {
    const { ctx, font } = this;
    const [x, y] = this.camera.pixel(...area.place);
    const load = this.scene.load(area, time);
    const tone = load.band ? this.options.bands[load.band - 1] : this.colours.calm;
    const name = area.name.length > 16 ? `${area.name.slice(0, 15)}…` : area.name;
    ctx.font = `600 ${font}px sans-serif`;
    const width = Math.max(4.2 * font, ctx.measureText(name).width + 0.7 * font);
    const height = 2.5 * font;
    const { left, top } = this.placeCard(x, y, width, height);
    ctx.beginPath();
    ctx.moveTo(x, y);
    ctx.lineTo(left + width / 2, top + height / 2);
    Object.assign(ctx, { strokeStyle: tone, fillStyle: tone, lineWidth: 2 }).stroke();
    ctx.fillRect(x - 4, y - 4, 8, 8);
    return { area, load, tone, name, x, y, left, top, width, height };
  }

  paintCard({ area, load, tone, name, x, y, left, top, width, height }, trips, time) {
    const { ctx, font, colours } = this;
    Object.assign(ctx, { font: `600 ${font}px sans-serif`, strokeStyle: tone, lineWidth: 2 });
    ctx.beginPath();
    ctx.roundRect(left, top, width, height, 4);
    ctx.fillStyle = load.band > 1 ? tone : colours.paper;
    ctx.fill();
    ctx.stroke();
    const ink = load.band > 3 ? "#fff" : load.band > 1 ? "#000" : colours.ink;
    ctx.fillStyle = ink;
    ctx.fillText(name, left + width / 2, top + 0.75 * font);
    ctx.font = `${font}px sans-serif`;
    const share = load.closed ? "closed" : `${rounded(100 * load.share)}%`;
    ctx.fillText(share, left + width / 2, top + 1.85 * font);
    const tight = sum(trips.map((trip) => trip.tightBags));
    this.paintQueue({ left, top, width }, this.scene.queue(area, time), tight, tone);
    this.targets.push({ kind: "area", item: area, x, y, box: [left, top, width, height] });
  }

  // Stacks a box on the card for every ten bags.
  paintQueue({ left, top, width }, bags, tight, tone) {
    const { ctx } = this;
    const across = 6;
    const pitch = Math.min(width / across, 0.85 * this.font);
    const boxes = Math.min(bags / BAGS_A_BOX, MOST_BOXES);
    for (let box = 0; box < boxes; box++) {
      ctx.fillStyle = box < tight / BAGS_A_BOX ? this.options.tight : tone;
      const [column, row] = [box % across, Math.floor(box / across) + 1];
      const west = left + (width - across * pitch) / 2 + column * pitch;
      ctx.fillRect(west, top - 2 - row * pitch, (pitch - 1) * Math.min(1, boxes - box), pitch - 1);
    }
  }
}
