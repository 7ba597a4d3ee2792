"""Find a table's coded columns, settle what their cells mean, and list them for the user."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from tbp.data.importers.codes import OPTIONS, code_of, service_in_words, service_letters
from tbp.data.importers.directions import Evidence, evidence_for, two_codes
from tbp.data.importers.layout import Layout, side_in
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import CodedColumn
from tbp.data.importers.roles import SIDE_OF_LIST, SIDES, role_of, split_role
from tbp.data.importers.statuses import meaning_of, status_words
from tbp.data.importers.vocabulary import parse_heading
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.grid import plain_name
from tbp_core.day import counted, listed, quoted

MOST_CODES = 200
# Under a heading that says nothing, codes that are rarer than this show too little to drop flights.
TELLING_SHARE = 0.02
_SERVICE = re.compile(r"\b(service|nature|categor\w+|flugart|verkehrsart|traffic|type|tipo|typ)\b")


def with_coded_direction(layout: Layout, *, wary: bool) -> Layout | None:
    """Find the column of two codes that tells arrivals from departures, if there is one.

    Its heading or its rows must show it. To be `wary` is to ask for telling evidence.
    """
    table = layout.table
    few = [at for at in layout.spare() if len(set(table.values[at].filled)) <= 4]
    for at, counts in zip(few, table.counts(*few), strict=True):
        if codes := two_codes(counts):
            ideas, unknown_words, _ = parse_heading(table.headings[at])
            named = not unknown_words and ("direction" in ideas or {"arr", "dep"} <= ideas)
            found = evidence_for(table, layout.columns, at, codes)
            if (named and not (wary and layout.table.sheet.name.casefold() in SIDE_OF_LIST)) or (
                found and (found.telling or not wary)
            ):
                guessed = layout.guessed if named else layout.guessed | {"direction"}
                return replace(layout, columns=layout.columns | {"direction": at}, guessed=guessed)
    return None


def with_codes(layout: Layout, said: Mapping[str, str], profile: Profile) -> Layout:
    """Give a layout the meanings of its codes. Roles that were `said` are not guessed."""
    if layout.shape in ("unused", "connections"):
        return layout
    codes = {
        name: {code_of(cell): meant for cell, meant in cells.items()}
        for name, cells in profile.values.items()
    }
    layout = replace(layout, codes=codes)
    if all(split_role(role)[1] != "service" for role in [*layout.columns, *said]):
        layout = _with_service(layout, profile.answers)
    for counts in layout.table.counts(*layout.columns_of("service")):
        codes["service"] = service_letters(counts) | codes.get("service", {})
    if layout.shape == "movements" and "direction" in layout.columns:
        layout = _with_directions(layout, profile.answers)
    return layout


def _with_service(layout: Layout, answers: Mapping[str, str]) -> Layout:
    """Find the types of flight: IATA's letters, or words such as Passenger and Cargo."""
    table, found = layout.table, {}
    for at, heading in layout.spare().items():
        values = table.values[at]
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]", " ", heading).casefold()
        named = bool(_SERVICE.search(spaced)) or plain_name(heading) in (
            "servicetype",
            "flighttype",
        )
        commonest = next((text for text, _ in Counter(values.filled).most_common(1)), "")
        letters = commonest.upper() in ("J", "P") and values.mostly(
            lambda text: len(text) == 1, 0.9
        )
        words = service_in_words(commonest) == "passenger" and values.mostly(service_in_words, 0.5)
        if (words or letters) and (named or commonest.upper() != "P"):
            found[at] = named
    own, roles = SIDE_OF_LIST.get(layout.shape), dict[str, int]()
    for at in (at for at, named in found.items() if named):
        side = side_in(table.headings[at])
        if not own or side in (own, None):
            roles.setdefault(role_of(None if own else side, "service"), at)
    if roles:
        return replace(layout, columns=layout.columns | roles)
    for at in (at for at, named in found.items() if not named):
        read = replace(layout, columns=layout.columns | {"service": at})
        (counts,) = table.counts(at)
        letters_mean = service_letters(counts)
        kinds = {cell: letters_mean.get(code_of(cell)) or service_in_words(cell) for cell in counts}
        if not (odd := [cell for cell, kind in kinds.items() if kind not in ("", "passenger")]):
            continue
        rows = sum(counts[cell] for cell in odd)
        doubt = Doubt(
            key="types-of-flight",
            source=layout.label,
            question=f"{quoted(table.headings[at])} looks like the type of flight. If it is, "
            f"{counted(rows, 'row')} with {listed(list(map(quoted, odd)))} cannot have transfer "
            "bags. Are they left out?",
            options={"leave-out": "they are left out", "keep": "they stay in the day"},
            answer="leave-out" if rows >= TELLING_SHARE * counts.total() else "keep",
        )
        layout, answer = layout.asking(doubt, answers, "service")
        return replace(layout, columns=read.columns) if answer == "leave-out" else layout
    return layout


def _with_directions(layout: Layout, answers: Mapping[str, str]) -> Layout:
    """Settle two codes of which one or both are unknown, by the profile or else by the rows."""
    table, at = layout.table, layout.columns["direction"]
    pair = two_codes(table.counts(at)[0])
    if not pair or all(layout.meaning("direction", cell) for cell in pair):
        return layout
    own, arrival = layout.codes.get("direction", {}), None
    for cell, other in (pair, pair[::-1]):
        if (meant := own.get(code_of(cell))) == "neither":
            return layout
        arrival = {"arrival": cell, "departure": other, None: arrival}[meant]
    if arrival is None:
        found = evidence_for(table, layout.columns, at, pair) or _by_known_code(layout, pair)
        if not found:
            return layout
        words = [plain_name(code_of(cell)) or spare for cell, spare in zip(pair, "xy", strict=True)]
        options = {
            word: f"{quoted(cell)} is an arrival and {quoted(other)} a departure"
            for word, cell, other in zip(words, pair, pair[::-1], strict=True)
        }
        doubt = Doubt(
            key=f"arrivals-{'-or-'.join(sorted(words))}",
            source=layout.label,
            question=f"In {quoted(table.headings[at])}, {found.reason}. Which are the arrivals?",
            options=options,
            answer=words[pair.index(found.arrival)],
        )
        layout, answer = layout.asking(doubt, answers)
        arrival = pair[words.index(answer)]
    guessed = {code_of(cell): SIDES[cell != arrival] for cell in pair}
    return replace(layout, codes={**layout.codes, "direction": {**guessed, **own}})


def _by_known_code(layout: Layout, pair: tuple[str, str]) -> Evidence | None:
    for cell, other in (pair, pair[::-1]):
        if cell and (side := layout.meaning("direction", cell)):
            reason = f"{quoted(cell)} usually marks {side}s, and {quoted(other)} is unknown"
            return Evidence(cell if side == "arrival" else other, reason, telling=False)
    return None


def coded_columns(layout: Layout, profile: Profile) -> list[CodedColumn]:
    """List a table's coded columns, with the meaning in force for each of their cells."""
    roles = {role: at for role, at in layout.columns.items() if split_role(role)[1] in OPTIONS}
    if layout.source.has_fixed_codes or layout.shape == "bag_log":  # a log's are counted as read
        return []
    found = []
    own = {plain_name(words): meaning for words, meaning in profile.statuses.items()}
    for (role, at), counts in zip(roles.items(), layout.table.counts(*roles.values()), strict=True):
        side, name = split_role(role)
        cells, spelt = Counter[str](), dict[str, str]()
        for cell, count in counts.items():
            text = status_words(cell) if name == "status" else cell
            if code_of(text) or name == "direction":
                cells[spelt.setdefault(code_of(text), text)] += count
        common = dict(cells.most_common(MOST_CODES))
        if name == "status":
            side = side or SIDE_OF_LIST.get(layout.shape, "arrival")
            meanings = {cell: meaning_of(cell, side, own) or "" for cell in common}
        else:
            meanings = {cell: layout.meaning(name, cell) for cell in common}
        heading = layout.table.headings[at]
        found.append(CodedColumn(layout.label, role, heading, common, meanings, OPTIONS[name]))
    return found
