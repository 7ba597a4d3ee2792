"""Take a log of real decisions, and ask about the headings and codes that tbp does not know."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from tbp.data import LOG_COLUMNS, DecisionLog, LogChoices, LogSurvey, Upload, read_log, survey_log
from tbp_core.day import InputError
from tbp_ui.background.open_days import OpenDay
from tbp_ui.components.controls import bind
from tbp_ui.components.markup import show_text
from tbp_ui.panels.day_bar import FILE_TYPES, show_problems, uploaded_files
from tbp_ui.panels.value_pickers import pick_values
from tbp_ui.storage.logs import keep_log

ACROSS = 4
NO_AREA = "No area: pass these rows over"


@dataclass
class _OpenLog:
    """This is an upload that is not kept yet. It outlasts the uploader, which can fold away."""

    day: OpenDay
    upload: Upload
    said: LogChoices = field(default_factory=LogChoices)
    survey: LogSurvey | None = None
    result: DecisionLog | InputError | None = None

    def read(self) -> None:
        given = self.day.day, self.day.timeline, self.upload
        try:
            self.survey = survey_log(*given, self.said)
            self.result = read_log(*given, self.survey.choices)
        except InputError as error:
            self.result = error

    def pick_column(self, column: str, heading: str | None) -> None:
        others = {name: "" if its == heading else its for name, its in self.said.columns.items()}
        self.said = replace(self.said, columns=others | {column: heading or ""})
        self.read()

    def pick_area(self, code: str, area: str | None) -> None:
        areas = {**self.said.areas, code: area}
        self.said = replace(self.said, areas={c: a for c, a in areas.items() if a is not None})
        self.read()


def take_log(day: OpenDay) -> None:
    """Show the uploader. A log that leaves nothing open is kept at once."""
    key = f"log-file-{day.id}"

    def read() -> None:
        for upload in uploaded_files(key):
            st.session_state[f"open-log-{day.id}"] = log = _OpenLog(day, upload)
            log.read()
            if log.survey and log.survey.guesses == LogChoices():
                _keep(log)

    st.file_uploader("A log of real decisions", FILE_TYPES, key=key, on_change=read)


def ask_about_log(day: OpenDay) -> bool:
    """Show the pickers and problems of a log that is not kept yet, and say if there is one."""
    log: _OpenLog | None = st.session_state.get(f"open-log-{day.id}")
    if log is None:
        return False
    if survey := log.survey:
        with st.container(border=True, key="log-columns"):
            show_text(f"Which column of {log.upload.name} is which?", "lead")
            _show_columns(log, survey)
        areas = {area: area for area in day.timeline.hub.area_names} | {"": NO_AREA}
        chosen = {code: area for code, area in survey.choices.areas.items() if code in survey.codes}
        title = "Which of the day's areas are these?"
        pick_values(
            "log-areas", title, survey.codes, chosen, areas, log.pick_area, "Choose an area"
        )
        if survey.guesses != LogChoices():
            text = "Answers that you did not choose are guesses from the cells, so check them."
            by_drive = " A code that is like no area's name got the area nearest to its flights."
            show_text(text + (by_drive if survey.guesses.areas else ""), "quiet")
    if isinstance(log.result, InputError):
        show_text("The log cannot be used yet.", "notice")
        show_problems("log-problems", log.result.problems)
    with st.container(horizontal=True):
        unusable = not isinstance(log.result, DecisionLog)
        st.button("Use this log", type="primary", disabled=unusable, on_click=_keep, args=(log,))
        st.button("Cancel", type="tertiary", on_click=_close, args=(log,))
    return True


def _show_columns(log: _OpenLog, survey: LogSurvey) -> None:
    show_text("It needs the area, and a flight, a container or a trip.", "quiet")
    # An example helps whoever cannot read the heading.
    examples = {h: f"{h} ({cell[:20]})" if cell else h for h, cell in survey.examples.items()}
    columns = list(LOG_COLUMNS)
    for first in range(0, len(columns), ACROSS):
        for place, name in zip(st.columns(ACROSS), columns[first : first + ACROSS], strict=False):
            chosen = survey.choices.columns.get(name) or None
            place.selectbox(
                LOG_COLUMNS[name],
                list(examples),
                None,
                format_func=examples.__getitem__,
                placeholder="Choose a column" if name == "area" else "None",
                **bind(f"log-column-{name}", chosen, partial(log.pick_column, name)),
            )


def _keep(log: _OpenLog) -> None:
    if isinstance(log.result, DecisionLog):
        keep_log(log.day.id, log.result)
        _close(log)


def _close(log: _OpenLog) -> None:
    st.session_state.pop(f"open-log-{log.day.id}", None)
