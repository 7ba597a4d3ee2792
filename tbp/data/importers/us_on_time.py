"""Know the headings of the US Bureau of Transportation Statistics' on-time files and their copies.

Such a file has a row a leg, dated by its scheduled departure, with local clock times.
"""

from collections.abc import Sequence

from tbp.data.importers.columns import AIRLINE_CODE, ColumnSample
from tbp.data.importers.known_source import KnownSource
from tbp.data.tables.grid import plain_name

# fmt: off
_NAMES = {
    "date": "flightdate fldate ds", "year": "year", "month": "month", "day": "dayofmonth day",
    "origin": "origin originairport", "destination": "dest destinationairport",
    "departure_scheduled": "crsdeptime scheddeptime scheduleddeparture",
    "arrival_scheduled": "crsarrtime schedarrtime scheduledarrival",
    "departure_actual": "deptime departuretime", "arrival_actual": "arrtime arrivaltime",
    "departure_delay": "depdelay departuredelay", "arrival_delay": "arrdelay arrivaldelay",
    "arrival_diverted_delay": "divarrdelay", "arrival_reached": "divreacheddest",
    "block_minutes": "crselapsedtime scheduledtime", "cancelled": "cancelled",
    "diverted": "diverted",
}
# An airline goes with its own number, as one file may have the operator's and the seller's.
_AIRLINES_AND_NUMBERS = (
    ("reportingairline opuniquecarrier opcarrier uniquecarrier airline airlinecode carrier "
     "iatacodereportingairline",
     "flightnumberreportingairline opcarrierflnum flightnumber flnum flightnum flnumber flight"),
    ("operatingairline", "flightnumberoperatingairline"),
    ("iatacodemarketingairline marketingairlinenetwork mktuniquecarrier mktcarrier",
     "flightnumbermarketingairline mktcarrierflnum"),
    ("iatacodeoperatingairline", "flightnumberoperatingairline"),
)
# fmt: on
_TELLTALE_HEADINGS = {"crsdeptime", "crsarrtime", "scheddeptime", "schedarrtime"}
_NEEDED = {
    "origin": "ORIGIN",
    "destination": "DEST",
    "departure_scheduled": "CRS_DEP_TIME",
    "arrival_scheduled": "CRS_ARR_TIME",
}
BEYOND_THE_DATE_LINE = ("GUM", "SPN")


def _columns(headings: Sequence[str], values: Sequence[ColumnSample]) -> dict[str, int]:
    names = list(map(plain_name, headings))

    def places(theirs: str) -> list[int]:
        return [names.index(name) for name in theirs.split() if name in names]

    columns = {role: found[0] for role, theirs in _NAMES.items() if (found := places(theirs))}
    alike = _NEEDED.keys() <= columns.keys() and values[columns["arrival_scheduled"]].numbers
    if not (alike or _TELLTALE_HEADINGS & set(names)):
        return {}
    if "date" in columns:
        columns = {role: at for role, at in columns.items() if role not in ("year", "month", "day")}
    for airlines, numbers in _AIRLINES_AND_NUMBERS:
        if places(airlines) and places(numbers):
            coded = [at for at in places(airlines) if values[at].mostly(AIRLINE_CODE.fullmatch)]
            airline = (coded or places(airlines))[0]
            return columns | {"airline": airline, "flight": places(numbers)[0]}
    return columns


US_ON_TIME = KnownSource(
    label="a US on-time file",
    shape="legs",
    find_columns=_columns,
    needed_headings=_NEEDED,
    dates_month_first=True,
    has_fixed_codes=True,
    times_are_local=True,
    delay_overrules_clock=True,
    may_list_codeshares=False,
    may_cancel_in_remarks=False,
    diverted_times_are_at_destination=True,
)
