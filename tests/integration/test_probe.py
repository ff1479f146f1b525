"""usmkit probe at one device: real agents with every pair of protocols, and each step's failure."""
import concurrent.futures
import sys

import pytest

import wire
from devices import fleet_command, fleet_rows, pick, secrets_of, write
from lab import SOURCE, access, engine_id, free_port
from stock import knows

sys.path.append(str(SOURCE / "tests/peers"))
import peers  # noqa: E402

OPS = wire.User("ops", "SHA", priv="AES")
CISCO = wire.User("cisco", "SHA", priv="AES-256-C")
SIGNER = wire.User("signer", "SHA-256")
ONE_SECRET = wire.User("one", "SHA", priv="AES", priv_pass="auth-passphrase")
PAIRS = [wire.User(f"{auth}+{priv}", auth, priv=priv)
         for auth in wire.AUTH for priv in [None, *wire.PRIV]]
# A silent device makes each test wait this long, and on a loaded machine it may seem silent.
BRIEF = "-t0.5"


@pytest.fixture(scope="module")
def stock(shared_lab):
    users = [OPS, CISCO, SIGNER, ONE_SECRET, wire.User("open")]
    users += [user for user in PAIRS if knows(user)]
    lines = [line for user in users for line in access(user)]
    lines += [OPS.but(name=name).line() for name in ("nobody", "blind")]
    lines += ["rouser blind priv .1.3.6.1.4.1.99999"]
    return shared_lab.agent(lines, "stock", listen=["tcp:127.0.0.1:{port}", "udp6:[::1]:{port}",
                                                    "tcp6:[::1]:{port}"])


def probe(lab, *words, **options):
    row, = fleet_rows(lab, "probe", *words, **options)
    return row


def same_cipher(user):
    """A long enough key is not extended, so nothing tells the two extensions apart."""
    if user.priv and user.priv.endswith("-C") and len(user.auth_key(b"")) >= wire.PRIV[user.priv]:
        return user.priv[:-2]
    return user.priv


def finds_each(lab, address, users):
    def find(user):
        def once(timeout):
            return probe(lab, secrets_of(user), timeout, address)
        row = once(BRIEF)
        row = row if row["verdict"] == "ok" else once("-t3")
        return pick(row, "verdict", "user", "auth", "priv")

    with concurrent.futures.ThreadPoolExecutor(12) as pool:  # as they mostly wait
        found = list(pool.map(find, users))
    assert found == [("ok", user.name, user.auth, same_cipher(user)) for user in users]


def test_finds_every_pair_at_stock(lab, stock):
    finds_each(lab, stock.address, [user for user in PAIRS if knows(user)])


def test_finds_the_rest_at_ours_and_leaves_no_refusal_when_right(lab):
    users = [user for user in PAIRS if not knows(user)]
    agent = lab.agent([line for user in users for line in access(user, "usmkitUser")])
    assert probe(lab, users[0].flags(), agent.address)["failures"] == 0
    assert agent.refusals() == []
    finds_each(lab, agent.address, users)


@pytest.mark.parametrize("kind", [peers.Pysnmp, peers.Erlang], ids=lambda kind: kind.name)
def test_other_agents(lab, need, kind):
    peer = kind(lab.new_folder())
    need(peer.installed(), kind.packages)
    target = peers.Target(free_port(), engine_id(16))
    users = [wire.User(u.name, u.auth, priv=u.priv) for u in kind.users() if u.auth
             and (u.auth == "SHA" or u.priv in (None, "AES"))]
    usual = wire.User("SHA+AES", "SHA", priv="AES")
    with peer.agent(target, kind.users()):
        finds_each(lab, target.address, users)
        mistakes = [usual, usual.but(name="stranger"), usual.but(auth_pass="wrong-passphrase"),
                    usual.but(priv_pass="wrong-passphrase"), usual.but(name="SHA")]
        verdicts = [probe(lab, user.flags(), "-t1", "--max-failures=4", target.address)["verdict"]
                    for user in mistakes]
    # pysnmp is as silent to a user without privacy as on a wrong cipher.
    last = "decryption-error" if kind is peers.Pysnmp else "unsupported-level"
    assert verdicts == ["ok", "unknown-user", "wrong-digest", "decryption-error", last]


def test_right_credentials_cost_the_device_nothing(lab, stock):
    before = stock.usm_stats()
    row = probe(lab, OPS.flags(), stock.address)
    moved = {name for name, count in stock.usm_stats().items() if count != before[name]}
    assert moved == {"unknown-engine"}
    stock.sync()
    assert stock.time - 30 <= row.pop("engine_time") <= stock.time
    assert row == {
        "host": stock.address, "verdict": "ok", "engine_id": stock.engine.hex(), "boots": 1,
        "user": "ops", "auth": "SHA", "priv": "AES", "failures": 0, "hint": "", "findings": [],
        "as_given": True, "credential": 1, "address": f"127.0.0.1:{stock.port}",
        "enterprise": 8072, "engine_format": "octets"}


@pytest.mark.parametrize("host", ["127.0.0.1:{}", "localhost:{}", "TCP:127.0.0.1:{}", "[::1]:{}",
                                  "udp6:[::1]:{}", "tcpv6:[::1]:{}", "udp6:[::ffff:127.0.0.1]:{}"])
def test_transports(lab, stock, host):
    assert probe(lab, OPS.flags(), host.format(stock.port))["verdict"] == "ok"


@pytest.mark.parametrize("user, verdict, auth, words", [
    (OPS.but(name="Ops"), "unknown-user", None, "check -u"),
    (OPS.but(auth_pass="wrong-passphrase"), "wrong-digest", None, "check -A"),
    (OPS.but(priv_pass="wrong-passphrase"), "decryption-error", "SHA", "probably"),
    (OPS.but(priv=None), "denied", "SHA", "give -X"),
    (wire.User("ops"), "denied", None, "give -A"),
    (OPS.but(name="nobody"), "denied", "SHA", "rouser USER priv"),
    (OPS.but(name="blind"), "denied", "SHA", "no object"),
    (SIGNER.but(priv="AES"), "unsupported-level", "SHA-256", "leave out -X"),
    (OPS.but(name="open"), "unsupported-level", None, "no authentication"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_each_step_can_fail(lab, stock, user, verdict, auth, words):
    timeout = [BRIEF, "--max-failures=4"] if verdict == "decryption-error" else []
    row = probe(lab, user.flags(), timeout, stock.address)
    assert pick(row, "verdict", "auth") == (verdict, auth)
    assert words in row["hint"]


@pytest.mark.parametrize("given, real, words", [
    (OPS.but(auth="MD5"), OPS, "use -a SHA"),
    (CISCO.but(priv="AES-256"), CISCO, "the other AES key extension"),
    (OPS.but(auth_pass=OPS.priv_pass, priv_pass=OPS.auth_pass), OPS, "swapped"),
    (ONE_SECRET.but(priv_pass="priv-passphrase"), ONE_SECRET, "of -A for both"),
], ids=["protocol", "extension", "swapped", "one-secret"])
def test_mends_what_was_given(lab, stock, given, real, words):
    row = probe(lab, given.flags(), BRIEF, stock.address)
    assert pick(row, "verdict", "auth", "priv", "as_given") == ("ok", real.auth, real.priv, False)
    assert words in row["hint"]


def test_a_user_without_authentication(lab, stock):
    assert pick(probe(lab, "-u", "open", stock.address), "verdict", "auth", "findings") == (
        "ok", None, ["weak-protocol"])


def test_steps_for_people(lab, stock):
    lines = fleet_command(lab, "probe", OPS.but(auth_pass="wrong-passphrase").flags(),
                          stock.address).stdout.splitlines()
    assert lines[0] == f"{stock.address}: wrong-digest"
    assert [line[2:20].split(None, 1) for line in lines[1:6]] == [
        ["ok", "reachable "], ["ok", "engine ID "], ["ok", "clock     "], ["ok", "user known"],
        ["FAILED", "MAC right "]]
    assert "enterprise 8072 (Net-SNMP), format octets" in lines[2]


def test_without_credentials_it_only_discovers(lab, stock):
    row = probe(lab, stock.address, snmp_conf=["defSecurityName ops", "defPassphrase whatever1"])
    assert pick(row, "verdict", "engine_id", "boots", "user", "failures") == (
        "no-credentials", stock.engine.hex(), 1, None, 0)
    row = probe(lab, OPS.flags(), "-e", engine_id(1).hex(), stock.address)
    assert row["verdict"] == "no-credentials" and "other engine IDs" in row["hint"]


def test_a_file_may_leave_protocols_out(lab, stock):
    path = write(lab, ["defSecurityName signer", "defAuthPassphrase auth-passphrase"])
    assert pick(probe(lab, "-c", path, stock.address), "verdict", "auth", "as_given") == (
        "ok", "SHA-256", True)


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_a_closed_port(lab, transport):
    row = probe(lab, OPS.flags(), f"{transport}:127.0.0.1:{free_port()}")
    assert pick(row, "verdict", "engine_id", "findings") == ("no-answer", None, [])
    assert "closed" in row["hint"]


@pytest.mark.parametrize("words", [
    [], ["-t", "0", "localhost"], ["-t", "nan", "localhost"], ["-r", "-1", "localhost"],
    ["--max-failures", "0", "localhost"], ["--rate"], ["--bogus", "localhost"],
    ["-v2c", "localhost"], ["-A", "auth-passphrase", "localhost"],
    ["-u", "ops", "-l", "authPriv", "-A", "auth-passphrase", "localhost"],
    ["127.0.0.0/30"], ["127.0.0.1-3"], ["127.0.0.*"], ["127.1"], ["161"], ["localhost:0"],
    ["localhost:65536"], ["unix:/run/snmp"], ["two words-passphrase"],
    ["--hosts", "/nonexistent"], ["--hosts", "/"], ["--hosts", "/dev/null"],
    ["--column", "ip", "localhost"],
    ["--strict", "-u", "ops", "-A", "auth-passphrase", "localhost"],
    ["-c", "/nonexistent", "localhost"], ["--known-engines", "/", "localhost"],
], ids=" ".join)
def test_bad_usage(lab, words):
    result = fleet_command(lab, "probe", words)
    assert (result.returncode, result.stdout) == (2, "") and result.stderr
