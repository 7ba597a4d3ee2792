"""Leave out what carries no transfer bags: trains, buses, freighters and positioning flights."""

from collections import Counter
from collections.abc import Mapping

from tbp.data.importers.movements import HOW_TO_DECODE, Movement, source_of
from tbp.data.importers.report import ImportReport
from tbp.data.importers.roles import split_role
from tbp.data.synthetic.aircraft import aircraft_kind
from tbp.data.tables.doubts import Doubt
from tbp_core.day import counted, listed, quoted

FATES = {
    "surface": "left out: not an aircraft, but a train, bus or lorry",
    "freighter": "left out: a freighter",
    "positioning": "left out: a positioning flight",
    "other": "left out: not a passenger service",
}
_NO_AIRCRAFT = "left out: its equipment is no aircraft"
BAGLESS = {*FATES.values(), _NO_AIRCRAFT}


def leave_out_bagless(
    flights: list[Movement], answers: Mapping[str, str], report: ImportReport
) -> list[Movement]:
    """Return the flights that can have transfer bags, by their type of flight and of aircraft."""
    for one in flights:
        one.fate = FATES.get(one.cell("service"), "")
    _warn_of_unknown_services(report)
    kinds = {one: aircraft_kind(one.cell("aircraft")) for one in flights if not one.fate}
    known = {one: FATES[kind] for one, kind in kinds.items() if kind in FATES}
    _ask(
        "equipment", known, "that of a train, bus, lorry or freighter", "leave-out", answers, report
    )
    # A type's code has a digit or at most four letters, and its name has a number.
    aircraft = {one.layout.label for one, kind in kinds.items() if kind == "passenger"}
    strange = [
        one
        for one, kind in kinds.items()
        if not kind and len(text := one.cell("aircraft")) > 4 and not any(map(str.isdigit, text))
        if one.layout.label in aircraft
    ]
    unknown = dict.fromkeys(strange, _NO_AIRCRAFT)
    _ask("unknown-equipment", unknown, "no aircraft that tbp knows", "keep", answers, report)
    return [one for one in flights if not one.fate]


def _ask(
    key: str,
    fates: dict[Movement, str],
    what: str,
    likely: str,
    answers: Mapping[str, str],
    report: ImportReport,
) -> None:
    if not fates:
        return
    types = Counter(one.cell("aircraft") for one in fates)
    names = listed([quoted(name) for name, _ in types.most_common()])
    doubt = Doubt(
        key=key,
        source=source_of(fates),
        question=f"The equipment of {counted(len(fates), 'flight')} ({names}) is {what}. "
        "Do they have transfer bags?",
        options={"leave-out": "they have none, and are left out", "keep": "they stay in the day"},
        answer=likely,
    )
    if report.ask(doubt, answers) == "leave-out":
        for one, fate in fates.items():
            one.fate = fate


def _warn_of_unknown_services(report: ImportReport) -> None:
    for column in report.coded:
        unknown = [quoted(cell) for cell, meaning in column.meanings.items() if not meaning]
        if unknown and split_role(column.role)[1] == "service":
            cause = f"flights whose {quoted(column.heading)} is {listed(unknown)} were taken to "
            report.warn(column.source, f"{cause}carry passengers; if not, {HOW_TO_DECODE}")
