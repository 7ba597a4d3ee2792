"""Getting into a class and staying in it, in a real Chromium against a server on loopback."""

import re
import sys
import time

from playwright.sync_api import expect

from tbp_ui.reports.qr_code import qr_code
from tbp_ui.serving.cookie import COOKIE
from tbp_ui.storage import records, roster
from tests.browser import PATIENCE_MS, download, press
from tests.training.saved import first_exercise
from tests.training.test_seats import named
from tests.ui.relay import Relay, sessions_of
from tests.ui.test_class import SHARE, enter_code, join, open_tab, rows

OTHER_ADDRESS = "203.0.113.7"
"""It is only ever shown."""
TWO_ADAPTERS = (
    sys.executable,
    "-c",
    "import tbp_ui.cli, tbp_ui.serving.adapters as a; a.adapters_for = lambda at: "
    f"[a.Adapter('Wi-Fi', at), a.Adapter('tun0', '{OTHER_ADDRESS}', 'VPN or virtual')];"
    "tbp_ui.cli.main()",
)
SESSION_SECONDS = 2


def as_on_plain_http(page):
    """Loopback counts as secure, where a class's address does not."""
    devtools = page.context.new_cdp_session(page)
    devtools.send("Page.enable")
    script = {"source": "delete Navigator.prototype.clipboard"}
    devtools.send("Page.addScriptToEvaluateOnNewDocument", script)
    return devtools


def check_name(page, name):
    expect(page.get_by_text(f"You are {name}.")).to_be_visible()


def check_the_link(instructor, server, folder):
    link = server.links()["trainee"]
    other = link.replace("127.0.0.1", OTHER_ADDRESS)
    assert f"{other}  tun0 (VPN or virtual)" in server.log.read_text()
    press(instructor, "Other addresses")
    instructor.get_by_text("tun0").click()
    expect(instructor.locator(".st-key-trainee-link")).to_contain_text(other)
    instructor.keyboard.press("Escape")
    press(instructor, "Copy to clipboard")
    press(instructor, "QR code")
    expect(instructor.get_by_alt_text("QR code")).to_have_attribute("src", qr_code(other))
    poster = instructor.get_by_role("button", name="to project or print")
    assert other in download(instructor, poster, folder).read_text()
    instructor.keyboard.press("Escape")
    open_tab(instructor, "Trainees")
    instructor.get_by_label("Names, one a line").press("ControlOrMeta+v")
    expect(instructor.get_by_label("Names, one a line")).to_have_value(other)


def test_the_ways_into_a_class_and_back(visit, start_server, home, tmp_path):
    home.mkdir()
    server = start_server(home, *SHARE, command=TWO_ADAPTERS)
    instructor = visit(url="about:blank", path="")
    plain_http = as_on_plain_http(instructor)
    instructor.goto(server.links()["instructor"])
    check_the_link(instructor, server, tmp_path)
    plain_http.detach()

    # The cookie that a release's script has set is kept, and is the server's from now on.
    page, token = visit(url="about:blank", path=""), "a" * 32
    page.context.add_cookies([{"name": COOKIE, "value": token, "url": server.url}])
    page.goto(server.links()["trainee"])
    join(page, "Ann")
    (cookie,) = [one for one in page.context.cookies() if one["name"] == COOKIE]
    assert (cookie["value"], cookie["httpOnly"], named("Ann").token) == (token, True, token)
    assert cookie["expires"] > time.time() + 365 * 86400

    expect(instructor.get_by_role("button", name="Admit 1 trainee")).to_be_visible()
    instructor.get_by_label("Names, one a line").fill("Ann\nCy")
    press(instructor, "Add to the roster")
    expect(instructor.get_by_text("yet to enter the code: Ann")).to_be_visible()
    expect(instructor.get_by_role("button", name=re.compile("^Admit"))).to_have_count(0)
    slips = instructor.get_by_role("button", name="Download the codes")
    assert download(instructor, slips, tmp_path).read_text().count("<img") == 2

    press(page, "Join as someone else")
    expect(page.get_by_text("To get back")).to_contain_text(named("Ann").printed_return_code)
    assert named("Ann").token == token
    press(page, "I have my code: leave")
    page.get_by_label("Your name").fill("cy")
    press(page, "Join")
    expect(page.get_by_text("or is on the roster")).to_be_visible()
    join(page, "Bo")
    way_back = re.search(r"\w{4}-\w{4}", page.get_by_text("You are Bo").inner_text())[0]
    expect(rows(instructor, "trainees").filter(has_text="Bo")).to_contain_text(way_back)
    page.reload()
    check_name(page, "Bo")

    page.context.clear_cookies()  # as at another address, too
    page.reload()
    enter_code(page, way_back)
    check_name(page, "Bo")
    press(instructor, "Admit 1 trainee")
    roster.enter_code("c" * 32, named("Cy").code)
    press(instructor, "Free all seats")
    expect(instructor.get_by_text("Admitted by name: Bo")).to_be_visible()
    assert [one.state for one in roster.trainees()] == ["moving", "seated", "seated"]
    press(instructor, "Free 2 seats now")
    expect(page.get_by_text("Your seat was freed")).to_be_visible()
    assert {one.state for one in roster.trainees()} == {"moving"}


def test_an_exam_outlasts_its_connection_and_its_session(visit, start_server, home):
    roster.add_to_roster(["Ann"])
    records.start_round(first_exercise(exam=True))
    server = start_server(
        home, *SHARE, STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL=str(SESSION_SECONDS)
    )

    def option(area):
        return page.locator(f".option[aria-label^='{flight} to']").nth(area)

    def check_saved(*areas):
        expect(page.locator(".tbp-station")).to_have_attribute("data-saved", "true")
        expect(option(areas[-1])).to_have_attribute("aria-pressed", "true")
        (saved,) = records.class_attempts()
        assert (saved.name, saved.owner, saved.decisions) == ("Ann", token, len(areas))
        return saved

    page = visit(url="about:blank", path="")
    with Relay(server) as network, sessions_of(page) as sessions:
        page.goto(server.links()["trainee"].replace(server.url, network.url))
        enter_code(page, named("Ann").code)
        press(page, "Begin")
        token = named("Ann").token
        flight = page.locator(".option").first.get_attribute("aria-label").split(" to ")[0]
        option(1).click()
        begun = check_saved(1)

        network.loses = {"down"}  # the server hears of the moves, but its answer never comes
        option(0).click()
        press(page, "One minute on")
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while records.load_attempt(begun.id).minute == begun.minute:
            assert time.monotonic() < deadline
            page.wait_for_timeout(50)
        network.cut()
        network.restore()
        assert check_saved(1, 0).minute == begun.minute + 1

        network.cut()
        expiring = sessions[-1]
        option(1).click()
        expect(page.locator(".tbp-station")).to_have_attribute("data-saved", "false")
        page.wait_for_timeout(1000 * SESSION_SECONDS + 500)
        network.restore()
        assert check_saved(1, 0, 1).minute == begun.minute + 1
        assert sessions[-1] != expiring

        press(page, "Finish")
        press(page, "Finish now")
        expect(page.get_by_text("Your exam is handed in")).to_be_visible()
        page.goto("about:blank")
    assert (named("Ann").state, len(records.decisions(begun.id))) == ("seated", 3)
