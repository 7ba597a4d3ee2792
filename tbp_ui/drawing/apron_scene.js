// A scene tells the state at any moment from a replay's events. tbp/analysis/scene.py writes them.

import { clamp, sum } from "./numbers.js";

// Times are rounded to a ten-thousandth of a minute.
const TOLERANCE = 2e-4;
const BAND_NAMES = ["calm", "busy", "short queue", "long queue", "jam"];

// Counts the rising values that are at most this one.
function countUpTo(values, value) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value + TOLERANCE) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Scene {
  constructor(data) {
    Object.assign(this, data);
    for (const [id, flight] of Object.entries(this.flights))
      Object.assign(flight, { id, trips: [] });
    for (const trip of this.trips) {
      trip.unloaded ??= trip.leaves; // it is given only for a trip that waits for a driver
      trip.aircraft = this.flights[trip.flight];
      trip.aircraft.trips.push(trip);
      trip.tightBags = sum(trip.tight.map(([, bags]) => bags));
    }
    for (const run of this.runs) run.aircraft = this.flights[run.flight];
    this.aircraft = Object.values(this.flights);
    this.lacksDrivers = this.trips.some((trip) => trip.unloaded < trip.leaves);
  }

  stateOf(trip, time) {
    const edges = [trip.aircraft.onBlock, trip.unloaded, trip.leaves, trip.reach, trip.finish];
    return ["due", "unloading", "standing", "driving", "waiting", "in"][countUpTo(edges, time)];
  }

  // Counts the bags at an area that are not in yet.
  queue(area, time) {
    const { moment, total } = area;
    const next = clamp(countUpTo(moment, time), 1, moment.length - 1);
    const share = clamp((time - moment[next - 1]) / (moment[next] - moment[next - 1]) || 0, 0, 1);
    const intake = total[next - 1] + share * (total[next] - total[next - 1]) || 0;
    return Math.max(0, (area.owed[countUpTo(area.reach, time) - 1] ?? 0) - intake);
  }

  // Returns the present step's work against capacity, as on the charts.
  load(area, time) {
    const step = Math.floor((time + TOLERANCE) / this.stepMinutes) - this.firstStep;
    const [work, capacity] = [area.work[step] ?? 0, area.capacity[step]];
    const share = capacity ? work / capacity : 0;
    const band = area.levels.filter((level) => share > level + 1e-9).length;
    return { work, capacity, share, band, closed: capacity === 0, name: BAND_NAMES[band] };
  }

  counts(time) {
    const bags = { due: 0, unloading: 0, standing: 0, driving: 0, waiting: 0, in: 0, tight: 0 };
    for (const trip of this.trips) {
      const state = this.stateOf(trip, time);
      bags[state] += trip.bags;
      if (state !== "due" && state !== "in") bags.tight += trip.tightBags;
    }
    // A trip that is being fed in is partly in. With only one airline shown, it counts as waiting.
    const queues = sum(this.areas.map((area) => this.queue(area, time)));
    const waiting = this.partial ? bags.waiting : Math.round(queues);
    const runs = this.runs.filter(
      (run) => countUpTo([run.leaves, run.delivered], time) === 1,
    ).length;
    const { unloading, standing, driving, tight } = bags;
    const fed = bags.in + bags.waiting - waiting;
    return { unloading, standing, driving, waiting, in: fed, tight, runs };
  }

  // Returns the place and the heading at a share of a route's length.
  pointOnRoute(route, share) {
    const points = this.routes[route];
    const lengths = [];
    for (let at = 2; at < points.length; at += 2) {
      lengths.push(Math.hypot(points[at] - points[at - 2], points[at + 1] - points[at - 1]));
    }
    let left = clamp(share, 0, 1) * sum(lengths);
    let leg = 0;
    while (leg < lengths.length - 1 && left > lengths[leg]) left -= lengths[leg++];
    const [x, y, east, north] = points.slice(2 * leg, 2 * leg + 4);
    const part = lengths[leg] ? left / lengths[leg] : 0;
    return [x + part * (east - x), y + part * (north - y), Math.atan2(north - y, east - x)];
  }
}
