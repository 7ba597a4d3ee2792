// What a thing on the apron has to tell: a title, some lines, and the name to look it up by.
// biome-ignore-all lint/correctness/noUnusedVariables: apron.js uses them.

const MOST_LINES = 4;

const few = (lines) =>
  lines.length > MOST_LINES
    ? [...lines.slice(0, MOST_LINES - 1), `and ${lines.length - MOST_LINES + 1} more`]
    : lines;

function tightLines(trips) {
  const tight = trips.flatMap((trip) => trip.tight).sort((a, b) => a[2] - b[2]);
  return few(
    tight.map(([departure, bags, spare]) => {
      const time =
        spare < -1e5
          ? "never get in"
          : spare < 0
            ? `${(-spare).toFixed(1)} min late`
            : `${spare.toFixed(1)} min to spare`;
      return `Tight: ${counted(bags, "bag")} for ${departure}, ${time} by belt`;
    }),
  );
}

const STORIES = {
  flight(scene, flight) {
    const late = Math.round(flight.onBlock - flight.scheduled);
    const when = late ? `${Math.abs(late)} min ${late > 0 ? "late" : "early"}` : "on time";
    const bags = flight.trips.reduce((sum, trip) => sum + trip.bags, 0);
    const areas = [...new Set(flight.trips.map((trip) => scene.areas[trip.area].name))];
    const load = `${counted(bags, "transfer bag")} in ${counted(flight.trips.length, "trip")}`;
    return {
      title: flight.origin ? `${flight.name} from ${flight.origin}` : flight.name,
      lines: [
        `On stand ${scene.stands[flight.stand][0]} at ${hhmm(flight.onBlock)}, ${when}`,
        bags ? `${load}, to ${areas.join(" and ")}` : "No transfer bags",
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
      driving: `On its way to ${area}`,
      waiting: `At ${area}, waiting or being fed in`,
      in: "On the conveyors",
    }[scene.stateOf(trip, time)];
    const done = trip.finish > 1e5 ? "never all in" : `all in at ${hhmm(trip.finish)}`;
    return {
      title: `${counted(trip.bags, "bag")} from ${trip.aircraft.name}`,
      lines: [
        now,
        `Trip ${trip.name} leaves at ${hhmm(trip.leaves)}, is there at ${hhmm(trip.reach)}, ${done}`,
        ...tightLines([trip]),
      ],
      find: `trip:${trip.name}`,
      trip: trip.id,
    };
  },

  run(_, run) {
    const from = run.aircraft.name;
    return {
      title: `Direct run, vehicle ${run.vehicle}`,
      lines: [
        `${counted(run.bags, "bag")} from ${from} to ${run.departure}, ${hhmm(run.leaves)} to ${hhmm(run.delivered)}`,
        `It saves ${run.saved.toFixed(1)} expected missed bags`,
        ...(run.placed
          ? []
          : ["The day gives no stand for the departure, so its place is assumed"]),
      ],
      find: `arrival:${from}`,
    };
  },

  area(scene, area, time) {
    const load = scene.load(area, time);
    const own = scene.trips.filter((trip) => scene.areas[trip.area] === area);
    const [waiting, driving] = ["waiting", "driving"].map((state) =>
      own.filter((trip) => scene.stateOf(trip, time) === state),
    );
    const work = `${whole(load.work)} bags for a capacity of ${whole(load.capacity ?? 0)} in these ${scene.stepMinutes} minutes`;
    return {
      title: `Infeed area ${area.name}: ${load.closed ? "closed" : load.name}`,
      lines: [
        work,
        `${counted(scene.queue(area, time), "bag")} waiting, ${counted(driving.length, "tug")} on the way`,
        ...few(
          waiting
            .sort((a, b) => a.reach - b.reach)
            .map(
              (trip) =>
                `${trip.aircraft.name}: ${counted(trip.bags, "bag")}, here since ${hhmm(trip.reach)}`,
            ),
        ),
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
        ? few(own.map((flight) => `${flight.name} came at ${hhmm(flight.onBlock)}`))
        : ["No arrival is shown here so far"],
      find: `stand:${stand[0]}`,
    };
  },
};
