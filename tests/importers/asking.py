"""Import files with a report, to see what is asked and what an answer does."""

import datetime

from tbp import InputError
from tbp.data.files.sources import Upload
from tbp.data.importers.import_files import open_import_files
from tbp.data.importers.pipeline import import_flights
from tbp.data.importers.profile import Profile
from tbp.data.importers.report import ImportReport


def opened(files):
    return open_import_files([Upload(name, text.encode()) for name, text in files.items()])


def tried(inputs, profile=None, date=None):
    """Return the day or the refusal, and the report."""
    report, wanted = ImportReport(), date and datetime.date.fromisoformat(date)
    inputs = opened(inputs) if isinstance(inputs, dict) else inputs
    try:
        day = import_flights(inputs, profile or Profile(), wanted=wanted, report=report)
    except InputError as refusal:
        return refusal, report
    assert day.account.balanced
    return day, report


def asked(report):
    return {doubt.key: doubt.answer for doubt in report.doubts}


def clock(minute):
    return f"{minute // 60:02}:{minute % 60:02}"


def table(headings, rows):
    return "\n".join([headings, *rows]) + "\n"
