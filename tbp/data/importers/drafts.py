"""Write tbp's guesses out as a profile: to keep them, or for the user to edit after a refusal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import tomli_w

from tbp.data.baglogs.rows import could_be_personal
from tbp.data.importers.import_files import ImportFiles, lacking_sides, layouts_of
from tbp.data.importers.layout import Layout
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import CodedColumn, ImportReport
from tbp.data.importers.roles import SHAPES, SIDE_OF_LIST, role_label, split_role
from tbp_core.day import counted, quoted

MOST_CANDIDATES, MOST_CODES = 6, 30


def with_guesses(profile: Profile, layouts: Sequence[Layout]) -> Profile:
    """Return the profile with the guesses written out, so that new cells cannot change them.

    A role that a doubt decides is left to its answer.
    """
    tables = []
    for layout in layouts:
        table = layout.table
        said = profile.choice_for(table.sheet.name, table.headings)
        if said.shape or layout.shape not in ("", "unused") or (not layout.shape and said.columns):
            columns = {role: "" for role, heading in said.columns.items() if not heading}
            sure = {role: at for role, at in layout.columns.items() if role not in layout.doubted}
            columns |= {role: table.headings[at] for role, at in sure.items()}
            named = replace(said, name=table.sheet.name, headings=tuple(table.headings))
            tables.append(replace(named, shape=layout.shape, columns=columns))
    return replace(profile, tables=tuple(tables))


def draft_profile(inputs: ImportFiles, profile: Profile, report: ImportReport) -> str:
    """Return a profile in TOML. What is still open is in comments that work once the # is gone."""
    layouts = layouts_of(inputs, profile)
    said = replace(profile, tables=()).as_dict()
    statuses, values, answers = (said.pop(key, {}) for key in ("statuses", "values", "answers"))
    lines = [
        "# These are tbp's guesses. Correct them, and remove the # before a line to choose it.",
        "# Then run: tbp import FILE... --profile THIS",
        tomli_w.dumps({"format": 2} | said).rstrip(),
    ]
    if len(report.dates) > 1 and not profile.date:
        lines.append(f"# date = {min(report.dates)}  # the files go on to {max(report.dates)}")
    if report.airports and not profile.airport:
        lines += [_offer("airport", code) for code, _ in report.airports.most_common(3)]
    lines += ["", "[answers]", *(_line(*answer) for answer in answers.items())]
    for doubt in {one.key: one for one in report.doubts if not one.answered}.values():
        lines.append(_comment(f"{doubt.source}: {doubt.question}"))
        for option, words in doubt.options.items():
            lines.append(_offer(doubt.key, option, words + " (taken)" * (option == doubt.answer)))
    known = values | {"status": statuses}
    for field in dict.fromkeys([*known, *(split_role(one.role)[1] for one in report.coded)]):
        body = [_line(*pair) for pair in known.get(field, {}).items()]
        columns = [one for one in report.coded if split_role(one.role)[1] == field]
        if body := body + list(_unknown_codes(columns)):
            lines += ["", "[statuses]" if field == "status" else f"[values.{field}]", *body]
    written, one_sided = set(), bool(lacking_sides(layouts))
    for layout in layouts:
        if (
            layout.table.top
            and not any(map(could_be_personal, layout.table.headings))  # a log with no headings
            and tuple(text := list(_table(layout, profile, one_sided))) not in written
        ):
            written.add(tuple(text))
            lines += ["", *text]
    return "\n".join(lines) + "\n"


def _unknown_codes(columns: Sequence[CodedColumn]) -> Iterator[str]:
    counts = {c: n for one in columns for c, n in one.counts.items() if not one.meanings[c]}
    if counts:
        options, heading = columns[0].options, quoted(columns[0].heading)
        yield _comment(f"tbp does not know these in {heading}. Each may be {', '.join(options)}.")
        for cell, count in list(counts.items())[:MOST_CODES]:
            yield _offer(cell, next(iter(options)), counted(count, "row"))


def _table(layout: Layout, profile: Profile, one_sided: bool) -> Iterator[str]:
    table = layout.table
    guessed = with_guesses(profile, [replace(layout, shape=layout.shape or "movements")]).tables
    yield "[[tables]]"
    yield _line("name", table.sheet.name)
    yield _line("headings", table.headings)
    if layout.shape and guessed:
        yield _line("shape", layout.shape)
    else:
        yield from (_offer("shape", shape, words) for shape, words in SHAPES.items())
    yield "[tables.columns]"
    columns = guessed[0].columns if guessed else {}
    missing = [problem.column for problem in layout.missing() if problem.column]
    missing += ["direction"] * (not layout.shape)
    yield from (_line(role, heading) for role, heading in columns.items() if role not in missing)
    if one_sided and layout.shape in SIDE_OF_LIST and layout.hint("direction"):
        yield '# If it has both arrivals and departures, make its shape "movements".'
        missing.append("direction")
    for role in missing if layout.shape != "unused" else ():
        offered = list(layout.candidates(role).items())[:MOST_CANDIDATES]
        offered = [(name, "…" if could_be_personal(cell) else cell) for name, cell in offered]
        hint = "Choose one of these." if offered else "No column's cells look like it."
        yield _comment(f"The {role_label(role)} is missing. {hint}")
        yield from (_offer(role, name, f"like {quoted(cell)}") for name, cell in offered)
        yield from () if offered else [_offer(role, "its heading")]


def _line(key: str, value: object) -> str:
    return tomli_w.dumps({key: value}).rstrip("\n")


def _offer(key: str, value: str, remark: str = "") -> str:
    return f"# {_line(key, value)}" + (f"  {_comment(remark)}" if remark else "")


def _comment(text: str) -> str:
    """Make a comment, which a line break or a control character in a user's text must not end."""
    return "# " + "".join(char if char.isprintable() else " " for char in text)
