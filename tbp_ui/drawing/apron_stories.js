// Each item on the apron has a story: a title, some lines, and the name to look it up by.

import { counted, hhmm, rounded, sum } from "./numbers.js";

const MOST_LINES = 4;

const shortened = (lines) =>
  lines.length > MOST_LINES
    ? [...lines.slice(0, MOST_LINES - 1), `and ${lines.length - MOST_LINES + 1} more`]
    : lines;

function spareInWords(minutes) {
  if (minutes < -1e5) return "never get in";
  return `${Math.abs(minutes).toFixed(1)} min ${minutes < 0 ? "late" : "to spare"}`;
}

function tightLines(trips) {
  const tight = trips.flatMap((trip) => trip.tight).sort((a, b) => a[2] - b[2]);
  const line = ([departure, bags, spare]) =>
    `Tight: ${counted(bags, "bag")} for ${departure}, ${spareInWords(spare)} by belt`;
  return shortened(tight.map(line));
}

function driverLines(trips) {
  const longest = Math.max(0, ...trips.map((trip) => trip.leaves - trip.unloaded));
  const upTo = trips.length > 1 ? "up to " : "";
  return longest >= 0.05 ? [`The wait for a driver is ${upTo}${longest.toFixed(1)} min`] : [];
}

// Each kind of item has a function from the scene, the item and the time to its story.
export const STORIES = {
  flight(scene, flight) {
    const late = Math.round(flight.onBlock - flight.scheduled);
    const when = late ? `${Math.abs(late)} min ${late > 0 ? "late" : "early"}` : "on time";
    const bags = sum(flight.trips.map((trip) => trip.bags));
    const areas = [...new Set(flight.trips.map((trip) => scene.areas[trip.area].name))];
    const load = `${counted(bags, "transfer bag")} in ${counted(flight.trips.length, "trip")}`;
    return {
      title: flight.origin ? `${flight.name} from ${flight.origin}` : flight.name,
      lines: [
        `On stand ${scene.stands[flight.stand][0]} at ${hhmm(flight.onBlock)}, ${when}`,
        bags ? `${load}, to ${areas.join(" and ")}` : "No transfer bags",
        ...driverLines(flight.trips),
        ...tightLines(flight.trips),
      ],
      find: `arrival:${flight.name}`,
      trip: flight.trips[0]?.id,
    };
  },

  trip(scene, trip, time) {
    const area = scene.areas[trip.area].name;
    const now = {
      due: "Its aircraft has not come yet",
      unloading: "Being unloaded",
      standing: "Unloaded, and waiting for a driver",
      driving: `On its way to ${area}`,
      waiting: `At ${area}, waiting or being fed in`,
      in: "On the conveyors",
    }[scene.stateOf(trip, time)];
    const done = trip.finish > 1e5 ? "never all in" : `all in at ${hhmm(trip.finish)}`;
    return {
      title: `${counted(trip.bags, "bag")} from ${trip.aircraft.name}`,
      lines: [
        now,
        ...driverLines([trip]),
        `Trip ${trip.name} leaves at ${hhmm(trip.leaves)}, is there at ${hhmm(trip.reach)}, ${done}`,
        ...tightLines([trip]),
      ],
      find: `trip:${trip.name}`,
      trip: trip.id,
    };
  },

  run(_, run) {
    const { name } = run.aircraft;
    const times = `${hhmm(run.leaves)} to ${hhmm(run.delivered)}`;
    const lines = [
      `${counted(run.bags, "bag")} from ${name} to ${run.departure}, ${times}`,
      `It saves ${run.saved.toFixed(1)} expected missed bags`,
    ];
    if (!run.placed)
      lines.push("The day gives no stand for the departure, so its place is assumed");
    return { title: `Direct run, vehicle ${run.vehicle}`, lines, find: `arrival:${name}` };
  },

  area(scene, area, time) {
    const load = scene.load(area, time);
    const own = scene.trips.filter((trip) => scene.areas[trip.area] === area);
    const [waiting, driving] = ["waiting", "driving"].map((state) =>
      own.filter((trip) => scene.stateOf(trip, time) === state),
    );
    const line = (trip) =>
      `${trip.aircraft.name}: ${counted(trip.bags, "bag")}, here since ${hhmm(trip.reach)}`;
    const work = `${counted(load.work, "bag")} for a capacity of ${rounded(load.capacity ?? 0)} in these ${scene.stepMinutes} minutes`;
    return {
      title: `Infeed area ${area.name}: ${load.closed ? "closed" : load.name}`,
      lines: [
        work,
        `${counted(scene.queue(area, time), "bag")} waiting, ${counted(driving.length, "tug")} on the way`,
        ...shortened(waiting.sort((a, b) => a.reach - b.reach).map(line)),
      ],
    };
  },

  stand(scene, stand, time) {
    const own = scene.aircraft.filter(
      (flight) => scene.stands[flight.stand] === stand && flight.onBlock <= time,
    );
    own.sort((a, b) => b.onBlock - a.onBlock);
    return {
      title: `Stand ${stand[0]}`,
      lines: own.length
        ? shortened(own.map((flight) => `${flight.name} came at ${hhmm(flight.onBlock)}`))
        : ["No arrival is shown here so far"],
      find: `stand:${stand[0]}`,
    };
  },
};
