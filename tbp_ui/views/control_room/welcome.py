"""Tell a first visitor what the control room shows, and where each kind of user begins."""

from tbp_ui.components import mount
from tbp_ui.navigation import PAGES, go_to_page

SENTENCE = (
    "The control room replays a day at a hub: a planner sends each arriving flight's transfer bags "
    "to an infeed area, and you see how full each area gets and how many bags miss their flight."
)
WAYS_IN = (
    ("Dispatcher in training?", [("training", "Take the course")]),
    ("Analyst?", [("review", "Review this day"), ("data", "Add your own airport")]),
    ("From an airline?", [("briefing", "See what would help")]),
)


def show_welcome() -> None:
    """Show the greeting, which the browser hides unless this is its first visit."""
    words = {"sentence": SENTENCE, "ways": WAYS_IN}
    if (page := mount("welcome", "welcome", words, on_go_change=lambda: None).go) in PAGES:
        go_to_page(page)
