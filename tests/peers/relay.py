"""A UDP relay on loopback that loses one answer, to make a peer send again."""
import select
import socket
import threading

import wire


class LossyRelay:
    """Passes everything between one client and `port` but the first Response with bindings."""

    def __init__(self, port, user):
        self.user = user
        self.requests = []
        self.lost_id = None
        self._front = socket.socket(type=socket.SOCK_DGRAM)
        self._front.bind(("127.0.0.1", 0))
        self._back = socket.socket(type=socket.SOCK_DGRAM)
        self._back.connect(("127.0.0.1", port))
        self.port = self._front.getsockname()[1]
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._relay)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()
        self._front.close()
        self._back.close()

    def _relay(self):
        while not self._done.is_set():
            readable, _, _ = select.select([self._front, self._back], [], [], 0.05)
            if self._front in readable:
                request, client = self._front.recvfrom(65536)
                self.requests.append(wire.Message(request, self.user))
                self._back.send(request)
            if self._back in readable:
                reply = wire.Message(self._back.recv(65536), self.user)
                if self.lost_id is None and reply.kind == wire.RESPONSE and reply.bindings:
                    self.lost_id = reply.msg_id
                else:
                    self._front.sendto(reply.raw, client)

    @property
    def unanswered(self):
        return next(request for request in self.requests if request.msg_id == self.lost_id)

    def changes_in_second_try(self):
        """The fields that differ in the client's next message, or None if it sent no more."""
        first, *later = self.requests[self.requests.index(self.unanswered):]
        if not later:
            return None
        return {name for name in ("msg_id", "request_id", "salt", "kind")
                if getattr(later[0], name) != getattr(first, name)}
