"""Know again what tbp once made up or assumed, so that it does not come back as real."""

from collections.abc import Sequence

from tbp.data.importers.import_files import own_table
from tbp.data.importers.layout import TablePreview
from tbp.data.setups.day_edit import DayEdit
from tbp.data.synthetic.airport import AREAS
from tbp.data.tables.cells import clean_text
from tbp.data.tables.figures import ASSUMED
from tbp.data.tables.grid import plain_name
from tbp.data.tables.provenance import LAYOUT, REAL, SYNTHETIC, Labels
from tbp_core.day import SIMULATED_FILES, Entry

SYNTHETIC_TITLE = "Synthetic data, simulated by tbp"
_OUR_HALLS = {name for name, *_ in AREAS[:4]}
_PARTS_OF = {
    "areas": ("areas",),
    "drive_times": ("drive times",),
    "belt_times": ("belt times",),
    "staffing": ("staffing", "a person"),
    "containers": ("containers", "unloading"),
    "bags": ("bags",),
    "updates": ("updates", "other news"),
    "arrivals": ("flights", "gate times", "stands"),
    "departures": ("flights", "gate times", "make-ups", "close-out"),
}
_ONLY_IF_NAMED = ("a person", "unloading", "close-out", "other news")
_OUR_HEADINGS = (["flight", "scheduled", "on_block"], ["flight", "scheduled", "off_block"])


def labels_beside(tables: Sequence[TablePreview]) -> Labels:
    """Return the labels in an `about` table among the files, which tbp writes with every day."""
    about: dict[str, str] = {}
    for table in (t for t in tables if plain_name(t.sheet.name) == "about"):
        rows = (list(map(clean_text, row)) for row in table.sheet.rows())
        about |= {row[0]: row[1] for row in rows if len(row) > 1}
    return Labels.of(about)


def says_synthetic(tables: Sequence[TablePreview]) -> bool:
    """Tell whether a title above any table's headings is that of tbp's simulated exports."""
    return any(SYNTHETIC_TITLE in row for table in tables for row in table.titles)


def label_as_simulated(edit: DayEdit) -> None:
    """Label a day as synthetic, and still tell what its files gave from what tbp added."""
    edit.labels.parts[SYNTHETIC].insert(0, SIMULATED_FILES)
    text = "the files are synthetic, so 'real' here means only that a part was taken from them"
    edit.entries.append(Entry("note", "", text))


def was_made_up(table: TablePreview, part: str, labels: Labels) -> bool:
    """Tell whether a table is one that tbp wrote for a part that was not real."""
    if not own_table(table):
        return False
    return _is_our_layout(table, part) or any(labels.says(k, part) for k in (SYNTHETIC, ASSUMED))


def has_our_halls(table: TablePreview) -> bool:
    """Tell a table for the generator's airport by its halls' names."""
    return {cell for row in (table.headings, *table.top) for cell in row} >= _OUR_HALLS


def _is_our_layout(table: TablePreview, part: str) -> bool:
    return part in LAYOUT and has_our_halls(table)


def keep_labels(edit: DayEdit, tables: Sequence[TablePreview]) -> bool:
    """Give the tables that tbp once wrote their old labels again, and tell whether any changed."""
    labels, changed = labels_beside(tables), False
    for table in tables:
        listed = plain_name(table.sheet.name) if table.headings[:3] in _OUR_HEADINGS else ""
        for part in _PARTS_OF.get(own_table(table) or listed, ()):
            for key in (SYNTHETIC, ASSUMED):
                words = labels.words_for(key, part)
                invented = labels.says(key, part) or _is_our_layout(table, part)
                invented |= part == "containers" and labels.says(key, "bags")
                whole = key == SYNTHETIC and invented and part not in _ONLY_IF_NAMED
                unsaid = not any(edit.labels.says(k, part) for k in (SYNTHETIC, ASSUMED))
                if (words or whole) and (unsaid or edit.labels.says(REAL, part)):
                    edit.replace(part, key, words)
                    changed = True
    return changed
