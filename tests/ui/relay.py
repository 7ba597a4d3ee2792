"""A network between a browser and a test's server, on loopback, that the test can break."""

import socket
import threading
from contextlib import contextmanager, suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser import LOOPBACK


class Relay(ThreadingTCPServer):
    daemon_threads, request_queue_size = True, 64

    def __init__(self, server):
        super().__init__((LOOPBACK, 0), Passing)
        self.url, self.target = f"http://{LOOPBACK}:{self.server_address[1]}", server.port
        self.is_cut, self.ends = False, []
        self.loses = set()
        """What is sent these ways, "up" or "down", is lost without either end knowing."""
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def cut(self):
        self.is_cut = True
        while self.ends:
            with suppress(OSError):
                self.ends.pop().shutdown(socket.SHUT_RDWR)

    def restore(self):
        self.is_cut, self.loses = False, set()

    def __exit__(self, *_):
        self.cut()
        self.shutdown()
        self.server_close()


class Passing(BaseRequestHandler):
    def handle(self):
        if self.server.is_cut:
            return
        with suppress(OSError), socket.create_connection((LOOPBACK, self.server.target)) as far:
            self.server.ends += [self.request, far]
            threading.Thread(
                target=self.carry, args=(far, self.request, "down"), daemon=True
            ).start()
            self.carry(self.request, far, "up")

    def carry(self, source, sink, way):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                if way not in self.server.loses:
                    sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)


@contextmanager
def sessions_of(page):
    """The ids of the sessions that the server gives the page, as they come."""
    seen = []

    def note(frame):
        if session := ForwardMsg.FromString(frame).new_session.initialize.session_id:
            seen.append(session)

    def follow(socket):
        socket.on("framereceived", note)

    page.on("websocket", follow)
    yield seen
    page.remove_listener("websocket", follow)
