"""`tbp app`: start the dashboard's server."""

import gc
import os
import socket
from argparse import Namespace
from pathlib import Path

from tbp_core import load_day
from tbp_core.model.settings import SettingsError
from tbp_ui.store import START_DAY_VARIABLE, keep_day, site_folder

LOOPBACK = "127.0.0.1"


def app(options: Namespace) -> None:
    if options.day:
        day = load_day(options.day)
        os.environ[START_DAY_VARIABLE] = keep_day(day) if Path(options.day).exists() else day.name
    # As flags, these hold whatever the user's own Streamlit configuration says.
    flags = [f"--server.address={LOOPBACK}", "--browser.gatherUsageStats=false"]
    if options.port is not None:
        _require_free(options.port)
        flags.append(f"--server.port={options.port}")
    if options.no_browser:
        flags.append("--server.headless=true")

    # These are slow to import, and only this command needs them. What is loaded by then stays
    # for good, so the collector need not keep walking it.
    gc.disable()
    from streamlit.web.cli import main as streamlit

    from tbp_ui.background.warm_up import warm_up

    gc.freeze()
    gc.enable()
    warm_up()

    streamlit(["run", str(site_folder() / "app.py"), *flags], prog_name="streamlit")


def _require_free(port: int) -> None:
    if not 0 < port < 65536:
        raise SettingsError(f"--port must be from 1 to 65535, not {port}")
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError:
        raise SettingsError(f"port {port} is not free; choose another with --port") from None
