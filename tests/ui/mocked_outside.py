"""Run `streamlit ...` or `tbp ...` with every way out replaced by a line on standard output."""

import socket
import sys
from importlib import import_module
from unittest import mock

import requests
from streamlit import cli_util

MAINS = {"streamlit": "streamlit.web.cli", "tbp": "tbp_ui.cli"}


def refuse(*arguments, **_):
    print("OUTSIDE", arguments, flush=True)
    raise OSError("refused by the test")


if __name__ == "__main__":
    requests.Session.request = socket.socket.connect = socket.socket.connect_ex = refuse
    cli_util.open_browser = lambda url: print("BROWSER", url, flush=True)
    mock.patch("tbp_ui.serving.ready.Readiness").start()
    del sys.argv[0]
    if "--never-listen" in sys.argv:
        sys.argv.remove("--never-listen")
        runner = "streamlit.web.server.starlette.starlette_server"
        mock.patch(f"{runner}._bind_server_socket", return_value=(mock.Mock(), "")).start()
        mock.patch("uvicorn.Server.run", lambda *_, **__: sys.exit(print("SERVING"))).start()
    sys.exit(import_module(MAINS[sys.argv[0]]).main())
