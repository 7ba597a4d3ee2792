"""What the server does around the pages: its addresses, its cookie and its open files."""

import asyncio
import re
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, closing
from http.client import HTTPConnection
from types import SimpleNamespace

import psutil
import pytest

from benchmarks.scripted_browser import visit
from tbp_ui import class_link
from tbp_ui.serving import open_files
from tbp_ui.serving.adapters import EVERY_ADDRESS, adapters_for
from tbp_ui.serving.cookie import COOKIE
from tbp_ui.serving.static_files import keep_in_memory
from tbp_ui.site_files import SHARE_VARIABLE
from tbp_ui.storage import records
from tests.browser import LOOPBACK, with_open_files


def adapter(address, *, hardware="3c:22:fb:00:00:01", up=True, flags=""):
    entries = [
        SimpleNamespace(family=psutil.AF_LINK, address=hardware, netmask=None),
        SimpleNamespace(family=socket.AF_INET6, address="fe80::1", netmask=None),
        SimpleNamespace(family=socket.AF_INET, address=address, netmask="255.255.255.0"),
    ]
    return entries, SimpleNamespace(isup=up, flags=flags)


@pytest.fixture
def computer(monkeypatch):
    """The adapters by name, for the test to fill in."""
    found = {}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: {n: one[0] for n, one in found.items()})
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {n: one[1] for n, one in found.items()})
    return found


@pytest.mark.parametrize(
    ("real", "others"),
    [
        ("en0", {"utun4": adapter("10.8.0.6"), "bridge100": adapter("192.168.64.1")}),
        (
            "wlp2s0",
            {"docker0": adapter("172.17.0.1"), "work": adapter("10.9.0.2", flags="pointopoint")},
        ),
        (
            "WLAN",
            {
                "Ethernet 2": adapter("10.4.0.9", hardware="00-05-9A-3C-7A-00"),
                "vEthernet (WSL)": adapter("172.20.0.1"),
                "Ethernet": adapter("169.254.3.4"),
            },
        ),
    ],
)
def test_the_real_network_comes_first_and_the_others_are_doubted(computer, real, others):
    computer |= {"lo": adapter(LOOPBACK), "eth9": adapter("10.0.0.2", up=False), **others}
    computer[real] = adapter("192.168.1.23")
    first, *rest = adapters_for(EVERY_ADDRESS)
    assert (first.name, first.address, first.doubt) == (real, "192.168.1.23", "")
    assert {one.name for one in rest if one.doubt} == {one.name for one in rest} == set(others)
    assert [one.address for one in adapters_for(LOOPBACK)] == [LOOPBACK]


def test_the_link_follows_the_chosen_adapter_to_its_new_address(computer, monkeypatch):
    def host():
        return re.match("http://(.*):8501/training", class_link.trainee_link())[1]

    monkeypatch.setenv(SHARE_VARIABLE, "http://192.168.1.23:8501")
    monkeypatch.setattr(class_link.st, "get_option", lambda _: EVERY_ADDRESS)
    monkeypatch.setattr(class_link, "_chosen", [])
    assert host() == LOOPBACK
    computer |= {"en0": adapter("192.168.1.23"), "en5": adapter("10.0.0.7")}
    class_link.choose_adapter(class_link.offered_adapters()[1])
    computer["en5"] = adapter("10.0.0.8")
    assert host() == "10.0.0.8"
    del computer["en5"]
    assert host() == "192.168.1.23"


@pytest.mark.parametrize(
    ("before", "after"),
    [((256, -1), (10240, -1)), ((256, 300), (300, 300)), ((-1, -1), (-1, -1))],
)
def test_the_limit_is_raised_as_far_as_the_system_allows(monkeypatch, before, after):
    limits = [before]
    resource = SimpleNamespace(
        RLIMIT_NOFILE=7,
        RLIM_INFINITY=-1,
        getrlimit=lambda _: limits[-1],
        setrlimit=lambda _, new: limits.append(new),
    )
    monkeypatch.setitem(sys.modules, "resource", resource)
    assert (open_files.allow_more_open_files(), limits[-1]) == (after[0] != 300, after)


def test_windows_has_no_limit_to_raise(monkeypatch):
    monkeypatch.setattr(open_files, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "resource", None)
    assert open_files.allow_more_open_files()


def run(coroutine):
    """In a thread, as Playwright may have a loop running in this one."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, coroutine).result()


@pytest.mark.parametrize(("caching", "reads"), [(b"immutable", 1), (b"no-cache", 5)])
def test_a_script_is_read_once_but_not_the_page_that_stands_in_for_a_missing_one(caching, reads):
    asked, sent = [], []

    async def app(scope, _, send):
        asked.append(scope)
        await asyncio.sleep(0)
        headers = [(b"cache-control", caching)]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        await send({"type": "http.response.body", "body": b"code"})

    async def note(message):
        sent.append(message.get("body"))

    async def ask_together():
        scope = {"type": "http", "method": "GET", "path": "/static/js/a.js", "headers": []}
        serve = keep_in_memory(app)
        await asyncio.gather(*(serve(scope, None, note) for _ in range(5)))

    run(ask_together())
    assert (len(asked), sent.count(b"code")) == (reads, 5)


def cookie_set_by(server, method, path, **headers):
    with closing(HTTPConnection(LOOPBACK, server.port, timeout=60)) as connection:
        connection.request(method, path, headers={"Accept": "text/html", **headers})
        found = re.search(rf"{COOKIE}=(\w+)", str(connection.getresponse().headers))
        return found and found[1]


def test_thirty_arrive_at_once_at_a_server_that_began_with_256_open_files(start_server, home):
    code, limited = records.access_codes()["trainee"], with_open_files(256)
    server = start_server(home, "small", "--share", "--address", LOOPBACK, command=limited)
    open_files.allow_more_open_files()  # for the browsers

    async def arrive_and_stay():
        async with AsyncExitStack() as staying:
            arriving = (staying.enter_async_context(visit(server.port, code)) for _ in range(30))
            return await asyncio.gather(*arriving)

    assert all("Join" in page.widgets for page in run(arrive_and_stay()))

    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    upgrade["Sec-WebSocket-Key"] = "A" * 22 + "=="
    assert len(cookie_set_by(server, "GET", "/_stcore/stream", **upgrade)) == 32
    assert len(cookie_set_by(server, "GET", "/training", Cookie=f"{COOKIE}=damaged")) == 32
    assert cookie_set_by(server, "POST", "/training") is None
