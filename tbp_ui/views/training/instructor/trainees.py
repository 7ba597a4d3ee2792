"""Show the Trainees tab: who is admitted to exams, their codes, and all their attempts."""

from collections.abc import Sequence

import streamlit as st

from tbp_core.day import InputError, counted, listed
from tbp_ui.access import sharing
from tbp_ui.class_link import trainee_link
from tbp_ui.components.download import download_button
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.day_bar import FILE_TYPES, uploaded_files
from tbp_ui.reports.html import render
from tbp_ui.reports.qr_code import qr_code
from tbp_ui.reports.tables import Column, Row
from tbp_ui.storage import records, roster
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.storage.roster import Trainee
from tbp_ui.views.training.callbacks import catch_errors
from tbp_ui.views.training.instructor.ranking import remarks_on, result_of
from tbp_ui.views.training.instructor.watching import watch_attempt
from tbp_ui.views.training.labels import label_of, mode_of, state_of
from tbp_ui.views.training.names import MOST_NAMES, pasted_names, uploaded_names

COLUMNS = (
    Column("Trainee", kind="link"),
    Column("Exams"),
    Column("Code", help="The personal code, which takes a seat in exams."),
    Column(
        "Return code", help="It brings a name and its attempts to another browser, with no seat."
    ),
    Column("Attempts", "d"),
    Column("Latest", kind="prose"),
)
ATTEMPT_COLUMNS = (
    Column("Started", kind="link"),
    Column("Exercise", kind="prose"),
    Column("Mode"),
    Column("Mark", "z.0f", "On the earlier scale, the score as it was stored."),
    Column("Result"),
    Column("Remarks", kind="prose"),
)
_PICKED = "picked-trainee"


def show_trainees() -> None:
    """Show every trainee, the seat and attempts of the one selected, and the roster's form."""
    if sharing():
        refresh_soon(2.0)
    everyone, attempts = roster.trainees(), records.class_attempts()
    theirs = {one.name: [a for a in attempts if a.name == one.name] for one in everyone}
    picked = next((one for one in everyone if one.name == st.session_state.get(_PICKED)), None)
    left, right = st.columns([5, 2], gap="large")
    with left:
        with st.container():
            show_waiting()
        show_table(
            "trainees",
            COLUMNS,
            [_row(trainee, theirs[trainee.name]) for trainee in everyone],
            note="Select a trainee to move their seat, or to open any of their attempts.",
            empty="Nobody has joined, and the roster is empty.",
            most_shown=2 * MOST_NAMES,
            height=400,
            selected=picked.name if picked else None,
            on_pick=lambda name: st.session_state.update({_PICKED: name}),
        )
        if picked:
            _show_seat(picked, may_admit=picked.name in roster.admissible(everyone))
            _show_attempts(theirs[picked.name])
    with right:
        _show_roster_form([trainee for trainee in everyone if trainee.code])
        _offer_to_free_all([trainee for trainee in everyone if trainee.state == "seated"])


def show_waiting() -> None:
    """Offer to admit those who are waiting on screen, and not whoever has joined since."""
    everyone = roster.trainees()
    if waiting := roster.admissible(everyone):
        with st.container(horizontal=True, vertical_alignment="center"):
            show_text(f"Joined, but not admitted to exams: {', '.join(waiting)}.")
            st.button(
                f"Admit {counted(len(waiting), 'trainee')}",
                on_click=catch_errors(roster.admit),
                args=(waiting,),
            )
    joined = [trainee.name for trainee in everyone if trainee.state == "joined"]
    if unproven := [name for name in joined if name not in waiting]:
        show_text(f"Named on the roster, and yet to enter the code: {', '.join(unproven)}.")


def _row(trainee: Trainee, attempts: Sequence[SavedAttempt]) -> Row:
    admission = "has to enter the code" if trainee.code else "not admitted"
    if trainee.state == "seated":
        admission = "admitted"
    latest = f"{label_of(attempts[0].exercise)}, {state_of(attempts[0])}" if attempts else ""
    codes = trainee.printed_code, "" if trainee.state == "listed" else trainee.printed_return_code
    return Row(trainee.name, (trainee.name, admission, *codes, len(attempts), latest))


def _show_seat(trainee: Trainee, *, may_admit: bool) -> None:
    name, away = trainee.name, trainee.state in ("listed", "moving")
    with st.container(horizontal=True, vertical_alignment="center", key="seat-bar"):
        show_text(name, "caption")
        if may_admit:
            st.button("Admit", on_click=catch_errors(roster.admit), args=([name],))
        if not (trainee.code or trainee.state == "seated"):
            st.button("Give a code", on_click=catch_errors(roster.add_to_roster), args=([name],))
        if trainee.code or trainee.state == "seated":
            move = catch_errors(lambda: roster.free_seat(name))
            st.button("Move to another computer", disabled=away, on_click=move)
            off = "Take off the roster" if trainee.code else "Take the seat away"
            st.button(off, on_click=catch_errors(roster.take_off_roster), args=(name,))
        st.button(
            "Replace the code", on_click=catch_errors(lambda: roster.free_seat(name, new_code=True))
        )
    if away and trainee.code:
        show_text(
            f"The seat is free. The first browser to enter {trainee.printed_code} at the trainee "
            "link gets it, with all its attempts as they stand.",
            "notice",
        )
    elif away:
        show_text(
            f"No browser has this name. Entering {trainee.printed_return_code} at the trainee link "
            "brings it back, with all its attempts as they stand. For an exam, admit it then.",
            "notice",
        )


def _offer_to_free_all(seated: Sequence[Trainee]) -> None:
    if not seated:
        return
    with st.popover("Free all seats"), st.container(width=380):
        show_text(
            "This is for a new link, or another room. Everyone who has a seat loses it at once, "
            "even in an exam. Their attempts stay as they stand."
        )
        if any(trainee.code for trainee in seated):
            show_text("Those on the roster enter their personal codes again.")
        if by_name := [trainee.name for trainee in seated if not trainee.code]:
            show_text(
                f"Admitted by name: {listed(by_name)}. They enter their return codes, which are "
                "in the table, and you admit them again."
            )
        free = catch_errors(roster.free_all_seats)
        st.button(f"Free {counted(len(seated), 'seat')} now", type="primary", on_click=free)


def _show_attempts(attempts: Sequence[SavedAttempt]) -> None:
    rows = []
    for saved in attempts:
        what = saved.started_at[:16], label_of(saved.exercise), mode_of(saved)
        mark = saved.earlier_score if saved.on_earlier_scale else saved.mark
        rows.append(Row(saved.id, (*what, mark, result_of(saved), remarks_on(saved))))
    note = "Select an attempt to watch its desk, or for its debrief."
    show_table(
        "attempts", ATTEMPT_COLUMNS, rows, note=note, empty="No attempts.", on_pick=watch_attempt
    )


def _show_roster_form(on_roster: Sequence[Trainee]) -> None:
    def add() -> None:
        text, files = st.session_state["roster-names"], uploaded_files(_file_key())
        try:
            names = uploaded_names(files[0]) if files else []
            names += pasted_names(text) if text.strip() or not files else []
            added = roster.add_to_roster(names)
        except InputError as error:
            said = ["Nobody was added.", *(f"{problem}." for problem in error.problems[:8])]
        else:
            said = _report_on(names, added)
            st.session_state["roster-names"] = ""
            st.session_state["rosters-added"] = st.session_state.get("rosters-added", 0) + 1
        st.session_state["roster-said"] = said

    st.subheader("The roster", anchor=False)
    show_text("Everyone on it gets a personal code, and one seat in each exam.", "quiet")
    with st.form("roster", border=False):
        st.text_area("Names, one a line", key="roster-names", height=130)
        label = "Or a file with a column “Name”"
        st.file_uploader(label, FILE_TYPES, key=_file_key(), max_upload_size=1)
        st.form_submit_button("Add to the roster", type="primary", on_click=add)
    for sentence in st.session_state.get("roster-said", ()):
        show_text(sentence, "notice")
    if on_roster:
        download_button("Download the codes to print", lambda: _slips(on_roster), "codes.html")


def _slips(on_roster: Sequence[Trainee]) -> str:
    link = trainee_link() if sharing() else ""
    return render("code_slips", trainees=on_roster, link=link, qr_code=link and qr_code(link))


def _report_on(names: Sequence[str], added: Sequence[str]) -> list[str]:
    """Say what became of the names that were given for the roster."""
    everyone = roster.trainees()
    here = {trainee.name.casefold() for trainee in everyone if trainee.state == "joined"}
    coded = {trainee.name.casefold() for trainee in everyone if trainee.code}
    others = [name for name in names if name not in added]
    groups = {
        "Added": added,
        "Joined by name before, and now in need of the code for exams:": [
            name for name in added if name.casefold() in here
        ],
        "Already on the roster:": [name for name in others if name.casefold() in coded],
        "Sitting the exam, so add them when it has closed:": [
            name for name in others if name.casefold() not in coded
        ],
    }
    return [f"{words} {listed(group)}." for words, group in groups.items() if group]


def _file_key() -> str:
    """A new key is the only way to empty an uploader."""
    return f"roster-file-{st.session_state.get('rosters-added', 0)}"
