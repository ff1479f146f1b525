"""A UDP relay on loopback that loses one answer, to make a peer send again."""
import wire
from background import Relay


class LossyRelay(Relay):
    """Passes everything between one client and `port` but the first Response with bindings."""

    def __init__(self, port, user):
        super().__init__(port)
        self.user = user
        self.requests = []
        self.lost_id = None

    def pass_on(self, raw, is_request, send):
        message = wire.Message(raw, self.user)
        if is_request:
            self.requests.append(message)
        elif self.lost_id is None and message.kind == wire.RESPONSE and message.bindings:
            self.lost_id = message.msg_id
            return
        send()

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
