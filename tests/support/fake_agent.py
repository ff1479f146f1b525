"""A scripted SNMPv3 agent on loopback, for behaviour that snmpd cannot be made to show."""
import socket
import threading

import wire


class FakeAgent:
    """Answers discovery itself, and passes each other request to `answer(self, request)`."""

    def __init__(self, user, engine, answer, boots=1, time=1000):
        self.user, self.engine, self.answer = user, engine, answer
        self.boots, self.time = boots, time
        self.requests = []
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.address = "udp:%s:%d" % self.socket.getsockname()
        self.thread = threading.Thread(target=self.serve)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *_):
        self.socket.sendto(b"", self.socket.getsockname())
        self.thread.join()
        self.socket.close()

    def serve(self):
        while True:
            raw, sender = self.socket.recvfrom(65536)
            if not raw:
                return
            if reply := self.handle(raw):
                self.socket.sendto(reply, sender)

    def handle(self, raw):
        request = wire.Message(raw, self.user)
        if not request.engine:
            return self.report(request, "unknown-engine", wire.User(""))
        self.requests.append(request)
        return self.answer(self, request)

    def reply(self, request, body, user, clock=None):
        return wire.encode(user, self.engine, body, *(clock or (self.boots, self.time)),
                           msg_id=request.msg_id)

    def response(self, request, text, user=None):
        bindings = [(name, wire.octets(text)) for name, _ in request.bindings]
        return self.reply(request, wire.pdu(wire.RESPONSE, bindings, request.request_id),
                          user or self.user)

    def report(self, request, name, user, clock=None):
        counter = next(n for n, known in wire.REPORTS.items() if known == name)
        bindings = [(f"{wire.USM_STATS}.{counter}.0", wire.integer(1, 0x41))]
        return self.reply(request, wire.pdu(wire.REPORT, bindings, request.request_id), user,
                          clock)
