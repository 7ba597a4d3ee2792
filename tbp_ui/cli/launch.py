"""Start the dashboard's server, for `tbp app`."""

import contextlib
import gc
import os
import socket
import sys
from argparse import Namespace

from tbp_core.lazy import loading_for_good
from tbp_core.model import SettingsError
from tbp_ui.serving.adapters import EVERY_ADDRESS, LOOPBACK, adapters_for
from tbp_ui.site_files import SHARE_VARIABLE, START_DAY_VARIABLE, site_folder

USUAL_PORTS = range(8501, 8601)


def app(options: Namespace) -> None:
    """Serve the dashboard on this computer alone, or to a class, until Ctrl+C."""
    if options.policy or options.day:
        with loading_for_good():
            _take_choices(options)
    if "app" in sys.modules:  # the server would take it for app.py
        raise SettingsError("the dashboard's own module is called app, so rename yours")
    os.environ.pop(SHARE_VARIABLE, None)
    if not options.share and (options.address or options.new_codes):
        raise SettingsError("--address and --new-codes go with --share")
    address = (options.address or EVERY_ADDRESS) if options.share else LOOPBACK
    port = _free_port(address, options.port)
    # As flags, these hold whatever the user's own Streamlit configuration says.
    flags = [
        f"--server.address={address}",
        f"--server.port={port}",
        "--browser.gatherUsageStats=false",
        "--logger.hideWelcomeMessage=true",
    ]
    if options.share:
        flags += _share(address, port, renew=options.new_codes)
    if options.no_browser or options.share:
        flags.append("--server.headless=true")

    gc.disable()  # until the first page is ready
    from tbp_ui.streamlit_patches import run_streamlit

    with contextlib.suppress(KeyboardInterrupt):  # the usual way to stop
        run_streamlit(["run", str(site_folder() / "app.py"), *flags])


def _take_choices(options: Namespace) -> None:
    """Offer the given policies and open the given day. Only this imports the solver early."""
    from tbp.data import DISPATCHERS, is_sample
    from tbp_ui.cli.options import day_from, policy_from
    from tbp_ui.offered import offer_policies
    from tbp_ui.storage.days import keep_day

    # A day that has dispatchers offers its own.
    offer_policies(policy_from(name) for name in options.policy if name != DISPATCHERS)
    if options.day and len(options.day) == 1 and is_sample(options.day[0]):
        os.environ[START_DAY_VARIABLE] = options.day[0].lower()
    elif options.day:
        os.environ[START_DAY_VARIABLE] = keep_day(day_from(options))


def _share(address: str, port: int, *, renew: bool) -> list[str]:
    from tbp_ui.serving.open_files import allow_more_open_files
    from tbp_ui.storage.records import access_codes

    likeliest, *others = adapters = adapters_for(address)
    host, codes = likeliest.address, access_codes(renew=renew)
    os.environ[SHARE_VARIABLE] = f"http://{host}:{port}"

    def link(at: str, role: str) -> str:
        tab = "&tab=class" if role == "instructor" else ""
        return f"http://{at}:{port}/training?code={codes[role]}{tab}"

    print(f"Trainee link:    {link(host, 'trainee')}")
    print(f"Instructor link: {link(host, 'instructor')}")
    if others or likeliest.doubt:
        print("Trainees need the link for the network that they are on. The likeliest is first:")
        for adapter in adapters:
            print(f"  {link(adapter.address, 'trainee')}  {adapter}")
    if address == EVERY_ADDRESS:
        print("On this computer, the instructor gets in even after its address has changed, at:")
        print(f"  {link(LOOPBACK, 'instructor')}")
    if not allow_more_open_files():
        print("Few open files are allowed here (see `ulimit -Hn`), so let trainees arrive in turn.")
    print("The connection is not encrypted: use a network that you trust.", flush=True)
    return [
        f"--browser.serverAddress={host}",
        "--server.allowedHosts=*",
        "--client.showErrorDetails=none",
    ]


def _free_port(address: str, wanted: int | None) -> int:
    if wanted is not None and not 0 < wanted < 65536:
        raise SettingsError(f"--port must be from 1 to 65535, not {wanted}")
    cause = ""
    for port in USUAL_PORTS if wanted is None else [wanted]:
        try:
            socket.create_server((address, port)).close()
        except OSError as error:
            cause = str(error.strerror).split(" (while")[0]
        else:
            return port
    raise SettingsError(f"port {port} on {address} is not free ({cause}); try another --port")
