"""Every page keeps its place: over a lost session, a reload, and the browser's Back and Forward."""

import re
import time

from playwright.sync_api import expect

from tbp_ui.navigation import PAGES
from tests.browser import PATIENCE_MS, choose, choose_day, keep_on, press, wait_until_drawn
from tests.days import tiny_files
from tests.ui.relay import Relay, sessions_of

# Each control's label with its value, the clock's minute, and what is open or selected.
CHOICES_ON_SCREEN = """() => {
  const all = (selector) => [...document.querySelectorAll(`[data-testid=stMain] :is(${selector})`)]
    .filter((one) => one.checkVisibility() && !one.closest("[data-stale=true]"));
  const chosen = "[role=timer], [aria-selected=true], [aria-checked=true], [aria-current]";
  return [
    ...all("input:not([type=file], [type=range]), select").map((one) =>
      `${one.ariaLabel}: ${one.type === "checkbox" ? one.checked : one.value}`),
    ...all(`${chosen}, details[open] > summary p`).map((one) =>
      (one.cells?.[0] ?? one).textContent),
  ];
}"""


def on_screen(page):
    return set(page.evaluate(CHOICES_ON_SCREEN))


def wait_until(page, condition):
    """`condition` is given the choices on screen."""
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not condition(shown := on_screen(page)):
        assert time.monotonic() < deadline, f"{page.url} shows {shown}"
        page.wait_for_timeout(50)


def pick(label, option):
    return lambda page: choose(page, label, option), f"{label}: {option}"


def click(role, name):
    return lambda page: page.get_by_role(role, name=name).first.click(), name


def unfold(words):
    return lambda page: page.get_by_text(words).click(), words


def fill(label, text):
    def act(page):
        page.locator(f"input[aria-label^='{label}']").fill(text)
        page.keyboard.press("Enter")

    return act, text


def row(table, name):
    return lambda page: page.locator(f".st-key-{table}").get_by_text(name).first.click(), name


def minute(text):
    at = str(60 * int(text[:2]) + int(text[3:]))
    return lambda page: page.get_by_role("slider").fill(at), text


def day(name):
    def act(page):
        box = page.get_by_role("combobox", name="Day").element_handle()
        choose_day(page, name)
        box.wait_for_element_state("hidden")  # the page refreshes once more, with a new box

    return act, f"Day: {name}"


SMALL, TINY = day("One morning"), day("mine")
BY_HAND = {
    "control_room": [
        SMALL,
        pick("Policy", "Nearest"),
        minute("07:41"),
        (lambda page: page.get_by_label("Speed").select_option("5"), "Speed: 5"),
        fill("Search arrivals", "XH128"),
        row("arrivals", "XH128"),
        click("tab", "Event log"),
        click("radio", "Whole day"),
    ],
    "compare": [TINY, pick("Second policy", "Careful"), minute("08:07"), click("radio", "Apron")],
    "review": [
        SMALL,
        pick("Policy", "DET"),
        pick("Table of the missed figures", "Missed bags by airline"),
        row("by-airline", "Quillon Jet"),
        unfold("Our dispatchers"),
    ],
    "plan": [
        TINY,
        click("tab", "Direct runs"),
        fill("Cost of a missed bag", "321"),
        fill("A vehicle a day", "654"),
    ],
    "briefing": [
        SMALL,
        pick("Airline", "Quillon Jet"),
        (lambda page: press(page, "Present"), "1 "),
        (lambda page: page.keyboard.press("PageDown"), "2 "),
    ],
    "data": [click("tab", "Airport"), pick("Airport", "No airport")],
    "training": [click("tab", "Exercises")],
}
"""A page has what is done on it, each with the words that the choices on screen then include."""


def do(page, act, words):
    before = page.url
    act(page)
    wait_until(page, lambda shown: any(words in one for one in shown) and page.url != before)
    wait_until_drawn(page)


def check_place(page, name, choices, address):
    expect(page).to_have_title(PAGES[name])
    wait_until(page, lambda shown: choices <= shown)  # more may come, as slow work ends
    wait_until_drawn(page)
    assert (choices - on_screen(page), page.url) == (set(), address)


def open_a_story(page):
    page.locator(".st-key-flights-behind-missed tbody tr").last.click()
    expect(page.get_by_text("Its connections")).to_be_visible()
    do(page, *pick("Policy", "Nearest"))


def test_every_page_keeps_its_place(visit, start_server, tmp_path):
    server = start_server(tmp_path, STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="0")
    tiny = keep_on(server, tiny_files(), "mine")
    page, before = visit(url="about:blank", path="", width=1366, height=768), None

    def lose_session():
        expired = sessions[-1]
        network.cut()
        network.restore()
        wait_until(page, lambda _: sessions[-1] != expired)
        wait_until_drawn(page)

    with Relay(server) as network, sessions_of(page) as sessions:
        page.goto(f"{network.url}/?day={tiny}&every=10&redraws=2")
        expect(page).to_have_url(re.compile("policy="))
        for name, steps in BY_HAND.items():
            if before:
                page.get_by_role("link", name=PAGES[name], exact=True).click()
                expect(page).to_have_title(PAGES[name])
                wait_until_drawn(page)
            if name == "data":  # nothing has refreshed this page since it was opened
                lose_session()
            for step in steps:
                do(page, *step)
            place = name, on_screen(page), page.url
            for upset in (lose_session, page.reload):
                upset()
                check_place(page, *place)
            if before:
                page.go_back()
                check_place(page, *before)
                page.go_forward()
                check_place(page, *place)
            if name == "review":
                open_a_story(page)
                page.go_back()
                check_place(page, *place)
            before = place
        page.goto("about:blank")
