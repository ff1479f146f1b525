"""The verdicts and hints of `usmkit verify`, and how it behaves as a command."""
import contextlib
import dataclasses
import json
import os
import pathlib
import pty
import signal
import subprocess

import pytest

import wire
from frames import (AGENT, AGENT6, ENGINE, MANAGER, MANAGER6, OPS, capture, ip, pcap, request,
                    summary, udp, usmkit, verify)
from lab import PATIENCE, USMKIT, engine_id, wait_for

OTHER = engine_id(2)
WRONG = OPS.but(auth_pass="quite another one")


@dataclasses.dataclass(frozen=True)
class Mislocalized(wire.User):
    to: bytes = None

    def auth_key(self, engine):
        master = wire.master_key(self.auth, self.auth_pass)
        return master if self.to is None else wire.localize(self.auth, master, self.to)


def report(counter, user=wire.User("ops"), **options):
    body = wire.pdu(wire.REPORT, [(f"{wire.USM_STATS}.{counter}.0", wire.integer(1, 0x41))])
    return wire.encode(user, ENGINE, body, **options)


def trap(boots=1, time=1):
    return wire.encode(OPS, ENGINE, wire.notification("x"), boots, time)


def test_every_protocol_pair(tmp_path):
    users = [wire.User(f"{a}{p}", a, priv=p) for a in wire.AUTH for p in [None, *wire.PRIV]]
    (tmp_path / "c").write_text("\n".join(user.line() for user in users))
    messages = [request(user, long_form=form) for form in (False, True) for user in users]
    result = verify(capture(*messages), "-c", tmp_path / "c", user=None)
    assert (result.status, result.verdicts, result.err) == (0, ["ok"] * 96, "")


@pytest.mark.parametrize("message, verdict, status, words", [
    (request(wire.User("ops")), "unauthenticated", 0, ""),
    (request(OPS.but(priv=None)), "ok", 0, ""),
    (request(OPS.but(name="root")), "no-credentials", 1, "there are no credentials"),
    (request(OPS.but(name="Ops")), "no-credentials", 1, "letter case"),
    (request()[:-1] + b"x" * 2, "wrong-digest", 1, "passphrase differs"),
    (request(salt=b"1234"), "decryption-error", 1, "not 8 octets"),
    (request()[:-5], "malformed", 1, "shorter than its message"),
    (request(OPS.but(name="x" * 33)), "malformed", 1, "long"),
    (request(OPS.but(priv=None), scoped=wire.NULL), "malformed", 1, "body"),
    (request(wire.User(""), boots=200).replace(b"\2\2\0\xc8", b"\2\2\xff\xc8"), "malformed", 0,
     "negative"),
], ids=range(10))
def test_verdicts(message, verdict, status, words):
    result = verify(capture(message))
    assert (result.verdicts, result.status) == ([verdict], status) and words in result.hint


class TestDiagnosis:
    @pytest.mark.parametrize("sender, verdict, words", [
        (WRONG, "wrong-digest", "authentication passphrase differs"),
        (WRONG.but(auth="SHA-256"), "wrong-digest", "a 24-octet MAC means SHA-256"),
        *[(OPS.but(auth=auth), "wrong-digest", f"use -a {auth},") for auth in wire.AUTH
          if auth != "SHA"],
        (OPS.but(auth_pass=OPS.priv_pass, priv_pass=OPS.auth_pass), "wrong-digest", "swapped"),
        (OPS.but(auth="MD5", auth_pass=OPS.priv_pass), "wrong-digest", "swapped, and"),
        (OPS.but(priv_pass="quite another one"), "decryption-error", "privacy passphrase differs"),
        (OPS.but(priv_pass=OPS.auth_pass), "decryption-error", "its authentication passphrase"),
        *[(OPS.but(priv=priv), "decryption-error", f"use -x {priv},") for priv in wire.PRIV
          if priv != "AES"],
        (Mislocalized("ops", "SHA"), "wrong-digest", "not localized"),
        (Mislocalized("ops", "SHA", to=b""), "wrong-digest", "an empty one"),
    ])
    def test_what_the_sender_did(self, sender, verdict, words):
        result = verify(capture(request(sender), request(sender)))
        assert result.verdicts == [verdict] * 2 and words in result.rows[0]["hint"] == result.hint
        assert OPS.auth_pass not in result.out and OPS.priv_pass not in result.out

    @pytest.mark.parametrize("sent, given", [("AES-256", "AES-256-C"), ("AES-192-C", "AES-192")])
    def test_the_other_key_extension(self, sent, given):
        hint = verify(capture(request(OPS.but(priv=sent))), user=OPS.but(priv=given)).hint
        assert "key extension" in hint and f"-x {sent}," in hint

    @pytest.mark.parametrize("auth, length", [("SHA-256", 12), ("SHA-256", 16), ("SHA", 20)])
    def test_a_mac_of_the_wrong_length(self, auth, length):
        user = OPS.but(auth=auth)
        result = verify(capture(request(user, mac_len=length)), user=user)
        assert result.verdicts == ["wrong-digest"] and f"wrong length: {length} " in result.hint

    def test_the_sender_localized_to_another_engine(self):
        sender = Mislocalized("ops", "SHA", to=OTHER)
        for traffic, flags in [(capture(request(engine=OTHER), request(sender)), []),
                               (capture(request(sender, context_engine=OTHER)), []),
                               (capture(request(sender)), ["-e", OTHER.hex()])]:
            assert f"another engine ID ({OTHER.hex()}), as" in verify(traffic, *flags).hint

    @pytest.mark.parametrize("flag, key, words", [
        ("-3k", OPS.auth_key(OTHER), "localized to another engine ID"),
        ("-3k", wire.master_key("SHA", OPS.auth_pass), "give it with -3m"),
        ("-3m", OPS.auth_key(ENGINE), "give it with -3k")], ids=range(3))
    def test_the_wrong_key_was_given(self, flag, key, words):
        result = verify(capture(request()), "-uops", "-aSHA", flag, key.hex(), user=None)
        assert result.verdicts == ["wrong-digest"] and words in result.hint

    def test_the_mac_is_checked_without_a_privacy_secret(self):
        result = verify(capture(request(WRONG), request()), user=OPS.but(priv=None))
        assert result.verdicts == ["wrong-digest", "no-credentials"] and "-X" in result.hint

    def test_a_remembered_diagnosis_is_checked_for_each_message(self):
        senders = [OPS.but(auth="MD5"), WRONG, OPS, OPS.but(priv="DES"), OPS.but(auth="MD5")]
        hints = [row["hint"] for row in verify(capture(*map(request, senders))).rows]
        assert ["-a MD5" in hint for hint in hints] == [True, False, False, False, True]

    def test_a_flood_at_one_engine_does_not_hide_a_mistake_at_another(self):
        flood = [request(OPS.but(priv_pass="quite another one"))] * 2000
        result = verify(capture(*flood, request(OPS.but(priv="3DES"), engine=OTHER)))
        assert "-x 3DES" in result.hint and "may miss a cause" in result.err


class TestWithoutSecrets:
    @pytest.mark.parametrize("counter, words", enumerate(
        ["security level", "clock", "no user", "another engine ID", "check -A", "check -X"], 1))
    def test_reports(self, counter, words):
        traffic = capture(request(msg_id=5), report(counter, msg_id=5))
        assert words in verify(traffic, user=None).hint
        assert "report: 1 message, first in frame 2" in summary(traffic, user=None).out

    def test_discovery_and_the_first_time_sync_are_no_problem(self):
        traffic = capture(wire.discovery(5), report(4, msg_id=5),
                          request(boots=0, time=0, msg_id=6),
                          report(2, OPS.but(priv=None), msg_id=6))
        assert summary(traffic).out.endswith("No problems found.\n")

    @pytest.mark.parametrize("counter", [1, 2, 3])
    @pytest.mark.parametrize("name", ["", "initial"])
    def test_discovery_may_draw_another_report(self, counter, name):
        asker = wire.User(name)
        traffic = [wire.encode(asker, b"", wire.pdu(wire.GET, []), 0, 0, msg_id=5),
                   report(counter, asker, msg_id=5), request(msg_id=6)]
        assert summary(capture(*traffic)).out.endswith("No problems found.\n")
        assert "answers discovery" in verify(capture(*traffic)).rows[1]["hint"]
        refused = summary(capture(*traffic, report(3, wire.User(""), msg_id=6))).out
        assert "report: 1 message, first in frame 4" in refused and "no user of this" in refused

    def test_a_report_without_its_request_or_a_name_is_only_guessed_at(self):
        assert "may only answer discovery" in verify(capture(report(3, wire.User("")))).hint

    def test_one_engine_at_two_addresses(self):
        packets = [ip(udp(trap()), AGENT, MANAGER), ip(udp(trap(), (9, 162)), AGENT, MANAGER),
                   ip(udp(trap()), AGENT6, MANAGER6), ip(udp(request()), "192.0.2.8", AGENT),
                   ip(udp(trap()), "192.0.2.9", MANAGER)]
        for user in None, OPS:
            found = [f"two addresses, {AGENT} and 192.0.2.9" in row["hint"]
                     for row in verify(pcap(packets), user=user).rows]
            assert found == [False] * 4 + [True]

    def test_a_clock_that_went_back(self):
        clocks = [(1, 500), (1, 499), (2, 3), (2, 900), (2, 4), (2, 5), (1, 9)]
        traffic = capture(*(trap(*clock) for clock in clocks), request(boots=1, time=0))
        found = [row["frame"] for row in verify(traffic, user=None).rows if "back" in row["hint"]]
        assert found == [5, 7]


class TestOutput:
    def test_the_summary(self):
        md5 = OPS.but(auth="MD5")
        result = summary(capture(request(), request(md5), request(md5, engine=OTHER), request()))
        assert result.status == 1 and result.out == f"""\
4 SNMPv3 messages in 4 frames: 2 ok, 2 wrong-digest.

USER   ENGINE ID               MESSAGES
"ops"  {ENGINE.hex()}  2 ok, 1 wrong-digest (SHA, AES)
"ops"  {OTHER.hex()}  1 wrong-digest

wrong-digest: 2 messages, first in frame 2
  user "ops", engine {ENGINE.hex()}, from 192.0.2.1:40000 to 192.0.2.2:161
  the passphrase is right, but the sender uses MD5, not SHA; use -a MD5, or change \
the sender
"""

    def test_names_from_the_wire_are_escaped(self):
        traffic = capture(request(OPS.but(name=b'\x1b[2J\n"\\\0\xff%n')))
        escaped = r"\x1b[2J\x0a\x22\x5c\x00\xff%n"
        assert verify(traffic).rows[0]["user"] == escaped
        assert summary(traffic).out.count(f'"{escaped}"') == 2

    def test_limits_are_reported(self):
        template = wire.encode(OPS.but(name="NAME"), b"ENGINE", wire.notification("x"))
        numbers = [n.to_bytes(4, "big") for n in range(66000)]
        result = summary(capture(*(template.replace(b"NAME", n) for n in numbers[:10005])))
        assert "10005 no-credentials" in result.out
        assert "10000 rows, and leaves out 5 " in result.out
        assert "1000 problems, and leaves out 9005 " in result.out
        result = summary(capture(*(template.replace(b"GINE", n) for n in numbers)),
                         user=OPS.but(name="NAME"))
        assert "66000 wrong-digest" in result.out and "only costs time: 33232\n" in result.err
        assert "forgotten at the limit: 464\n" in result.err

    @pytest.mark.parametrize("flags", [[], ["--json"]])
    def test_a_full_disk(self, flags):
        with open("/dev/full", "w") as full:
            done = subprocess.run([USMKIT, "verify", *OPS.flags(), *flags, "-"], stdout=full,
                                  input=capture(request()), stderr=subprocess.PIPE)
        assert done.returncode == 2 and b"cannot write the output" in done.stderr

    def test_help(self):
        assert "verify [-u NAME" in usmkit("--help").out
        for command in "verify", "key":
            result = usmkit(command, "--help")
            assert result.status == 0 and result.out.startswith(f"Usage: usmkit {command} ")


class TestLivePipe:
    @contextlib.contextmanager
    def started(self, *flags, stderr=subprocess.PIPE):
        with subprocess.Popen([USMKIT, "verify", *OPS.flags(), *flags, "-"], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, stderr=stderr, bufsize=0) as process:
            try:
                process.stdin.write(capture(request()))
                yield process
            finally:
                process.kill()

    def test_lines_come_at_once_and_secrets_have_left_argv(self):
        with self.started("--json", "-3M" + "5ec2e7" * 7) as process:
            os.set_blocking(process.stdout.fileno(), False)
            assert json.loads(wait_for(process.stdout.read, "a line"))["verdict"] == "ok"
            argv = pathlib.Path(f"/proc/{process.pid}/cmdline").read_bytes()
            assert b"ops" in argv and b"passphrase" not in argv and b"5ec2e7" not in argv

    def test_a_closed_pipe_ends_it_quietly(self):
        with self.started("--json") as process:
            process.stdout.readline()
            process.stdout.close()
            process.stdin.write(capture(request())[24:])
            assert (process.wait(PATIENCE), process.stderr.read()) == (-signal.SIGPIPE, b"")

    def test_progress_on_a_terminal_and_a_summary_after_a_signal(self):
        ours, theirs = pty.openpty()
        with open(ours, "rb", 0) as terminal, open(theirs, "wb") as err, \
                self.started(stderr=err) as process:
            os.set_blocking(ours, False)
            wait_for(lambda: b"1 SNMPv3 messages" in (terminal.read(999) or b""), "progress")
            # A shell starts its background jobs, such as this test perhaps, with SIGINT ignored.
            is_ignored = signal.getsignal(signal.SIGINT) == signal.SIG_IGN
            process.send_signal(signal.SIGTERM if is_ignored else signal.SIGINT)
            assert process.wait(PATIENCE) == 0
            assert process.stdout.read().startswith(b"1 SNMPv3 message in 1 frame: 1 ok.")
