"""The HTTP example's server and client, each against the Python peer and then together."""
import contextlib
import os
import re
import signal
import socket
import subprocess
import time

import pytest

import http_peer as peer
from lab import BUILD, PATIENCE

SERVER = BUILD / "examples/http_digest/server"
CLIENT = BUILD / "examples/http_digest/client"
PASSWORD = "hunter2:with colon"
USERS = f"ann:{PASSWORD}\n".encode()
ALGORITHMS = [(a, p) for a in ("HMAC-SHA-1", "HMAC-MD5") for p in ("SHA-1", "MD5")]
TARGETS = ["/a%20b/%2F+c?x=%41&y=a+b,c", "/a:b?", "/?a=%00"]
AWKWARD = 'a", salt="b\\'


@pytest.fixture(scope="module", autouse=True)
def programs(need):
    need(SERVER.exists() and CLIENT.exists(), "libmicrohttpd-dev and libcurl4-openssl-dev")


@contextlib.contextmanager
def serving(*options, users=USERS, stop=signal.SIGTERM):
    with subprocess.Popen([SERVER, "--port", "0", "--users", "/dev/stdin", *options],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        try:
            server.stdin.write(users)
            server.stdin.close()
            banner = server.stdout.readline()
            yield int(re.fullmatch(rb"Listening on http://127\.0\.0\.1:(\d+)/\n", banner)[1])
        finally:
            server.send_signal(stop)
        assert server.wait(PATIENCE) == 0


@pytest.fixture(scope="module")
def port(programs):
    with serving("--require", "Content-Type") as chosen:
        yield chosen


def signed(port, name="ann", password=PASSWORD, **details):
    return peer.answer(peer.request(port).challenge, name, password, **details)


def reason(reply):
    assert reply.status == 401
    return reply.challenge["reason"]


def run(*command, stdin=""):
    env = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
    done = subprocess.run(command, input=stdin, env=env, text=True, capture_output=True,
                          timeout=PATIENCE)
    assert "hunter2" not in done.stdout + done.stderr and "Sanitizer" not in done.stderr
    return done


def client(*args, user="ann", password=PASSWORD):
    return run(CLIENT, "--user", user, *args, stdin=password + "\n")


# ---- Our server ----

@pytest.mark.parametrize("algorithm, pw_algorithm", ALGORITHMS)
def test_server_algorithms(algorithm, pw_algorithm):
    with serving("--algorithm", algorithm, "--pw-algorithm", pw_algorithm) as port:
        challenge = peer.request(port).challenge
        assert (challenge["algorithm"], challenge["pw-algorithm"]) == (algorithm, pw_algorithm)
        reply = peer.request(port, signed(port, created="2006-04-06T00:00:00Z"))
        assert (reply.status, reply.body) == (200, "Hello, ann.\n")


@pytest.mark.parametrize("uri", TARGETS)
def test_server_takes_the_raw_target(port, uri):
    credentials = signed(port, uri=uri)
    assert reason(peer.request(port, credentials, uri.split("?")[0])) == "unauthorized"
    assert reason(peer.request(port, {**credentials, "uri": "/"}, uri)) == "unauthorized"
    assert reason(peer.request(port, credentials, uri, "DELETE")) == "unauthorized"
    assert peer.request(port, credentials, uri).status == 200


def test_server_orders_repeated_headers(port):
    sent = [("A", " \t one"), ("B", "two"), ("Empty", ""), ("a", " three, four")]
    credentials = signed(port, sent=sent, headers="A Empty B ")
    for changed in (sent[::-1], sent[:3], sent + [("B", "x")]):
        assert reason(peer.request(port, credentials, sent=changed)) == "unauthorized"
    assert peer.request(port, credentials, sent=sent[1:2] + sent[:1] + sent[2:]).status == 200


def test_server_does_not_take_a_folded_header_for_an_unfolded_one(port):
    for unfolded in ("one two", "onetwo"):
        credentials = signed(port, sent=[("A", unfolded)], headers="A")
        assert peer.request(port, credentials, sent=[("A", "one\r\n two")]).status in (400, 401)


def test_server_demands_integrity(port):
    post = {"method": "POST", "sent": [("Content-Type", "a/b"), ("Content-Length", "300000")]}
    replies = [peer.request(port, signed(port, headers=names, **post), body="x" * 300000, **post)
               for names in ("Content-Length", "content-type")]
    assert (reason(replies[0]), replies[1].status) == ("integrity", 200)


def test_server_refuses_a_repeated_cnonce(port):
    credentials = signed(port)
    assert reason(peer.request(port, {**credentials, "response": "0" * 40})) == "unauthorized"
    assert peer.request(port, credentials).status == 200
    assert reason(peer.request(port, credentials)) == "unauthorized"
    assert reason(peer.request(port, signed(port, cnonce=credentials["cnonce"]))) == "unauthorized"


def test_server_refuses_all_wrong_credentials_alike(port):
    right = signed(port)
    wrong = [None, "Basic YTpi", signed(port, name="bob"), signed(port, password="wrong"),
             signed(port, snonce="0" * 64), {**right, "realm": "other"}]
    wrong += [{**right, "response": right["response"][:n]} for n in (0, 20, 38)]
    wrong += [{**right, "response": right["response"] + "00"}]
    replies = [peer.request(port, credentials) for credentials in wrong]
    assert len({reply.challenge.pop("snonce") for reply in replies}) == len(wrong)
    assert all(reply[:3] == replies[0][:3] for reply in replies)
    assert reason(replies[0]) == "unauthorized"


def test_server_expires_snonces():
    with serving("--lifetime", "1", stop=signal.SIGINT) as port:
        credentials = signed(port)
        time.sleep(1.05)
        assert reason(peer.request(port, credentials)) == "stale"


def test_server_answers_400_to_malformed_headers(port):
    value = peer.compose(signed(port))
    for bad in ("HMACDigest", value[:-1], value + ', username="bob"', value + ", x=\x1b",
                value + ", x=" + "y" * 9000, value + ", x=" + "y" * 100000):
        assert peer.request(port, bad).status == 400
    assert peer.request(port, value, sent=[("Authorization", value)]).status == 400
    assert peer.request(port, value, sent=[("X", "y")] * 99).status == 400
    assert peer.request(port, value, sent=[("X", "y")] * 98).status == 200


def test_users_file_as_editors_save_it():
    text = "\ufeffann:a:b\r\n\r\n  \n#bob:off\nJos\u00e9:\u00fc \ncy:" + "x" * 1021
    with serving(users=text.encode()) as port:
        for name, password, status in [("ann", "a:b", 200), ("Jos\xc3\xa9", "\xc3\xbc ", 200),
                                       ("cy", "x" * 1021, 200), ("#bob", "off", 401)]:
            assert peer.request(port, signed(port, name, password)).status == status


@pytest.mark.parametrize("line, problem", [
    (b"hunter2", "expected name:password"), (b":hunter2", "expected name:password"),
    (b"bob:", "expected name:password"), (b"ann:hunter2", "an earlier line"),
    (b"bob :hunter2", "blank"), (b"bob:hunter2\xe9", "UTF-8"), (b"bob:hunter2\rcy:x", "control"),
    ("bob:hunter2".encode("utf-16-le"), "UTF-8"), (b"b:hunter2".ljust(1025, b"x"), "1024"),
    (b"n" * 513 + b":hunter2", "512"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_users_file_errors(tmp_path, line, problem):
    path = tmp_path / "users"
    path.write_bytes(USERS + b"\n" + line + b"\n")
    done = run(SERVER, "--port", "0", "--users", path)
    assert done.returncode == 1 and f"{path}:3: " in done.stderr and problem in done.stderr


@pytest.mark.parametrize("option, value", [
    ("--realm", "a\r\nX: y"), ("--salt", "s" * 513), ("--port", "65536"), ("--lifetime", "0"),
    ("--algorithm", "MD5"), ("--pw-algorithm", "x"), ("--require", "A:"), ("--bind", "no where"),
    ("--domain", '"' * 4096),
], ids=lambda value: value[:14])
def test_server_option_errors(option, value):
    done = run(SERVER, "--port", "0", "--users", "/dev/stdin", option, value, stdin=USERS.decode())
    assert done.returncode in (1, 2) and option in done.stderr and not done.stdout


def test_server_start_errors(port, tmp_path):
    many = "".join(f"u{n}:p\n" for n in range(1001))
    for path, text, problem in [("/dev/stdin", "", "no users"), (tmp_path / "x", "", "No such"),
                                ("/dev/stdin", many, ":1001: too many"),
                                ("/dev/stdin", "a:b", "cannot listen")]:
        done = run(SERVER, "--port", str(port), "--users", path, stdin=text)
        assert done.returncode == 1 and problem in done.stderr


# ---- Our client ----

@pytest.mark.parametrize("challenge", [{}, {"realm": AWKWARD}] + [
    {"algorithm": a, "pw-algorithm": p, "salt": "xyzzy"} for a, p in ALGORITHMS])
def test_client_answers(challenge):
    with peer.Server(PASSWORD, challenge) as server:
        done = client(server.url, user=AWKWARD)
    assert (done.returncode, done.stdout) == (0, "welcome\n")
    assert server.seen[0].credentials is None and server.seen[1].credentials["username"] == AWKWARD


def test_client_signs_the_target_it_sends():
    with peer.Server(PASSWORD) as server:
        assert client(*[server.url + uri for uri in TARGETS + ["/x/../y#z"]]).returncode == 0
    assert [seen.target.rstrip("?") for seen in server.seen[1:]] == [
        uri.rstrip("?") for uri in TARGETS + ["/y"]]
    assert len({seen.credentials["cnonce"] for seen in server.seen[1:]}) == 4


def test_client_covers_all_but_hop_by_hop_headers():
    lines = ["A:  one ", "B: two", "a: three", "Empty:", "Connection: X-Hop", "X-Hop: 1", "TE: x"]
    with peer.Server(PASSWORD) as server:
        done = client(server.url, "-XPUT", "-d", "body", *["-H" + line for line in lines])
        assert client(server.url, "-XHEAD").returncode == 0
    seen = server.seen[1]
    assert (done.returncode, seen.method, seen.body) == (0, "PUT", b"body")
    covered = set(seen.credentials["headers"].lower().split())
    assert {name.lower() for name, _ in seen.headers} ^ covered == {
        "authorization", "connection", "x-hop", "te"}


@pytest.mark.parametrize("setup, requests, problem", [
    ({"refusals": ["stale"] * 2}, 4, ""),
    ({"refusals": ["stale"] * 9}, 4, "stale"),
    ({"refusals": ["integrity"]}, 2, "integrity"),
    ({"refusals": ["novel"]}, 2, "unauthorized"),
    ({"password": "other"}, 2, "unauthorized"),
    ({"forms": ["Negotiate", 'Basic realm="a, b", {}, Digest realm="c"']}, 2, ""),
    ({"forms": ['Basic realm="a"']}, 1, "does not offer"),
    ({"forms": ['{}, realm="again"']}, 1, "malformed"),
    ({"challenge": {"realm": "r" * 513}}, 1, "too long"),
    ({"challenge": {"algorithm": "HMAC-SHA-3"}}, 1, "unknown algorithm"),
    ({"challenge": {"domain": "/private/"}}, 1, "outside"),
    ({"status": 302}, 2, "status 302"),
])
def test_client_knows_when_to_stop(setup, requests, problem):
    with peer.Server(**{"password": PASSWORD, **setup}) as server:
        done = client(server.url)
    assert (done.returncode, done.stdout) == ((1, "") if problem else (0, "welcome\n"))
    assert len(server.seen) == requests and problem in done.stderr


def test_client_keeps_credentials_within_the_domain():
    with peer.Server(PASSWORD) as listed, peer.Server(PASSWORD) as unlisted, \
            peer.Server(PASSWORD, {"domain": f"/in/ {listed.url}/"}) as first:
        assert client(first.url + "/in/a", listed.url).returncode == 0
        assert client(first.url + "/in/a", unlisted.url).returncode == 0
        assert client(first.url + "/in/a", first.url + "/in/../out").returncode == 1
    assert listed.seen[0].credentials["snonce"] == first.snonces[0]
    assert unlisted.seen[0].credentials is None
    assert (first.seen[-1].target, first.seen[-1].credentials) == ("/out", None)


@pytest.mark.parametrize("args", [
    ["--user", "a\r\nX: y"], ["--user", "ann:hunter2"], ["--password", "hunter2"],
    ["-H", "A: b\r\nC: d"], ["-H", "Authorization: x"], ["-X", "GET /"], ["{}/a b"],
    ["http://ann:hunter2@{host}/"], ["ftp://{host}/"], ["{}/" + "x" * 4096],
    ["--password-file", "/dev/null"],
])
def test_client_refuses_before_sending(args):
    with peer.Server(PASSWORD) as server:
        done = client(server.url, *[arg.format(server.url, host=server.url[7:]) for arg in args])
    assert done.returncode in (1, 2) and done.stderr and not server.seen


def test_client_reports_a_closed_port():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = client(f"http://127.0.0.1:{closed.getsockname()[1]}/")
    assert done.returncode == 1 and "connect" in done.stderr


def test_client_and_server_together(tmp_path):
    (tmp_path / "password").write_bytes(b"\xef\xbb\xbfhunter2\r\n")
    with serving("--realm", AWKWARD, "--salt", "", "--require", "Host Content-Type Content-Length",
                 users=f"{AWKWARD}:hunter2".encode()) as port:
        challenge = peer.request(port).challenge
        done = client("--password-file", tmp_path / "password", "-d", "x", "-HA: 1", "-HA: 2",
                      *[f"http://127.0.0.1:{port}{uri}" for uri in TARGETS], user=AWKWARD)
    assert challenge["realm"] == AWKWARD and "salt" not in challenge
    assert (done.returncode, done.stdout) == (0, f"Hello, {AWKWARD}.\n" * 3)
