"""A real server and a real Chromium, for the browser tests and the browser benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from http.client import HTTPConnection

from playwright.sync_api import expect, sync_playwright

from tbp.data import write_safely, zipped
from tbp_ui.navigation import PAGES
from tbp_ui.reports.story.steps import TITLES
from tests.days import day_of

LOOPBACK = "127.0.0.1"
ORIGIN = re.compile("^http://[^/]+")
TBP = (sys.executable, "-m", "tbp_ui.cli")
QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
# A test's page is gone too soon to repay optimising its scripts or collecting its garbage.
THRIFTY_FLAGS = [
    "--disable-gpu",
    "--js-flags=--no-opt --no-maglev --no-flush-bytecode"
    " --min-semi-space-size=64 --initial-old-space-size=1000",
]
PATIENCE_MS = int(os.environ.get("TBP_PATIENCE_MS", 90_000))
# Without a graphics card, each frame of a spinner or a fade is painted by the processor.
NO_ANIMATIONS = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`*, ::before, ::after {
    animation-duration: 0s !important; transition: none !important; }`);
  document.adoptedStyleSheets = [sheet];
}"""

expect.set_options(timeout=PATIENCE_MS)


def with_open_files(most, *, hard=False):
    """`tbp` under `ulimit -Sn`, or under `ulimit -n`, which it cannot undo."""
    return "sh", "-c", f'ulimit -{"n" if hard else "Sn"} {most} && exec "$@"', "sh", *TBP


def find_chromium():
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("TBP_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*flags):
    with sync_playwright() as playwright:
        arguments = [*QUIET_FLAGS, *flags]
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=arguments)
        try:
            yield browser
        finally:
            browser.close()


def free_port(preferred=0):
    for port in (preferred, 0):
        with suppress(OSError), socket.create_server((LOOPBACK, port)) as free:
            return free.getsockname()[1]
    raise OSError("no loopback port is free")


class Server:
    """`tbp app` on a free loopback port, with its data in `home`."""

    def __init__(self, home, *arguments, command=TBP, port=0, **environment):
        self.port = free_port(port)
        self.url = f"http://{LOOPBACK}:{self.port}"
        self.log = home / "server.log"
        self._home = home
        self._command = [*command, "app", *arguments]
        self._environment = os.environ | {"TBP_HOME": str(home)} | environment

    def command_line(self):
        return [*self._command, "--no-browser", "--port", str(self.port)]

    def __enter__(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command_line(), cwd=self._home, env=self._environment, stdout=log, stderr=log
            )
        deadline = time.monotonic() + 60
        while self.process.poll() is None and time.monotonic() < deadline:
            connection = HTTPConnection(LOOPBACK, self.port, timeout=5)
            try:
                connection.request("GET", "/_stcore/health")
                if connection.getresponse().status == 200:
                    return self
            except OSError:
                time.sleep(0.05)
            finally:
                connection.close()
        self.kill()
        raise RuntimeError(f"the server did not start:\n{self.log.read_text()}")

    def links(self):
        """By role, as `--share` printed them."""
        found = re.findall(r"(\w+) link: +(\S+)", self.log.read_text())
        return {role.lower(): link for role, link in found}

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __exit__(self, *_):
        self.kill()


def new_page(browser, width=1440, height=900, **options):
    """A visitor of its own, sharing nothing with the other pages."""
    page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
    page.set_default_timeout(PATIENCE_MS)
    return page


class Tabs:
    """Tabs are used again, as Streamlit's scripts take seconds to fetch and compile in a new one.

    Each has its own cookies and storage, which are emptied between visitors.
    """

    def __init__(self, browser):
        self._browser, self._idle, self._origins = browser, [], {}

    def take(self, width=1440, height=900, color_scheme="light", motion=False, **options):
        """With other options, such as touch, the tab serves one visitor only."""
        if self._idle and not options:
            page = self._idle.pop()
        else:
            page = new_page(self._browser, **options)
            page.context.add_init_script(NO_ANIMATIONS)
            if not options:
                self._origins[page] = origins = set()
                page.on("framenavigated", lambda frame: origins.update(ORIGIN.findall(frame.url)))
        page.set_viewport_size({"width": width, "height": height})
        # A moving apron takes a core of its own, so it moves only for a test that watches it.
        reduced_motion = "no-preference" if motion else "reduce"
        page.emulate_media(color_scheme=color_scheme, reduced_motion=reduced_motion)
        return page

    def give_back(self, page):
        if page.is_closed() or page not in self._origins:
            page.context.close()
            return
        page.unroute_all()
        page.mouse.move(0, 0)
        page.goto("about:blank")
        devtools = page.context.new_cdp_session(page)
        while self._origins[page]:
            stored = {"origin": self._origins[page].pop(), "storageTypes": "local_storage"}
            devtools.send("Storage.clearDataForOrigin", stored)
        devtools.detach()
        page.context.clear_cookies()
        self._idle.append(page)


def area_charts(page):
    return page.locator(".st-key-areas .tbp-charts")


def wait_for_minute(page, time_of_day):
    """Until the clock says so and the charts are painted for it."""
    expect(page.get_by_role("timer")).to_have_text(time_of_day)
    expect(area_charts(page)).to_have_attribute("data-painted", time_of_day)


def wait_until_replayed(page):
    expect(page.locator(".tbp-clock")).to_have_attribute("data-state", "ready")
    expect(area_charts(page).locator(".main-svg").first).to_be_visible()


def wait_until_drawn(page):
    """Until the script has run to its end and no element is stale or still being fetched."""
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.locator("[data-stale=true], [data-testid=stSkeleton]")).to_have_count(0)


def check_landed_on(page, name):
    """Without Streamlit's own list of pages, or its 'Page not found'."""
    expect(page).to_have_title(PAGES[name])
    expect(page.get_by_role("link", name="Compare")).to_be_visible()
    expect(page.get_by_test_id("stSidebar")).to_have_count(0)
    expect(page.get_by_role("dialog")).to_have_count(0)


def press(page, name):
    button = page.get_by_role("button", name=name, exact=True)
    expect(button).to_have_count(1)  # during a rerun, a stale copy may stand beside it
    button.click()


def start_playing(page):
    """Until the clock moves, as a busy server may not have heard of the press before that."""
    paused_at = page.get_by_role("timer").inner_text()
    press(page, "Play")
    expect(page.get_by_role("timer")).not_to_have_text(paused_at)


def keep_on(server, files, name):
    """Put a day into a server's data folder, as its Data page would, and return the day's id."""
    day = replace(day_of(files), name=name)
    write_safely(server.log.parent / "days" / f"{day.digest}.zip", zipped(day))
    return day.digest


def choose_day(page, name):
    """Type it, as the picker draws only the options in view, and other tests keep days too."""
    page.get_by_role("combobox", name="Day").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(name)
    page.get_by_role("option", name=name).first.click()


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).first.click()


def download(page, button, folder):
    with page.expect_download() as started:
        button.click()
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename


def sentence_of(page, step):
    return page.locator(f".slide .tbp-sentence[data-step='{step}']")


def step_through_story(page, look=lambda step: None):
    """With a clicker, from the first step to the end. Returns the sentences by step."""
    sentences = {}
    for step in list(TITLES)[:-1]:
        sentences[step] = sentence_of(page, step).inner_text()
        expect(page.locator(".slide .pictures")).to_be_visible()
        look(step)
        page.keyboard.press("PageDown")
    expect(page.locator(".tbp-story.whole")).to_be_visible()
    return sentences
