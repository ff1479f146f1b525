"""usmkit rotate sets no keys but those meant, and reports neither false success nor false blame."""
import json
import threading

import pytest

import wire
from devices import fleet_command, pick, write
from lab import PATIENCE, access, succeeded
from rotation import SPIN_LOCK, Changeable, Meddler, files, renewed, rotate, saved_agent

OLD = wire.User("ops", "SHA", priv="AES")
NEW = renewed(OLD)
MON = OLD.but(name="mon")
ADMIN = wire.User("admin", "SHA", "admin-passphrase", "AES", "secret-passphrase")


def run(lab, words, devices, *more):
    """The verdicts, and what was said on stderr."""
    result = fleet_command(lab, "rotate", words, "--json", *more, [d.address for d in devices])
    found = [json.loads(line)["verdict"] for line in result.stdout.splitlines()]
    assert (result.returncode == 0) == (set(found) <= {"changed", "already", "would-change"})
    return found, result.stderr


@pytest.mark.parametrize("secrets", [
    "newauth456 AES #Newpriv456", r'"New\auth456" AES newpriv456', r"newauth456 AES New\priv456",
    "newauth456 AES newpriv456 and more", '"Newauth4"56 AES newpriv456',
    "\u201cNewauth456\u201d AES newpriv456", 'newauth456 AES "newpriv456'])
def test_a_doubtful_secret_is_refused(lab, network, secrets):
    device = network.add(Changeable(OLD))
    result = fleet_command(lab, "rotate", "-c", write(lab, [OLD.line()]), "--apply", device.address,
                           "--to", write(lab, ["usmkitUser ops SHA " + secrets]))
    assert (result.returncode, device.discoveries) == (2, 0)
    assert "double quotes" in result.stderr and "456" not in result.stderr.split("file:1:", 1)[1]


def test_a_secret_that_is_written_as_advised(lab, network):
    device = network.add(Changeable(OLD))
    new = write(lab, [r'usmkitUser ops SHA "New\\au\"th456" AES "#Newpriv456"'])
    assert run(lab, ["-c", write(lab, [OLD.line()]), "--to", new], [device], "--apply") == (
        ["changed"], "")
    assert device.has(OLD.but(auth_pass='New\\au"th456', priv_pass="#Newpriv456"))


def test_snmpusm_passwd_while_a_device_waits_its_turn(lab):
    first, second = (saved_agent(lab, access(OLD) + access(ADMIN)) for _ in range(2))
    third = OLD.but(auth_pass="third-passphrase")
    is_done = threading.Event()

    def hold_the_first(number, send):
        is_done.wait(PATIENCE)
        send()

    def then_change_the_second(number, send):
        send()
        if number == 5:  # the answer that confirms the user's keys
            lab.run("snmpusm", ADMIN.flags(), "-Ca", second.address, "passwd", OLD.auth_pass,
                    third.auth_pass, "ops", ours=False)
            is_done.set()

    with Meddler(first.port, hold_the_first) as a, \
            Meddler(second.port, then_change_the_second) as b:
        rows = rotate(lab, [OLD, ADMIN], [NEW], "--admin=admin", "--apply", a.address, b.address)
    assert [row["verdict"] for row in rows] == ["changed", "wrong-digest"]
    assert second.counters(SPIN_LOCK) == [0] and succeeded(lab.get(third, second.address))


def test_a_user_whom_no_device_has(lab, network):
    devices = [network.add(Changeable(user)) for user in (OLD, MON)]
    old = [OLD, MON.but(name="Mon")]
    rows = rotate(lab, old, map(renewed, old), "--apply", [device.address for device in devices])
    assert [pick(row, "user", "verdict") for row in rows] == [
        ("ops", "changed"), ("Mon", "unknown-user"), ("Mon", "unknown-user")]


def test_a_device_that_the_lines_of_one_user_miss(lab):
    agent = saved_agent(lab, access(OLD) + access(MON))
    new = write(lab, [NEW.line(), renewed(MON).line(engine=agent.engine + b"\1")])
    words = ["-c", write(lab, [OLD.line(), MON.line()]), "--to", new]
    assert run(lab, words, [agent], "--apply") == (["changed", "no-credentials"], "")


def test_a_user_whose_line_was_not_edited_is_mentioned(lab, network):
    device = network.add(Changeable(OLD))
    found, said = run(lab, files(lab, [OLD, MON], [NEW, MON]), [device])
    assert found == ["would-change"] and 'user "mon": warning' in said


@pytest.mark.parametrize("spoilt", [0, 1], ids=["auth", "priv"])
@pytest.mark.parametrize("good", [0, 1])
def test_a_second_run_locks_out_no_second_device(lab, network, spoilt, good):
    def spoil(old, new):
        new[spoilt] = bytes(len(new[spoilt]))
        return new
    devices = [network.add(Changeable(OLD)) for _ in range(good)]
    devices += [network.add(Changeable(OLD, spoil)) for _ in range(2)]
    words = files(lab, [OLD], [NEW])
    assert run(lab, words, devices, "--apply")[0][good:] == ["locked-out", "unfinished"]
    for more, verdict in ([], "would-change"), (["--apply"], "unfinished"):
        found, said = run(lab, words, devices, *more)
        assert found[-1] == verdict and devices[good].address in said
    assert devices[-1].has(OLD)
    assert run(lab, words, devices, "--apply", "--ignore-wrong-keys")[0][-1] == "locked-out"


CISCO, JUNIPER, BY_HAND = "8000000903", "80000a4c03", "1234567890"


def garble(old, new):
    return [key[::-1] for key in new]


@pytest.mark.parametrize("good", [2, 20])
def test_a_device_that_the_lockout_overtook(lab, network, good):
    """The second run comes to that one first, and it may be of the same model."""
    slow = network.add(Changeable(OLD, garble, tamper=lambda d, ask, reply: not ask.user and reply))
    bad = [network.add(Changeable(OLD, garble)) for _ in range(2)]
    between = [network.add(Changeable(NEW)) for _ in range(min(good, 16) - 2)]
    devices = [*(network.add(Changeable(OLD)) for _ in range(good)), slow, *between, *bad]
    words = files(lab, [OLD], [NEW])
    assert run(lab, words, devices, "--apply")[0][-2:] == ["locked-out", "unfinished"]
    slow.tamper, bad[0].delay = None, 0.1
    assert bad[0].address in run(lab, words, devices)[1]
    assert run(lab, words, devices, "--apply")[0][-2:] == ["wrong-digest", "unfinished"]
    assert slow.has(OLD) and bad[1].has(OLD)


def made_by(network, make, user, *store):
    device = network.add(Changeable(user, *store))
    device.engine = bytes.fromhex(make) + device.engine[5:]
    return device


def test_a_lockout_holds_back_its_own_make_alone(lab, network):
    devices = [made_by(network, CISCO, OLD, garble), made_by(network, JUNIPER, OLD),
               made_by(network, CISCO, OLD, garble), made_by(network, BY_HAND, OLD, garble),
               made_by(network, JUNIPER, OLD)]
    words = files(lab, [OLD], [NEW])
    assert run(lab, words, devices, "--apply")[0][0] == "locked-out"
    assert devices[0].address in run(lab, words, devices)[1]
    for juniper in "changed", "already":
        found, said = run(lab, words, devices, "--apply")
        assert found == ["wrong-digest", juniper, "unfinished", "unfinished", juniper]
        assert devices[0].address in said


@pytest.mark.parametrize("make, held, goes_on", [
    (CISCO, renewed(OLD, "third"), True), (JUNIPER, MON, True),
    (JUNIPER, renewed(OLD, "third"), False), (BY_HAND, renewed(OLD, "third"), False)],
    ids=["another make", "no such user", "the same make", "an unknown make"])
def test_what_stops_a_first_run(lab, network, make, held, goes_on):
    devices = [made_by(network, make, held), made_by(network, JUNIPER, OLD)]
    for more in [], ["--apply"]:
        assert (run(lab, files(lab, [OLD], [NEW]), devices, *more)[1] == "") == goes_on
    assert devices[1].has(NEW if goes_on else OLD)


def test_wrong_keys_behind_the_first_change_stop_nothing(lab, network):
    devices = [made_by(network, JUNIPER, OLD), made_by(network, CISCO, renewed(OLD, "third")),
               made_by(network, CISCO, OLD)]
    for more, verdict in ([], "would-change"), (["--apply"], "changed"):
        assert run(lab, files(lab, [OLD], [NEW]), devices, *more) == (
            [verdict, "wrong-digest", verdict], "")


@pytest.mark.parametrize("least_level, delay", [(0, 0.3), (1, 0.3), (3, 1.5)],
                         ids=["all", "signed", "encrypted"])
def test_late_answers_after_the_change(lab, network, least_level, delay):
    def slow_down(device, request, reply):
        device.delay = delay * bool(device.sets and wire.Message(reply).flags & 3 >= least_level)
        return reply
    devices = [network.add(Changeable(OLD, tamper=slow_down)), network.add(Changeable(OLD))]
    assert run(lab, files(lab, [OLD], [NEW]), devices, "--apply", "-t0.2") == (["changed"] * 2, "")


def test_silence_after_the_change_is_no_proof_of_a_lockout(lab, network):
    device = network.add(Changeable(
        OLD, tamper=lambda d, request, reply: None if d.sets and request.user else reply))
    found, said = run(lab, files(lab, [OLD], [NEW]), [device], "--apply", "-t0.2", "-r0")
    assert found == ["no-answer"] and "could not be confirmed" in said


def test_a_row_without_the_privacy_column(lab, network):
    """As SNMP4J's, for a user without privacy."""
    def respond(request, user):
        if request.kind == wire.SET:
            return Changeable.respond(device, request, user)
        values = [wire.integer(device.lock), b"\x81\0", b"\x80\0", wire.oid("1.3.6.1.6.3.10.1.1.3")]
        bindings = [(name, value) for (name, _), value in zip(request.bindings, values)]
        return device.reply(request, wire.pdu(wire.RESPONSE, bindings, request.request_id), user)
    old = OLD.but(priv=None)
    device = network.add(Changeable(old))
    device.respond = respond
    assert run(lab, files(lab, [old], [renewed(old)]), [device], "--apply") == (["changed"], "")


@pytest.mark.parametrize("held", [
    MON, renewed(OLD, "third"), OLD.but(priv_pass="third-passphrase"), OLD.but(priv=None),
    wire.User("ops")], ids=["name", "auth", "priv", "no-priv", "no-auth"])
def test_hints_cite_no_flag_that_rotate_lacks(lab, network, held):
    row, = rotate(lab, [OLD], [NEW], network.device(held).address)
    assert row["hint"] and not [flag for flag in "uaAxXnE" if f" -{flag}" in row["hint"]]
