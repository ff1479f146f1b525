"""What a client is told when a request fails. Where a hint names a fix, the fix is tried."""
import os
import re
import socket
import subprocess
import time

import pytest

import wire
from api import Device, Program, Quirks, Sink
from lab import access, engine_id, succeeded

DEVICE = engine_id(1)
USER = wire.User("ops", "SHA", priv="AES")
WRONG = "not the right one"
SILENT = Quirks(silent_on=("unknown-user", "wrong-digest", "decryption-error", "unknown-engine"))
SHORT = 500  # milliseconds, for requests that are to time out


def hint_of(result):
    assert result.returncode != 0
    hint, = re.findall(r"^usmkit: hint: (.*)$", result.stderr, re.M)
    return hint


def failure(lab, user, device, *options, **settings):
    return hint_of(lab.get(user, device.address, f"-t{SHORT / 1000}", *options, **settings))


def works(lab, user, device, *options, **settings):
    result = lab.get(user, device.address, *options, **settings)
    return (result.returncode, result.stderr) == (0, "")


def blamed(hint):
    return set(re.findall(r"user name|authentication passphrase|privacy passphrase", hint))


@pytest.mark.parametrize("sender,named", [
    (USER.but(name="nobody"), "check -u"), (USER.but(auth_pass=WRONG), "check -A and -a"),
    (USER.but(auth="MD5"), "check -A and -a"), (USER.but(priv_pass=WRONG), "check -X and -x")])
@pytest.mark.parametrize("nameless", [False, True])
def test_report_names_the_one_setting(lab, sender, named, nameless):
    with Device(USER, DEVICE, Quirks(nameless_reports=nameless)) as device:
        hint = failure(lab, sender, device)
        assert re.findall(r"\((check .*?)\)", hint) == [named]
        assert hint.endswith(f'[peer "{device.address}", user "{sender.name}"]')
        assert works(lab, USER, device)


@pytest.mark.parametrize("sender,flags", [
    (USER.but(name="nobody"), "-u -A -X"), (USER.but(auth_pass=WRONG), "-u -A -X"),
    (USER.but(auth_pass=WRONG, priv=None), "-u -A"), (wire.User("nobody"), "-u")])
def test_silence_names_all_that_is_open(lab, sender, flags):
    with Device(USER, DEVICE, SILENT) as device:
        assert re.findall(r"check (-[uAX])", failure(lab, sender, device)) == flags.split()


def test_signed_report_proves_all_but_privacy(lab):
    with Device(USER, DEVICE, SILENT) as device:
        hint = failure(lab, USER.but(priv_pass=WRONG), device, "-e", DEVICE.hex())
    assert blamed(hint) == {"privacy passphrase"}


def test_silence_under_a_given_engine_names_it(lab):
    with Device(USER, DEVICE, SILENT) as device:
        hint = failure(lab, USER, device, "-e", engine_id(2).hex())
        assert "no answer at all" in hint and "check -e" in hint
        assert works(lab, USER, device)


@pytest.mark.parametrize("new_session", [False, True])
@pytest.mark.parametrize("trouble", ["lost", "forged", "garbled", "wrong-digest", "unknown-user",
                                     "decryption-error"])
def test_keys_that_have_worked_are_never_blamed(lab, trouble, new_session):
    spoilers = {"forged": USER.but(auth_pass=WRONG), "garbled": USER.but(priv_pass=WRONG)}

    def respond(request, _):
        if trouble in spoilers:
            return device.response(request, "spoilt", spoilers[trouble])
        return None if trouble == "lost" else device.refuse(request, trouble)

    with Device(USER, DEVICE) as device, Program(lab) as program:
        program.open(device.address, USER, timeout=SHORT, retries=1)
        assert program.get(count=3) == "ok"
        if new_session:
            program.open(device.address, USER, timeout=SHORT)
        device.respond = respond
        assert program.get() != "ok"
    hint, = program.hints
    assert not blamed(hint), hint


class TestLevel:
    @pytest.fixture(scope="class")
    def agent(self, shared_lab):
        return shared_lab.agent(access(USER) + [USER.but(name="stranger").line()])

    @pytest.mark.parametrize("level", [[], ["-l", "authNoPriv"]], ids=["none", "too low"])
    @pytest.mark.parametrize("keys", ["flags", "line", "defaults"])
    def test_forgotten(self, lab, agent, level, keys):
        conf = {"flags": [], "line": [USER.line("usmkitUser")], "defaults": [
            "defAuthType SHA", "defPrivType AES", f"defAuthPassphrase {USER.auth_pass}",
            f"defPrivPassphrase {USER.priv_pass}"]}[keys]
        command = ["snmpget", "-v3", "-u", "ops", "-Oqv", "-t5"]
        command += USER.flags()[5:] * (keys == "flags")
        target = [agent.address, wire.SYS_LOCATION]
        hint = hint_of(lab.run(*command, level, target, snmp_conf=conf))
        assert "although there are keys for authPriv" in hint and "check -l" in hint
        assert succeeded(lab.run(*command, "-l", "authPriv", target, snmp_conf=conf))
        sent = level[1] if level else "noAuthNoPriv"
        assert f'usmkit: denied src=127.0.0.1 user="ops" level={sent} hint="' in agent.log

    def test_no_access_rule(self, lab):
        agent = lab.agent([USER.line()])
        hint = hint_of(lab.get(USER, agent.address))
        assert "the keys are right" in hint and "no access rule" in hint and "-l" not in hint
        agent.reload(access(USER))
        assert succeeded(lab.get(USER, agent.address)) and "denied" not in agent.log

    def test_denials_in_the_log_are_limited(self, lab):
        agent = lab.agent(access(USER))
        agent.exchange([agent.message(wire.User("ops")) for _ in range(50)])
        assert agent.log.count("usmkit: denied") == 10 and agent.refusals() == []

    def test_device_that_reports_it(self, lab):
        with Device(USER, DEVICE) as device:
            device.respond = lambda request, _: device.refuse(request, "unsupported-level")
            assert "keys for authPriv" in failure(lab, USER, device, "-l", "authNoPriv")

    @pytest.mark.parametrize("signer", [USER.but(priv=None), wire.User("ops"), wire.User("")])
    def test_answer_at_a_lower_one(self, lab, signer):
        with Device(USER, DEVICE) as device:
            device.respond = lambda request, _: device.response(request, "lower", signer)
            assert f"came as {signer.level} to a request sent as authPriv" in failure(
                lab, USER, device)


@pytest.mark.parametrize("slow_from", ["discovery", "request"])
def test_answers_that_come_after_the_timeout(lab, slow_from):
    class Slow(Device):
        def judge(self, raw):
            if slow_from == "discovery" or wire.Message(raw).engine:
                time.sleep(1.2 * SHORT / 1000)
            return super().judge(raw)

    with Slow(USER, DEVICE) as device:
        hint = failure(lab, USER, device, "-r2")
        assert f"after the timeout of {SHORT} ms" in hint and "check -t" in hint
        assert works(lab, USER, device, "-t20")


def test_new_engine_id_after_a_failover(lab):
    with Device(USER, DEVICE) as device, Program(lab) as program:
        program.open(device.address, USER, timeout=SHORT, retries=1)
        assert program.get() == "ok"
        device.engine = engine_id(2)
        assert program.get() != "ok"
        program.open(device.address, USER)
        assert program.get() == "ok"
    hint, = program.hints
    assert f"now has engine ID {engine_id(2).hex()}" in hint and "given" not in hint


def test_wrong_engine_id_that_was_given(lab):
    with Device(USER, DEVICE) as device:
        hint = failure(lab, USER, device, "-e", engine_id(2).hex())
        assert works(lab, USER, device, "-e", re.search(r"has engine ID (\w+)", hint)[1])
    assert "-e is wrong" in hint


def test_discovery_that_gives_no_engine_id(lab):
    class Secretive(Device):
        def judge(self, raw):
            request = wire.Message(raw)
            return super().judge(raw) if request.engine else wire.encode(
                wire.User(""), b"", wire.pdu(wire.REPORT), msg_id=request.msg_id)

    with Secretive(USER, DEVICE) as device:
        assert "give the engine ID (check -e)" in failure(lab, USER, device)
        assert works(lab, USER, device, "-e", DEVICE.hex())


@pytest.mark.parametrize("clock", [(1, -5), (-1, 5), (1, 2**31)])
def test_clock_out_of_range(lab, clock):
    with Device(USER, DEVICE, boots=clock[0], time=clock[1]) as device:
        assert "negative or above" in failure(lab, USER, device)


def test_answer_with_another_message_id(lab):
    with Device(USER, DEVICE) as device:
        device.respond = lambda request, user: wire.encode(
            user, DEVICE, wire.pdu(wire.RESPONSE), device.boots, device.time, msg_id=7)
        assert "message ID" in failure(lab, USER, device)


@pytest.mark.parametrize("unsigned", [False, True])
def test_restart_that_did_not_raise_boots(lab, unsigned):
    """Relaxing helps only if the Report is signed. A new session always does."""
    def poll(conf):
        with Device(USER, DEVICE, Quirks(unsigned_time_report=unsigned), time=9000) as device:
            with Program(lab, snmp_conf=conf) as program:
                program.open(device.address, USER, timeout=SHORT, retries=1)
                assert program.get() == "ok"
                device.time = 1
                survives = program.get() == "ok"
                program.open(device.address, USER)
                assert program.get() == "ok"
        return survives, "".join(program.hints)

    survives, hint = poll([])
    assert not survives and ("a new session" in hint) == unsigned
    assert ("usmkitClock relaxed" in hint) == poll(["usmkitClock relaxed ops"])[0] == (not unsigned)


def test_missing_keys_come_from_a_line(lab):
    with Device(USER, DEVICE) as device:
        assert "usmkitUser line" in failure(lab, wire.User("ops"), device, "-l", "authPriv")
        assert works(lab, wire.User("ops"), device, "-l", "authPriv",
                     snmp_conf=USER.line("usmkitUser"))


class TestInAPoller:
    def test_it_names_peer_and_user_but_no_options(self, lab):
        hostile = USER.but(name='a"\x1b[2J')
        with Device(USER, DEVICE) as device, Program(lab, name="snmpapp") as program:
            for user in (USER.but(auth_pass=WRONG), hostile):
                program.open(device.address, user)
                program.get()
        assert program.hints == [
            "usmkit: hint: the other end knows the user but not this authentication passphrase or "
            f'protocol [peer "{device.address}", user "ops"]',
            f'usmkit: hint: the other end has no user of this name [peer "{device.address}", '
            r'user "a\x22\x1b[2J"]']

    @pytest.mark.parametrize("keys", [True, False], ids=["refused", "unsent"])
    def test_repeats_are_limited_for_each_peer(self, lab, keys):
        wrong = USER.but(auth_pass=WRONG)
        with Device(USER, DEVICE) as noisy, Device(USER, engine_id(2)) as quiet:
            with Program(lab) as program:
                for device in [noisy] * 40 + [quiet]:
                    program.open(device.address, wrong, keys=keys)
                    program.get()
        assert [sum(device.address in hint for hint in program.hints)
                for device in (noisy, quiet)] == [10, 1]
        assert program.hints[-1] == "usmkit: hints held back as repeats: 30"

    def test_one_session_says_it_once_until_it_has_worked(self, lab):
        with Device(USER.but(auth_pass=WRONG), DEVICE) as device, Program(lab) as program:
            program.open(device.address, USER)
            program.get(count=30)
            assert len(program.hints) == 1
            device.user = USER
            assert program.get() == "ok"
            device.user = USER.but(auth_pass=WRONG)
            program.get(count=30)
        assert len(program.hints) == 2

    def test_silence_is_told_while_the_session_stays_open(self, lab):
        with Sink() as sink, Program(lab) as program:
            program.open(sink.address, USER, timeout=20, retries=2)
            program.get(count=2)
            assert len(program.hints) == 1 and "no answer at all" in program.hints[0]

    def test_many_requests_in_flight_draw_no_hint(self, lab):
        with Device(USER, DEVICE) as device, Program(lab) as program:
            program.open(device.address, USER)
            assert all(program.send() == "ok" for _ in range(40)) and device.sync()
            assert [program.read() for _ in range(41)][-2:] == ["ok", "idle"]
        assert program.hints == []


@pytest.mark.parametrize("setting,on_stderr", [("yes", True), ("no", False), ("syslog", False),
                                               ("perhaps", True)])
def test_where_hints_go(lab, setting, on_stderr):
    with Device(USER, DEVICE) as device:
        result = lab.get(USER.but(name="x"), device.address, snmp_conf=f"usmkitHints {setting}")
    assert result.returncode == 1 and ("usmkit: hint" in result.stderr) == on_stderr


def test_hints_reach_syslog(lab, tmp_path, need):
    """In a mount namespace, whose /dev/log is ours."""
    private = ["unshare", "--mount"] + ["--map-root-user"] * (os.geteuid() != 0)
    need(subprocess.run(private + ["true"], capture_output=True).returncode == 0,
         "util-linux, and the right to make a mount namespace")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as log, Device(USER, DEVICE) as device:
        log.bind(str(tmp_path / "log"))
        log.setblocking(False)
        lab.run(private, "sh", "-c", 'mount --bind "$0" /dev && exec "$@"', tmp_path, "snmpget",
                USER.but(name="x").flags(), device.address, wire.SYS_LOCATION,
                snmp_conf="usmkitHints syslog")
        assert re.fullmatch(rb"<12>.* snmpget: usmkit: hint: the other end has no user .*",
                            log.recv(2048))


@pytest.mark.parametrize("options,named", [(["-l", "authNoPriv"], "check -l"), ([], "check -n")])
def test_silence_after_the_keys_were_taken(lab, options, named):
    with Device(USER, DEVICE) as device:
        device.respond = lambda request, user: None
        hint = failure(lab, USER, device, "-e", DEVICE.hex(), options)
    assert named in hint and "authentication" not in hint


def test_engine_id_refused_without_another(lab):
    with Device(USER, DEVICE) as device:
        device.respond = lambda request, user: device.refuse(request, "unknown-engine")
        assert "names no other" in failure(lab, USER, device)


def test_response_under_another_engine_id(lab):
    with Device(USER, DEVICE) as device:
        device.respond = lambda request, user: wire.encode(
            user, engine_id(2), wire.pdu(wire.RESPONSE), msg_id=request.msg_id)
        assert f"engine ID {engine_id(2).hex()}" in failure(lab, USER, device)


@pytest.mark.parametrize("spoiler,named", [
    (USER.but(priv_pass=WRONG), "privacy passphrase"), (USER.but(auth="SHA-256"), "means SHA-256"),
    (USER.but(name="other"), "user or security level")])
def test_first_answer_that_does_not_fit(lab, spoiler, named):
    with Device(USER, DEVICE) as device:
        device.respond = lambda request, _: device.response(request, "spoilt", spoiler)
        assert named in failure(lab, USER, device)


@pytest.mark.parametrize("user", [USER.but(priv=None), wire.User("ops")], ids=["signed", "not"])
def test_denied_with_no_better_keys_at_hand(lab, user):
    agent = lab.agent(access(USER), "stock")
    hint = hint_of(lab.get(user, agent.address))
    assert "or a higher security level" in hint
    assert ("keys are right" in hint) == bool(user.auth)
    assert succeeded(lab.get(USER, agent.address))


def test_daemon_hints_can_be_turned_off(lab):
    with Sink() as sink:
        config = [f"trapsess -v3 -u nobody -l authPriv {sink.address}"]
        assert "a request of ours failed" in lab.agent(config).log
        assert "a request of ours failed" not in lab.agent(config + ["usmkitHints no"]).log
