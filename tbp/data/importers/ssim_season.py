"""Cut an SSIM schedule down to the dates that an import needs. A season has a million legs."""

from dataclasses import replace
from datetime import date

from tbp.data.files.ssim import DatedLegs
from tbp.data.importers.layout import Layout
from tbp.data.importers.report import ImportReport
from tbp_core.day import counted, one_or_more

DAYS_AROUND = 2


def near_date(layout: Layout, airport: str, wanted: date | None, report: ImportReport) -> Layout:
    """Keep a schedule's legs around one date, and count the airport's others in `report.dates`.

    The airport's first and last dates stay too, so that a refusal says what the file covers.
    Any other table is returned as it is.
    """
    sheet = layout.table.sheet
    if not isinstance(sheet.rows, DatedLegs):
        return layout
    by_date = sheet.rows.by_date
    here = {
        day: own
        for day, legs in by_date.items()
        if (own := [leg for leg in legs if airport in (leg.origin, leg.destination)])
    }
    days = here or by_date
    centres = [min(days), max(days), *([wanted.toordinal()] if wanted else [])]
    kept = {day for day in by_date if any(abs(day - at) <= DAYS_AROUND for at in centres)}
    for day in here.keys() - kept:
        dates = [day for leg in here[day] if leg.origin == airport]
        dates += [day + leg.nights for leg in here[day] if leg.destination == airport]
        report.dates.update(map(date.fromordinal, dates))
    if others := sum(len(by_date[day]) for day in by_date.keys() - kept):
        legs, were = counted(others, "leg"), one_or_more(others, "was", "were")
        report.note(sheet.label, f"another {legs} on dates further off {were} not looked at")
    narrowed = replace(sheet, rows=DatedLegs({day: by_date[day] for day in kept}))
    return replace(layout, table=replace(layout.table, sheet=narrowed))
