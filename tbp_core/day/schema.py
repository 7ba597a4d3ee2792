"""The tables of a day are declared here. Reading, checks and docs/day-format.md follow from it."""

from dataclasses import dataclass
from typing import Literal

FORMAT_VERSION = 1

Kind = Literal["text", "flight", "number", "percent", "count", "time"]
Unit = Literal["seconds", "minutes", "bags a minute"]


@dataclass(frozen=True)
class Column:
    """A column declares its kind of value, its limits, and the headings that mean it."""

    name: str
    kind: Kind
    meaning: str
    optional: bool = False
    """The column may be left out, and its cells may be empty."""
    may_be_empty: bool = False
    """The column must be there, but an empty cell has a meaning."""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    refers_to: tuple[str, str] | None = None
    default: float | None = None
    """It stands in for the whole column when that is left out. With one, no cell may be empty."""
    aliases: tuple[str, ...] = ()
    loose: tuple[str, ...] = ()
    """These count only where no heading is its name or an alias, which keeps older readings."""
    unit: Unit | None = None
    least_usual: float = 0
    """A duration is seldom under this, or over 60 times this: it tells mm:ss from h:mm."""
    cosmetic: bool = False
    """It is only shown, and changes no result."""

    @property
    def small(self) -> bool:
        """Tell whether thousands are out of the question, so that 1,234 has a decimal comma."""
        return self.kind == "percent" or self.name not in ("seconds", "x", "y", "bags")


@dataclass(frozen=True)
class Table:
    """A table declares its columns, and the key that no two of its rows share."""

    name: str
    meaning: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    optional: bool = False
    aliases: tuple[str, ...] = ()
    internal: bool = False
    """Only tbp fills it, so the template has no sheet for it."""


def _label(name: str, meaning: str, *aliases: str) -> Column:
    return Column(name, "text", meaning, optional=True, aliases=aliases, cosmetic=True)


def _position(*, optional: bool) -> tuple[Column, ...]:
    return (
        Column("x", "number", "Metres east, for the map.", optional=optional, cosmetic=optional),
        Column("y", "number", "Metres north, for the map.", optional=optional, cosmetic=optional),
    )


def _seconds(*loose: str) -> Column:
    return Column(
        "seconds",
        "number",
        "How long it takes.",
        minimum=0,
        maximum=86_400,
        loose=(*loose, "time", "duration", "travel_time"),
        unit="seconds",
        least_usual=30,
    )


_AREA_NAMES = ("infeed_area", "infeed")
_AREA = Column("area", "text", "The infeed area.", refers_to=("areas", "area"), loose=_AREA_NAMES)
_KNOWN_STAND = ("drive_times", "stand")
_KNOWN_MAKEUP = ("belt_times", "makeup")

MAP_KINDS = ("runway", "taxiway", "apron", "terminal", "hangar", "road", "stand", "gate", "credit")
BASES = ("given", "learnt", "assumed")
UPDATE_FIELDS = ("on_block", "stand", "off_block", "makeup", "cancelled")
FLIGHT_NAMES = ("flight_number", "flight_no")
STAND_NAMES = ("gate", "position")
ESTIMATE_NAMES = ("eibt", "eon")
ACTUAL_NAMES = ("aibt", "onb")
LOOSE_FLIGHT = ("flt", "flt_no", "flight_nr", "flight_id")
LOOSE_SCHEDULED = ("scheduled_time", "sched", "schedule")
LOOSE_ESTIMATE = ("eta", "estimated", "estimated_time", "estimated_arrival", "expected")
LOOSE_ACTUAL = ("ata", "actual", "actual_time", "actual_arrival", "in_block", "on_blocks")
LOOSE_SEEN = ("timestamp", "seen", "updated", "updated_at", "snapshot", "received")
FIELD_ALIASES = {
    **dict.fromkeys((*ESTIMATE_NAMES, *ACTUAL_NAMES, "eta", "ata"), "on_block"),
    **dict.fromkeys(("eobt", "aobt", "etd", "atd"), "off_block"),
    **dict.fromkeys(STAND_NAMES, "stand"),
    "make-up": "makeup",
}

# fmt: off
_TABLES = (
    Table("areas", "The infeed areas. Levels are in percent of technical capacity.", (
        Column("area", "text", "Its name.", loose=_AREA_NAMES),
        Column("desired_percent", "percent", "Load up to here costs nothing.",
               minimum=0, maximum=100, loose=("desired", "desired_level")),
        Column("queue1_percent", "percent", "Top of the short queue.", minimum=100,
               loose=("queue1",)),
        Column("queue2_percent", "percent", "Top of the long queue.", minimum=100,
               loose=("queue2",)),
        *_position(optional=True),
    ), key=("area",)),
    Table("staffing", "Technical capacity. An area is closed whenever no row covers it.", (
        _AREA,
        Column("start", "time", "When the shift begins.", loose=("from", "start_time", "begin")),
        Column("end", "time", "When it ends. Shifts of one area may not overlap.",
               loose=("to", "until", "end_time")),
        Column("bags_per_minute", "number", "Its rate; 0 is closed.", minimum=0, maximum=100_000,
               loose=("rate", "capacity"), unit="bags a minute"),
    )),
    Table("drive_times", "From stand to area. A missing pair cannot be driven.", (
        Column("stand", "text", "Where an aircraft parks.", aliases=STAND_NAMES),
        _AREA,
        _seconds("drive", "drive_time", "driving_time"),
    ), key=("stand", "area")),
    Table("belt_times", "From area to make-up. A missing pair has no route.", (
        _AREA,
        Column("makeup", "text", "Where a departure's bags are gathered."),
        _seconds("belt", "belt_time", "transit_time"),
    ), key=("area", "makeup")),
    Table("arrivals", "Arriving flights, with what finally happened to them.", (
        Column("flight", "flight", "Its number.", aliases=FLIGHT_NAMES, loose=LOOSE_FLIGHT),
        Column("scheduled", "time", "Scheduled on-block.", aliases=("sibt", "sta"),
               loose=(*LOOSE_SCHEDULED, "scheduled_arrival")),
        Column("on_block", "time", "Actual on-block. Empty: it never came.", may_be_empty=True,
               aliases=ACTUAL_NAMES, loose=LOOSE_ACTUAL),
        Column("stand", "text", "Where it parked. May be empty only if it never came.",
               may_be_empty=True, refers_to=_KNOWN_STAND, aliases=STAND_NAMES),
        Column("planned_stand", "text", "Where it was first expected, if elsewhere.",
               optional=True, refers_to=_KNOWN_STAND, aliases=("planned_gate", "planned_position")),
        _label("airline", "Who flies it."),
        _label("origin", "Where it comes from.", "from"),
        _label("aircraft", "Its type."),
    ), key=("flight",)),
    Table("departures", "Departing flights, with what finally happened to them.", (
        Column("flight", "flight", "Its number, which an arrival may have too.",
               aliases=FLIGHT_NAMES, loose=LOOSE_FLIGHT),
        Column("scheduled", "time", "Scheduled off-block.", aliases=("sobt", "std"),
               loose=(*LOOSE_SCHEDULED, "scheduled_departure")),
        Column("off_block", "time", "Actual off-block. Empty: cancelled.", may_be_empty=True,
               aliases=("aobt", "ofb"),
               loose=("atd", "actual", "actual_time", "actual_departure", "off_blocks")),
        Column("makeup", "text", "Where its bags were gathered.", refers_to=_KNOWN_MAKEUP),
        Column("closeout_minutes", "number", "Bags are due at the make-up this long before "
               "off-block.", minimum=0, maximum=1440, loose=("closeout", "closeout_time"),
               unit="minutes", least_usual=2),
        Column("planned_makeup", "text", "The make-up first planned, if another.",
               optional=True, refers_to=_KNOWN_MAKEUP),
        Column("stand", "text", "Where it stood, for direct runs. Its place is in `stands`.",
               optional=True, loose=STAND_NAMES),
        Column("passengers", "count", "How many a hold would delay.", optional=True,
               minimum=0, maximum=2000, cosmetic=True),
        _label("airline", "Who flies it."),
        _label("destination", "Where it goes.", "to", "dest"),
    ), key=("flight",)),
    Table("containers", "Containers of transfer bags.", (
        Column("container", "text", "Its name.", aliases=("uld",)),
        Column("arrival", "flight", "The flight it came on.", refers_to=("arrivals", "flight"),
               loose=("flight", "arrival_flight", "inbound", "inbound_flight")),
        Column("trip", "text", "Its trip: one or two containers of one arrival. Without it, "
               "containers are paired in unloading order.", optional=True),
        Column("unload_minutes", "number", "From on-block until it is ready to tow.",
               minimum=0, maximum=1440, loose=("unload", "unload_time", "unloading",
               "unloading_time"), unit="minutes", least_usual=1),
    ), key=("container",), aliases=("ulds",)),
    Table("bags", "What is in the containers. Rows may repeat, and add up.", (
        Column("container", "text", "The container.", refers_to=("containers", "container"),
               aliases=("uld",)),
        Column("departure", "flight", "The onward flight.", refers_to=("departures", "flight"),
               loose=("departure_flight", "outbound", "outbound_flight", "onward_flight")),
        Column("bags", "count", "How many. Without the column, each row is one bag.",
               optional=True, minimum=0, maximum=10_000, default=1, aliases=("count", "pieces")),
    )),
    Table("updates", "News as it arrived. Of two with the same time, the later row wins.", (
        Column("time", "time", "When it became known.", loose=("seen_at", *LOOSE_SEEN)),
        Column("flight", "flight", "The flight it is about.", aliases=FLIGHT_NAMES,
               loose=LOOSE_FLIGHT),
        Column("field", "text", "What changed.", choices=UPDATE_FIELDS),
        Column("value", "text", "The new time, stand or make-up; for `cancelled`, `arrival` or "
               "`departure`."),
    ), optional=True),
    Table("uncertainty", "Actual minus estimated on-block in minutes, as a Student-t. "
          "Rows are interpolated and the end rows held. Without it, the built-in table applies.", (
        Column("lead_minutes", "number", "Minutes left until the estimate.", minimum=0),
        Column("location", "number", "Its centre.", minimum=-1440, maximum=1440),
        Column("scale", "number", "Its spread.", minimum=0, maximum=1440),
        Column("df", "number", "Its degrees of freedom.", minimum=0.1),
        Column("aged_location", "number", "For `semi-plus`: the centre for an estimate issued "
               "just now, before allowing for the flight not having come.", optional=True,
               minimum=-1440, maximum=1440),
        Column("aged_scale", "number", "Its spread.", optional=True, minimum=0.01, maximum=1440),
        Column("aged_df", "number", "Its degrees of freedom.", optional=True, minimum=0.1),
        Column("location_per_age", "number", "How far the centre moves for each minute of the "
               "estimate's age.", optional=True, minimum=-5, maximum=5),
        Column("scale_per_age", "number", "How much the spread's logarithm grows for each.",
               optional=True, minimum=-0.2, maximum=0.2),
    ), key=("lead_minutes",), optional=True),
    Table("stands", "Where the stands are, for the map.", (
        Column("stand", "text", "Its name.", aliases=STAND_NAMES),
        *_position(optional=False),
    ), key=("stand",), optional=True, aliases=STAND_NAMES),
    Table("map_shapes", "The airport's map, which `--airport-map` writes: a row for each point "
          "of each shape, in order.", (
        Column("shape", "count", "The number that a shape's rows share.", minimum=0),
        Column("kind", "text", "What it is. A stand runs from tail to nose, and the name of a "
               "credit is shown under the map.", choices=MAP_KINDS),
        _label("name", "What it is called."),
        *_position(optional=False),
    ), optional=True),
    Table("estimated_drives", "The stands whose drive times are only estimates from distance. They "
          "are worked out again when an area is moved on the map.", (
        Column("stand", "text", "Its name.", refers_to=_KNOWN_STAND),
    ), key=("stand",), optional=True),
    Table("setup_figures", "The figures that the day took from an airport's set-up.", (
        Column("figure", "text", "Its name in the set-up, such as `closeout_minutes`."),
        Column("value", "text", "Its value.", may_be_empty=True),
        Column("basis", "text", "Where it comes from.", choices=BASES),
    ), key=("figure",), optional=True, internal=True),
    Table("setup_terminals", "The terminals that the flight list named, by which a set-up's times "
          "are looked up again when the day is rebuilt.", (
        Column("kind", "text", "What the place is.", choices=("stand", "makeup")),
        Column("place", "text", "Its name."),
        Column("terminal", "text", "Its terminal."),
    ), key=("kind", "place"), optional=True, internal=True),
    Table("setup_habit", "Where the dispatchers usually send a flight, as learnt from bag logs.", (
        Column("stand", "text", "Where the flight parks."),
        Column("area", "text", "The infeed area."),
        Column("share", "number", "The share of its flights that go there, when no area has a "
               "queue.", minimum=0, maximum=1),
    ), key=("stand", "area"), optional=True, internal=True),
    Table("logged_areas", "Where the dispatchers really sent each trip, by the bag log.", (
        Column("trip", "text", "The trip."),
        Column("area", "text", "Its infeed area."),
    ), key=("trip",), optional=True, internal=True),
    Table("logged_bags", "What really happened to each transfer bag, by the bag log. Replays are "
          "checked against it, and never read it.", (
        Column("container", "text", "The container that tbp has put it in."),
        Column("departure", "text", "The flight that it was first booked on."),
        Column("inbound", "text", "Whether the log names the flight that it came on, or tbp has "
               "assumed one.", choices=("logged", "assumed")),
        Column("area", "text", "Where it went in.", optional=True),
        Column("at_area", "number", "When, in seconds from the day's midnight.", optional=True),
        Column("at_makeup", "number", "When it reached the make-up, in the same way.",
               optional=True),
        Column("outcome", "text", "Whether it left on that flight. Empty: the log does not say, "
               "or the flight was cancelled.", optional=True, choices=("flew", "missed")),
    ), optional=True, internal=True),
    Table("about", "Facts about the day itself.", (
        Column("key", "text", "`format` (1 if left out); `synthetic`, `assumed`, `learnt` and "
               "`real`, which name the parts that are made up, those that rest on an assumption, "
               "those that were learnt from bag logs, and the rest."),
        Column("value", "text", "Its value.", may_be_empty=True),
    ), key=("key",), optional=True),
)

AIRLINE = Column("airline", "text", "Its code, where the flight is a bare number.", optional=True,
                 aliases=("carrier", "airline_code", "carrier_code", "operator"))
PLAN = Table("plan", "Where each trip goes.", (
    Column("trip", "text", "The trip.", optional=True),
    Column("container", "text", "Where no trip is given: this container's trip.", optional=True,
           aliases=("uld",), loose=("uld_id", "uld_no", "uld_number", "container_id")),
    Column("flight", "flight", "Where neither is given: all of this arrival's other trips.",
           optional=True, aliases=(*FLIGHT_NAMES, "arrival"), loose=LOOSE_FLIGHT),
    AIRLINE,
    Column("area", "text", "Its area.", loose=_AREA_NAMES),
))
ESTIMATE_TABLE = Table("log", "A row for each estimate of each arrival.", (
    Column("flight", "flight", "Its number.", aliases=FLIGHT_NAMES, loose=LOOSE_FLIGHT),
    Column("scheduled", "time", "Its schedule.", optional=True, aliases=("sibt", "sta"),
           loose=(*LOOSE_SCHEDULED, "scheduled_arrival")),
    Column("seen_at", "time", "When it became known.", aliases=("time", "timestamp"),
           loose=LOOSE_SEEN),
    Column("estimate", "time", "The estimate.", may_be_empty=True, aliases=ESTIMATE_NAMES,
           loose=LOOSE_ESTIMATE),
    Column("actual", "time", "When it came.", may_be_empty=True,
           aliases=("on_block", *ACTUAL_NAMES), loose=LOOSE_ACTUAL),
    AIRLINE,
))
# fmt: on

TABLES = {table.name: table for table in _TABLES}
