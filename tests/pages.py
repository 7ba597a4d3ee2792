"""The pages through Streamlit's AppTest, for forms and texts that need no browser."""

import base64
import html
import json
import re
import time
from urllib.parse import parse_qsl, urlencode, urlsplit

from streamlit.testing.v1 import AppTest

from tests.days import ROOT
from tests.figures import faulty_figures

PATIENCE_SECONDS = 240
WORDED = ("markdown", "caption", "subheader", "info", "warning", "error", "toast")


def plain(markup):
    """The text that a browser would show."""
    spaced = re.sub(r"</?(p|div|br|li|td|th|h\d)\b[^>]*>", " ", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", spaced)).split())


class Page:
    """One visitor's session. Each action runs the script; an error or faulty figure fails it."""

    def __init__(self, address="/"):
        parts, self._held = urlsplit(address), {}
        self.app = AppTest.from_file(ROOT / "app.py", default_timeout=PATIENCE_SECONDS)
        self.app.query_params.update(parse_qsl(parts.query))
        if name := parts.path.strip("/"):
            self.app.switch_page(f"pages/{name}.py")
        self.run()

    def run(self):
        for key, value in self._held.items():  # AppTest forgets what is open
            self.app.session_state[key] = value
        self.app.run()
        assert not self.app.exception, [(e.message, e.stack_trace) for e in self.app.exception]
        faults = faulty_figures("\n".join([self.text, *self._tips_and_cells()]))
        assert not faults, faults
        return self

    def _tips_and_cells(self):
        yield from re.findall(r'title="([^"]*)"', self.markup)
        for element in self.app.get("bidi_component"):
            if '"pickable"' in element.proto.json:  # a table
                table = json.loads(element.proto.json)
                yield table["note"]
                yield from (cell for row in table["rows"] for cell in row["cells"])

    def wait(self, condition):
        """Refresh for as long as the page asks its browser to, and return what was found."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (found := condition()):
            assert self.sent("heartbeat") and time.monotonic() < deadline, self.text
            time.sleep(self.sent("heartbeat")["ms"] / 1000)
            self.run()
        return found

    def shows(self, words):
        self.wait(lambda: words in self.text)

    @property
    def markup(self):
        return "\n".join(element.proto.body for element in self.app.get("html"))

    @property
    def text(self):
        worded = [element.value for kind in WORDED for element in self.app.get(kind)]
        return "\n".join([plain(self.markup), *worded])

    @property
    def dots(self):
        """Each redraw's difference in missed bags, in Compare's verdict."""
        found = re.findall(r'<b title="(\S+) bags?"', self.markup)
        return [float(value.replace("\N{MINUS SIGN}", "-")) for value in found]

    @property
    def view(self):
        return self.app.session_state["view"]

    @property
    def query(self):
        """As the page writes it into the address bar."""
        return urlencode(self.sent("address")["parts"], safe=":")

    def sent(self, key):
        """The data of the component whose key matches, or None if it is not on the page."""
        for element in self.app.get("bidi_component"):
            if re.fullmatch(rf"\$\$ID-\w+-{key}", element.proto.id):
                return json.loads(element.proto.json)
        return None

    def block(self, css_class):
        """The markup of the one template that has this class."""
        bodies = [element.proto.body for element in self.app.get("html")]
        (found,) = [body for body in bodies if re.search(rf'class="[^"]*\b{css_class}\b', body)]
        return found

    def rows(self, key):
        """A table's rows as text, once it has any."""
        rows = self.wait(lambda: (self.sent(key) or {}).get("rows"))
        return [" ".join(row["cells"]) for row in rows]

    def widget(self, kind, label, within=None):
        scope = self.app.get_by_key(within) if within else self.app
        (found,) = [one for one in scope.get(kind) if one.label.startswith(label)]
        return found

    def buttons(self, label):
        return [button for button in self.app.button if button.label == label]

    def press(self, label):
        (button,) = self.wait(lambda: [one for one in self.buttons(label) if not one.disabled])
        button.click()
        return self.run()

    def choose(self, label, option, within=None):
        box = self.widget("selectbox", label, within)
        box.select_index(next(at for at, shown in enumerate(box.options) if option in shown))
        return self.run()

    def jump_to(self, minute):
        """As the clock's slider does."""
        self.view.jump_to(int(minute))
        self.run().wait(lambda: self.sent("clock")["shown"] == minute)
        return self

    def fill(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def upload(self, label, files):
        """`files` has each one's bytes under its name."""
        uploader = self.widget("file_uploader", label)
        given = [(name, data, "application/octet-stream") for name, data in files.items()]
        uploader.set_value(given if uploader.accept_multiple_files else given[0])
        return self.run()

    def download(self, label, folder):
        sent = self.press(label).sent("handover-.*")
        (folder / sent["file"]).write_bytes(base64.b64decode(sent["content"]))
        return folder / sent["file"]

    def open_tab(self, key, label):
        assert hasattr(self.view, f"{key}_tab")
        setattr(self.view, f"{key}_tab", label)
        return self.run()

    def unfold(self, name):
        self.view.unfolded += (name,)
        return self.run()

    def open_popover(self, key):
        self._held[key] = True
        return self.run()

    def go_to(self, name):
        self.app.switch_page(f"pages/{name}.py")
        return self.run()
