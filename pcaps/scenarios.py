"""The traffic in the corpus. Run it through ./record, which prepares the network."""
import contextlib
import dataclasses
import itertools
import pathlib
import socket
import sys
import tempfile
from typing import ContextManager, Iterable, Iterator, NamedTuple, Sequence

import studio
from tests.peers import peers
from tests.peers.peers import Peer, Target, User, pair


def engine_id(text: str) -> bytes:
    return bytes.fromhex("80001f8804") + text.encode()


AGENT = Target(161, engine_id("agent"))
# Erlang's first inform draws the Report that sets its clock, and the retry gets through.
RECEIVER = Target(162, engine_id("receiver"), timeout_ms=2000, retries=1)
OTHER_ENGINE = engine_id("elsewhere")
USUAL = pair("SHA", "AES")
GOOD = {"pairs.conf": "ok"}


class Mistake(NamedTuple):
    scenario: str
    verdict: str
    complaint: str  # part of what snmpget prints, which shows that the agent saw it as we do
    known: User     # to the agent
    used: User      # by the client
    options: Sequence[str] = ()


def mistake(name: str, scenario: str, verdict: str, complaint: str, **changes: str) -> Mistake:
    known = User(name, "SHA", "AES")
    return Mistake(scenario, verdict, complaint, known, dataclasses.replace(known, **changes))


BAD_MAC = ("wrong-digest", "Authentication failure")
BAD_CIPHER = ("decryption-error", "Timeout")
MISTAKES = (
    mistake("auth-passphrase", "wrong auth passphrase", *BAD_MAC, auth_pass="another-passphrase"),
    mistake("auth-protocol", "MD5 for SHA", *BAD_MAC, auth="MD5"),
    mistake("mac-length", "SHA-256 for SHA", *BAD_MAC, auth="SHA-256"),
    mistake("swapped", "passphrases swapped", *BAD_MAC,
            auth_pass=USUAL.priv_pass, priv_pass=USUAL.auth_pass),
    mistake("priv-passphrase", "wrong privacy passphrase", *BAD_CIPHER,
            priv_pass="another-passphrase"),
    Mistake("AES-256-C for AES-256", *BAD_CIPHER,
            User("key-extension", "SHA", "AES-256"), User("key-extension", "SHA", "AES-256-C")),
    Mistake("AES for DES", "decryption-error", "Decryption error",
            User("cipher", "SHA", "DES"), User("cipher", "SHA", "AES")),
    Mistake("unknown user name", "no-credentials", "Unknown user name",
            User("somebody", "SHA", "AES"), User("user", "SHA", "AES")),
    Mistake("privacy for a user who has none", "no-credentials", "Unsupported security level",
            User("level", "SHA"), User("level", "SHA", "AES")),
    Mistake("another engine's ID", "no-credentials", "Timeout",
            User("engine", "SHA", "AES"), User("engine", "SHA", "AES"),
            ("-e", OTHER_ENGINE.hex())),
)


def each_protocol(peer: Peer) -> list[User]:
    """A few users who have, between them, every protocol of the peer's."""
    count = max(len(peer.auths), len(peer.privs))
    privs = [priv for priv in peer.privs if priv != "3DES"]  # which the stock daemons lack
    pairs = zip(itertools.cycle(peer.auths), itertools.cycle(privs))
    return [pair(peer.auths[0]), *(pair(*p) for p in itertools.islice(pairs, count))]


def expect_ok(results: Iterable[str]) -> None:
    if failures := [result for result in results if not result.startswith("ok ")]:
        raise RuntimeError(failures)


def perform(peer: Peer, operation: str, target: Target, users: Sequence[User]) -> None:
    expect_ok(peer.run(operation, target, users).values())


class Session:
    def __init__(self, corpus: studio.Corpus, scratch: pathlib.Path) -> None:
        self.corpus, self.scratch = corpus, scratch
        self.peers = {kind.name: kind(scratch / kind.name) for kind in peers.ALL}
        self.stock = peers.NetSnmp(scratch / "net-snmp")
        for peer in self.peers.values():
            peer.prepare()

    def write_credentials(self) -> None:
        write = self.corpus.write_credentials
        write("pairs.conf", "One user for each pair of protocols, at any engine.",
              [user.line() for user in peers.Pysnmp.users()])
        write("wrong-agent.conf", "What the agent knew in the wrong-* captures.",
              [m.known.line(engine=AGENT.engine) for m in MISTAKES])
        write("wrong-client.conf", "What the client used in the wrong-* captures.",
              [m.used.line() for m in MISTAKES])

    def snmpd(self) -> ContextManager[pathlib.Path]:
        """It shows the system group alone, and nothing there comes from this machine."""
        config = [f"exactEngineID 0x{AGENT.engine.hex()}", "engineBoots 6", "sysName peer",
                  "sysDescr Net-SNMP agent, recorded for the usmkit corpus",
                  "psyscontact nobody", "sysLocation the test lab"]
        for user in peers.NetSnmp.users() + [m.known for m in MISTAKES]:
            config += [user.line(), f"rwuser {user.name} {user.level} .{peers.SYSTEM}"]
        return studio.stock_daemon("snmpd", self.scratch / "snmpd", config, [
            "-r", "-I", "-smux", "udp:127.0.0.1:161,tcp:127.0.0.1:161,udp6:[::1]:161"])

    def snmptrapd(self) -> ContextManager[pathlib.Path]:
        config = [f"exactEngineID 0x{RECEIVER.engine.hex()}"]
        for user in peers.NetSnmp.users():
            config += [user.line(), f"authUser log {user.name} {user.level}"]
            config += [user.line(engine=engine_id(name)) for name in self.peers]
        return studio.stock_daemon("snmptrapd", self.scratch / "snmptrapd", config,
                                   ["-n", RECEIVER.address])

    def requests(self, peer: Peer) -> None:
        with self.corpus.record(f"{peer.name}-requests", peer.name, "net-snmp",
                                "get with every pair in common; set; walk", GOOD):
            perform(peer, "get", AGENT, [user for user in peer.users() if user.priv != "3DES"])
            perform(peer, "set", AGENT, each_protocol(peer))
            perform(peer, "walk", AGENT, [USUAL])

    def notifications(self, peer: Peer, log: pathlib.Path) -> None:
        users = each_protocol(peer)
        logged = log.read_text().count('STRING: "trap ')
        with self.corpus.record(f"{peer.name}-notifications", peer.name, "net-snmp",
                                "traps and informs", GOOD):
            perform(peer, "trap", Target(RECEIVER.port, engine_id(peer.name)), users)
            perform(peer, "inform", RECEIVER, users)
        if log.read_text().count('STRING: "trap ') != logged + len(users):
            raise RuntimeError(f"snmptrapd did not take every trap from {peer.name}")

    def special_get(self, name: str, scenario: str, target: Target, options: Sequence[str] = (),
                    copies: int = 1) -> None:
        with self.corpus.record(name, "net-snmp", "net-snmp", scenario, GOOD):
            expect_ok(self.stock.client("snmpget", target, user, options,
                                        [peers.SYSTEM + ".1.0"] * copies)
                      for user in (USUAL, pair("SHA-512", "DES")))

    def transports(self) -> None:
        ipv6 = dataclasses.replace(AGENT, host="::1")
        tcp = dataclasses.replace(AGENT, transport="tcp")
        self.special_get("ipv6", "get over IPv6", ipv6)
        self.special_get("fragments-ipv4", "a reply in IPv4 fragments", AGENT, copies=50)
        self.special_get("fragments-ipv6", "a reply in IPv6 fragments", ipv6, copies=50)
        self.special_get("tcp-segments", "a reply in several TCP segments", tcp, copies=50)
        with self.corpus.record("tcp", "gosnmp", "net-snmp", "walk over TCP", GOOD):
            perform(self.peers["gosnmp"], "walk", tcp, [pair("SHA-256", "AES-256")])

    def resync(self) -> None:
        stale = dataclasses.replace(AGENT, retries=1)
        with self.corpus.record("resync", "net-snmp", "net-snmp",
                                "a stale clock, the signed Report, and the retry", GOOD):
            expect_ok(self.stock.client("snmpget", stale, user,
                                        ["-e", AGENT.engine.hex(), "-Z", "2,5000"])
                      for user in each_protocol(self.stock))

    def failure(self, wrong: Mistake) -> None:
        name = f"wrong-{wrong.used.name}"
        verdicts = {"wrong-agent.conf": wrong.verdict, "wrong-client.conf": "ok"}
        with self.corpus.record(name, "net-snmp", "net-snmp", wrong.scenario, verdicts):
            result = self.stock.client("snmpget", dataclasses.replace(AGENT, timeout_ms=500),
                                       wrong.used, wrong.options)
            if wrong.complaint not in result:
                raise RuntimeError(f"{name}: expected {wrong.complaint!r}, not {result!r}")

    @contextlib.contextmanager
    def other_agent(self, name: str, client: str, server: Peer, scenario: str) -> Iterator[None]:
        with server.agent(AGENT, server.users()), self.corpus.record(
                name, client, server.name, scenario, GOOD):
            yield

    def other_agents(self) -> None:
        pysnmp, perl = self.peers["pysnmp"], self.peers["perl"]
        for server in (pysnmp, self.peers["erlang"]):
            with self.other_agent(f"{server.name}-agent", "net-snmp", server,
                                  "get with every pair in common"):
                perform(self.stock, "get", AGENT, [u for u in server.users() if u.priv != "3DES"])
        for client in (perl, pysnmp):
            with self.other_agent(f"{client.name}-3des", client.name, pysnmp, "3DES: get and set"):
                for operation in ("get", "set"):
                    perform(client, operation, AGENT, [pair(auth, "3DES") for auth in client.auths])

    def record_all(self) -> None:
        self.write_credentials()
        with self.snmpd():
            for peer in self.peers.values():
                self.requests(peer)
            self.transports()
            self.resync()
            for wrong in MISTAKES:
                self.failure(wrong)
        with self.snmptrapd() as log:
            for peer in self.peers.values():
                self.notifications(peer, log)
        self.other_agents()
        self.corpus.write_manifest()


def main() -> None:
    if len(sys.argv) != 2 or socket.gethostname() != "peer":
        sys.exit("Run pcaps/record, which gives this script a network of its own.")
    folder = pathlib.Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        Session(studio.Corpus(folder), pathlib.Path(scratch)).record_all()


if __name__ == "__main__":
    main()
