"""Sockets that a test has served on a thread, for the length of a `with` block."""
import select
import socket
import threading


class Background:
    """Calls `step()`, which must not block for long, until the block ends; then `close()`."""

    def __enter__(self):
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()
        self.close()

    def _run(self):
        while not self._done.is_set():
            self.step()


class Relay(Background):
    """Stands between one client and a UDP port on loopback, and calls `pass_on()` both ways."""

    def __init__(self, port):
        self._front, self._back = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
        self._front.bind(("127.0.0.1", 0))
        self._back.bind(("127.0.0.1", 0))
        self._agent, self._client = ("127.0.0.1", port), None
        self.port = self._front.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"

    def step(self):
        for source in select.select([self._front, self._back], [], [], 0.02)[0]:
            raw, sender = source.recvfrom(65536)
            if source is self._front:
                self._client = sender
                self.pass_on(raw, True, lambda: self._back.sendto(raw, self._agent))
            else:
                self.pass_on(raw, False, lambda: self._front.sendto(raw, self._client))

    def close(self):
        self._front.close()
        self._back.close()
