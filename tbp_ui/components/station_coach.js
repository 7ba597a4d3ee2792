// The coach leads the guided exercise. Each step names its flight and area from the desk as it now
// stands, so nothing that the trainee does out of order leaves it pointing at what is gone.

import { add, addButton, setText } from "../drawing/dom.js";

const TECH_PERCENT = 100;

// A step gives its words, what to point at, and the action that ends it. With nothing to point at,
// it is passed over.
const STEPS = [
  ({ flight, line, say }) =>
    flight && {
      words:
        "Each line is an arriving flight, whose bags need an infeed area before it locks. " +
        "An orange edge means that it waits for you.",
      task: say(`Click ${flight.name}'s name, or press the down arrow.`, `Tap ${flight.name}.`),
      at: [line(flight).about],
      endsOn: (action, row) => action === "pick" || action === "confirm" || row?.id === flight.id,
    },
  ({ flight, nearest, line, say, areas }) =>
    flight && {
      words:
        "Each button is an area. It shows the drive there, and below it the bags at risk of " +
        "missing their flights. The dashed one is the nearest, where an undecided flight goes.",
      task: say(
        `Preview ${areas[nearest]}: point at it, or press ${nearest + 1}.`,
        `Preview ${areas[nearest]}: tap it once.`,
      ),
      at: [line(flight).options[nearest]],
      endsOn: (action, row, area) =>
        action === "confirm" || (row?.id === flight.id && area === nearest),
    },
  ({ flight, nearest, line, chart, say, areas }) =>
    flight && {
      words:
        "A bar is five minutes of an area's work, and the pink part is this flight. Below the " +
        "yellow band (des), work is easy. Up to its capacity (tech), the area is busy but keeps up.",
      task: say(
        `Confirm ${areas[nearest]}: click it, or press ${nearest + 1} and Enter.`,
        `Confirm ${areas[nearest]}: tap it again.`,
      ),
      at: [line(flight).options[nearest], chart(nearest)],
      endsOn: (action) => action === "confirm",
    },
  ({ crowded, worst, line, chart, say, areas }) =>
    crowded?.options[worst].peak > TECH_PERCENT && {
      words:
        "A decided flight stays on the charts, and leaves less room for the next. " +
        "The thin dark lines show how the bars may move if flights come early or late. " +
        `See what ${crowded.name} would do to ${areas[worst]}.`,
      task: say(
        `Point at it, or pick ${crowded.name} with the arrows and press ${worst + 1}.`,
        "Tap it once.",
      ),
      at: [line(crowded).options[worst], chart(worst)],
      endsOn: (action, row, area) => action !== "pick" && row?.id === crowded.id && area === worst,
    },
  ({ crowded, worst, best, line, chart, say, areas }) =>
    crowded && {
      words:
        `${areas[worst]} would reach ${crowded.options[worst].peak}%. Above capacity, bags wait: ` +
        "first in a short queue, then in a long one (queue1), and then in a jam (queue2), which " +
        "costs by far the most.",
      task:
        `Send ${crowded.name} to ${areas[best]}, ` +
        (hasRoom(crowded, best) ? "the nearest that has room. " : "which has the most room. ") +
        say(`Click it, or press ${best + 1} and Enter.`, "Tap it twice."),
      at: [line(crowded).options[best], chart(worst)],
      endsOn: (action, row, area) =>
        action === "confirm" && row.options[area].peak <= Math.max(TECH_PERCENT, lowestPeak(row)),
    },
  ({ station, say }) => ({
    words: "No choice is final until its flight locks, and taking one back costs nothing.",
    task: station.undoable()
      ? say("Click Undo, or press Backspace.", "Tap Undo.")
      : "Give any flight an area, and then undo it.",
    at: [station.undo],
    endsOn: (action) => action === "undo",
  }),
  ({ large, station, line, say }) =>
    large && {
      words:
        "A tug takes a flight's containers over in trips. When a flight fits nowhere whole, " +
        "its trips can go to different areas.",
      task:
        station.flight() === large
          ? say("Click Show trips, or press T.", "Tap Show trips.")
          : `Pick ${large.name}, and then ${say("click Show trips or press T.", "tap Show trips.")}`,
      at: [station.flight() === large ? station.trips : line(large).about],
      endsOn: (action) => action === "trips",
    },
  ({ large, station, line }) =>
    large && {
      words:
        "While you preview, the chart's heading gives the tallest bar that these bags are in. " +
        "At 100% or less there is no queue.",
      task: station.expanded.has(large.id)
        ? "Preview the areas for each trip, and confirm the nearest that has room."
        : `Show the trips of ${large.name} again, and give each an area.`,
      at: station.expanded.has(large.id)
        ? large.parts.filter((part) => !part.decided).map(line)
        : [line(large).about],
      endsOn: (action, row) =>
        action === "next" ||
        (action === "confirm" &&
          row.isPart &&
          station.flight().parts.every((part) => part.id === row.id || part.decided)),
    },
  ({ station, say }) => ({
    words: "The clock stands still while you think. It runs on to the next flight, or to news.",
    task: say("Click Next decision, or press Space.", "Tap Next decision."),
    at: [station.next],
    endsOn: (action) => action === "next",
  }),
  ({ waiting, station, line }) => ({
    words:
      "That is the whole desk. A ▲ marks an area where more bags would miss their flights, " +
      "which is worse than a short queue elsewhere. " +
      "A label such as “3 min later” means that a flight has moved since you decided it.",
    task: waiting.length
      ? "Decide each flight that waits."
      : "Go on with Next decision until the time is up.",
    at: waiting.length ? waiting.map(line) : [station.next],
    endsOn: () => false,
  }),
];

const allowed = (row) => [...row.options.keys()].filter((at) => row.options[at].state !== "barred");
const lowestPeak = (row) => Math.min(...allowed(row).map((at) => row.options[at].peak));
const minBy = (items, size) => items.toSorted((one, other) => size(one) - size(other))[0];
const hasRoom = (row, at) => row.options[at].peak <= TECH_PERCENT;
const nearestOf = (row, areas = allowed(row)) =>
  minBy(areas, (at) => Number.parseFloat(row.options[at].drive));

// As the lesson has it, so that the debrief never faults what the coach asked for.
function nearestWithRoom(row) {
  const roomy = allowed(row).filter((at) => hasRoom(row, at));
  return nearestOf(row, roomy) ?? minBy(allowed(row), (at) => row.options[at].peak);
}

export class Coach {
  constructor(parent, station) {
    this.station = station;
    this.root = add(parent, "div", { className: "coach", role: "note", hidden: true });
    this.root.ariaLive = "polite";
    const text = add(this.root, "div");
    this.words = add(text, "p");
    this.task = add(text, "strong");
    const side = add(this.root, "div", { className: "side" });
    this.count = add(side, "div", { className: "quiet" });
    this.skip = addButton(side, "Skip step", () => this.advance());
    this.highlighted = [];
  }

  draw() {
    const { guide, held } = this.station.data;
    if (guide !== this.guide) this.restore(guide);
    const step = guide && !held ? this.step() : null;
    this.root.hidden = !step;
    this.highlight(step?.at.filter(Boolean) ?? []);
    if (!step) return;
    setText(this.words, step.words);
    setText(this.task, step.task);
    setText(this.count, `Step ${this.progress.step + 1} of ${STEPS.length}`);
    this.skip.hidden = this.progress.step === STEPS.length - 1;
  }

  notify(action, row, area) {
    if (!this.guide || !this.step().endsOn(action, row, area)) return;
    this.advance(row);
  }

  // From here on it speaks of the flight that the last step was done with.
  advance(row) {
    const flight = row && this.station.flight()?.id;
    this.progress = { step: this.progress.step + 1, flight: flight ?? this.progress.flight };
    try {
      localStorage.setItem("tbp-guide", JSON.stringify({ ...this.progress, guide: this.guide }));
    } catch {
      // Without storage, a refresh starts the steps again.
    }
    this.draw();
  }

  restore(guide) {
    Object.assign(this, { guide, progress: { step: 0 } });
    try {
      const stored = JSON.parse(localStorage.getItem("tbp-guide"));
      if (stored.guide === guide && STEPS[stored.step]) this.progress = stored;
    } catch {
      // Nothing is kept.
    }
    this.station.pick(this.station.flights().find((one) => one.id === this.progress.flight));
  }

  step() {
    const situation = this.situation();
    while (!STEPS[this.progress.step](situation)) this.progress.step += 1;
    return STEPS[this.progress.step](situation);
  }

  situation() {
    const { station } = this;
    const flights = station.flights().filter((one) => allowed(one).length);
    const waiting = flights.filter((one) => one.waiting);
    const last = flights.find((one) => one.id === this.progress.flight);
    const flight = last ?? waiting[0] ?? flights[0];
    const worstOf = (row) =>
      row.options[nearestOf(row)].peak > TECH_PERCENT
        ? nearestOf(row)
        : minBy(allowed(row), (at) => -row.options[at].peak);
    const fullest = (rows) => minBy(rows, (row) => -row.options[worstOf(row)].peak);
    const crowded = fullest(last ? [last, ...waiting] : waiting) ?? fullest(flights);
    return {
      station,
      waiting,
      flight,
      crowded,
      large: [last, ...waiting, ...flights].find((one) => one?.parts.length),
      nearest: flight && nearestOf(flight),
      worst: crowded && worstOf(crowded),
      best: crowded && nearestWithRoom(crowded),
      areas: station.data.areas,
      line: (row) => station.list.lines.get(row.id),
      chart: (area) => document.querySelectorAll(".st-key-areas figure")[area],
      say: (mouse, touch) => (station.input === "touch" ? touch : mouse),
    };
  }

  highlight(parts) {
    for (const part of this.highlighted) if (!parts.includes(part)) delete part.dataset.coached;
    for (const part of parts) part.dataset.coached = "";
    this.highlighted = parts;
  }
}
