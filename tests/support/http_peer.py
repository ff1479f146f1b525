"""An HMACDigest client and server in the standard library, following the draft's prose.

Text is Latin-1 throughout, so that one character is one octet on the wire.
"""
import collections
import hashlib
import hmac
import http.client
import http.server
import secrets
import socket
import threading
import urllib.request

HASHES = {"SHA-1": "sha1", "MD5": "md5", "HMAC-SHA-1": "sha1", "HMAC-MD5": "md5"}
Reply = collections.namedtuple("Reply", "status challenge body headers")
Seen = collections.namedtuple("Seen", "method target headers body credentials valid")


def parse(value):
    scheme, rest = value.split(" ", 1)
    assert scheme == "HMACDigest"
    return urllib.request.parse_keqv_list(urllib.request.parse_http_list(rest))


def compose(directives):
    return "HMACDigest " + ", ".join(
        '{}="{}"'.format(name, value.replace("\\", "\\\\").replace('"', '\\"'))
        for name, value in directives.items())


def response(challenge, password, method, credentials, headers):
    """Section 4, steps 1, 2, 6 and 7, with section 5's order."""
    def hashed(text):
        name = HASHES[challenge.get("pw-algorithm", "SHA-1")]
        return hashlib.new(name, text.encode("latin-1")).hexdigest()

    salted = hashed(password + challenge.get("salt", ""))
    key = hashed(":".join([credentials["username"], salted, challenge["realm"]]))
    values = "".join(value.lstrip(" \t") for listed in credentials.get("headers", "").split()
                     for name, value in headers if name.lower() == listed.lower())
    data = ":".join(
        [method, credentials["uri"], credentials["cnonce"], credentials["snonce"], values])
    return hmac.new(key.encode(), data.encode("latin-1"),
                    HASHES[challenge.get("algorithm", "HMAC-SHA-1")]).hexdigest()


def answer(challenge, username, password, uri="/", method="GET", sent=(), **directives):
    credentials = {"username": username, "realm": challenge["realm"], "uri": uri,
                   "cnonce": secrets.token_hex(8), "snonce": challenge["snonce"], **directives}
    return {**credentials, "response": response(challenge, password, method, credentials, sent)}


def request(port, credentials=None, uri="/", method="GET", sent=(), body=""):
    """Sends exactly these header lines. `credentials` is directives, or a whole value."""
    lines = [f"{method} {uri} HTTP/1.1", "Host: 127.0.0.1"] + [f"{n}:{v}" for n, v in sent]
    if credentials is not None:
        value = credentials if isinstance(credentials, str) else compose(credentials)
        lines.append("Authorization: " + value)
    with socket.create_connection(("127.0.0.1", port), timeout=30) as connection:
        connection.sendall("\r\n".join(lines + ["", body]).encode("latin-1"))
        with http.client.HTTPResponse(connection, method=method) as reply:
            reply.begin()
            challenge = reply.getheader("WWW-Authenticate")
            return Reply(reply.status, challenge and parse(challenge),
                         reply.read().decode("latin-1"), reply.headers)


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        peer, headers = self.server, self.headers.items()
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        given = self.headers["Authorization"] and parse(self.headers["Authorization"])
        valid = bool(given) and (
            given["snonce"] in peer.snonces and given["realm"] == peer.challenge["realm"]
            and given["uri"] == self.path and given["response"]
            == response(peer.challenge, peer.password, self.command, given, headers))
        peer.seen.append(Seen(self.command, self.path, headers, body, given, valid))
        if valid and not peer.refusals:
            self.reply(peer.status, [("Location", "/elsewhere")], b"welcome\n")
            return
        peer.snonces.append(secrets.token_urlsafe())
        challenge = compose({**peer.challenge, "snonce": peer.snonces[-1],
                             "reason": peer.refusals.pop(0) if valid else "unauthorized"})
        self.reply(401, [("WWW-Authenticate", form.format(challenge)) for form in peer.forms],
                   b"go away\n")

    do_HEAD = do_POST = do_PUT = do_GET

    def reply(self, status, headers, body):
        self.send_response(status)
        for name, value in headers + [("Content-Length", len(body))]:
            self.send_header(name, value)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    def log_message(self, *_):
        pass


class Server(http.server.ThreadingHTTPServer):
    """Refuses its first valid requests with the reasons in `refusals`, then gives `status`.

    It sends a WWW-Authenticate line for each of `forms`, where {} is its own challenge.
    """

    def __init__(self, password, challenge=(), refusals=(), forms=("{}",), status=200):
        super().__init__(("127.0.0.1", 0), Handler)
        self.password, self.refusals, self.forms = password, list(refusals), forms
        self.challenge, self.status = {"realm": "peer", **dict(challenge)}, status
        self.snonces, self.seen = [], []
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=[0.01]).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
