"""A usmkit line in hosts/NAME.conf holds for that host's sessions and no others."""
import os

import pytest

import wire
from api import Device, Program, Sink
from lab import DLMOD, LOCATION, PROBES, access, engine_id
from open_folder import NOBODY, open_folder, write  # noqa: F401

USER = wire.User("ops", "SHA", priv="AES")
LINE = USER.line("usmkitUser")


@pytest.fixture
def hosts(lab):
    """`hosts(NAME=(address, *lines))` writes the files, and returns an environment with them."""
    def write(**files):
        folder = lab.new_folder()
        (folder / "hosts").mkdir()
        for name, (address, *lines) in files.items():
            (folder / f"hosts/{name}.conf").write_text(
                "".join(line + "\n" for line in [f"transport {address}", *lines]))
        return {"ALSO_SEARCH": folder}
    return write


def polls(program, *names, user=USER, keys=True):
    results = []
    for name in names:
        program.open(name, user, keys=keys)
        results.append(program.get() == "ok")
    return results


@pytest.fixture
def devices():
    with Device(USER, engine_id(1)) as a, Device(USER, engine_id(2)) as b:
        yield a, b


def test_keys_go_to_no_other_host(lab, hosts, devices):
    a, b = devices
    env = hosts(a=(a.address, LINE), b=(b.address,))
    with Program(lab, env=env) as program:
        assert polls(program, "a", "b", "a", b.address, keys=False) == [True, False, True, False]
    assert not any(request.engine for request in b.requests)


def test_keys_come_before_those_of_snmp_conf_and_may_be_opened_many_times(lab, hosts, devices):
    env = hosts(a=(devices[0].address, LINE))
    other = USER.but(auth_pass="for-all-other-hosts").line("usmkitUser")
    with Program(lab, snmp_conf=[other], env=env) as program:
        assert polls(program, *["a"] * 10, keys=False) == [True] * 10
    assert program.stderr.read_text() == ""


@pytest.mark.parametrize("ban", ["SHA", "AES", "no-such-protocol"])
def test_ban_binds_one_host(lab, hosts, devices, ban):
    a, b = devices
    env = hosts(a=(a.address, f"usmkitForbid {ban}"), b=(b.address,))
    with Program(lab, env=env) as program:
        assert polls(program, "b", "a", "b", "a") == [True, False, True, False]


@pytest.mark.parametrize("name,mode", [(".a", 0o755), ("a", 0o311)], ids=["hidden", "unlistable"])
def test_ban_binds_one_host_though_no_listing_shows_its_file(lab, hosts, devices, name, mode):
    a, b = devices
    env = hosts(**{name: (a.address, "usmkitForbid SHA")})
    (env["ALSO_SEARCH"] / "hosts").chmod(mode)
    unprivileged = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
    script = "".join(f"open {n} {peer} ops SHA {USER.auth_pass} AES {USER.priv_pass}\nget {n}\n"
                     for n, peer in enumerate([name, b.address]))
    result = lab.run(unprivileged * (os.geteuid() == 0), PROBES / "poller", env=env, stdin=script)
    (env["ALSO_SEARCH"] / "hosts").chmod(0o755)
    assert [line == "alive" for line in result.stdout.splitlines()] == [False, True]
    assert ("cannot be listed" in result.stderr) == (mode == 0o311)


def test_general_ban_binds_a_host_with_lines_of_its_own(lab, hosts, devices):
    env = hosts(a=(devices[0].address, "usmkitForbid MD5"))
    with Program(lab, snmp_conf=["usmkitForbid AES"], env=env) as program:
        assert polls(program, "a") == [False]


def test_override_binds_one_host(lab, hosts, devices):
    a, b = devices
    env = hosts(a=(a.address, "usmkitOverride ops"), b=(b.address,))
    with Program(lab, snmp_conf=[LINE], env=env) as program:
        dummy = USER.but(auth_pass="dummy-passphrase")
        assert polls(program, "a", "b", user=dummy) == [True, False]


def test_relaxed_clock_binds_one_host(lab, hosts, devices):
    env = hosts(a=(devices[0].address, "usmkitClock relaxed ops"), b=(devices[1].address,))
    results = []
    with Program(lab, env=env) as program:
        for name, device in zip("ab", devices):
            program.open(name, USER, retries=1)
            assert program.ask(device) == "ok"
            device.time = 5
            results.append(program.ask(device) == "ok")
    assert results == [True, False]


def test_known_engines_of_one_host_leave_the_general_ones_strict(lab, hosts, devices):
    a, b = devices
    general, own = lab.folder / "general", lab.folder / "own"
    general.write_text("")
    env = hosts(a=(a.address, f"usmkitKnownEngines {own}"), b=(b.address,))
    with Program(lab, snmp_conf=[f"usmkitKnownEngines {general} strict"],
                 env=env) as program:
        assert polls(program, "b", "a", "b") == [False, True, False]
        a.engine = engine_id(3)
        assert polls(program, "a") == [False]
    assert engine_id(1).hex() in own.read_text() and general.read_text() == ""


@pytest.mark.parametrize("line", ["usmkitAllow * 192.0.2.0/24", "usmkitHints no"])
def test_line_for_the_whole_program_is_refused_aloud(lab, hosts, devices, line):
    env = hosts(a=(devices[0].address, line))
    result = lab.get(USER.but(auth_pass="wrong-passphrase"), "a", env=env)
    assert f"hosts/a.conf: line 2: Error: {line.split()[0]}: this line is for" in result.stderr
    assert "usmkit: hint: the other end knows the user" in result.stderr


@pytest.mark.parametrize("usm", ["dlmod", "run", "dlmod below"])
def test_ban_binds_a_proxy_across_a_reload(lab, hosts, usm):
    behind = lab.agent(access(USER), "stock")
    env = hosts(a=(behind.address, "usmkitForbid SHA"), b=(behind.address,))
    config = [" ".join(["proxy", *USER.flags(), name, f".1.3.6.1.4.1.8072.99.{n}.0",
                        wire.SYS_LOCATION]) for n, name in enumerate("ab")]
    config += [DLMOD] * (usm == "dlmod below")
    agent = lab.agent(config, "stock" if usm == "dlmod below" else usm, env=env)
    for _ in range(2):
        assert [LOCATION in lab.run("snmpget", "-v2c", "-clab", "-r0", "-t3", agent.address,
                                    f".1.3.6.1.4.1.8072.99.{n}.0", ours=False).stdout
                for n in (1, 0)] == [True, False]
        agent.reload()
    assert {refusal["reason"] for refusal in agent.refusals()} == {"forbidden"}


@pytest.mark.parametrize("closed", ["hosts", "hosts/127.0.0.1.conf"])
def test_daemon_that_drops_its_privileges_loses_no_ban_in_silence(lab, folder, closed):
    ban = write(folder / "hosts/127.0.0.1.conf", ["usmkitForbid SHA"])
    (folder / closed).chmod(0o700)
    with Sink() as sink:
        write(folder / "snmpd.conf", [f"[snmp] defTarget snmptrap udp {sink.address[4:]}",
                                      " ".join(["trapsess", *USER.flags(), "127.0.0.1"])])
        agent = lab.agent([], "run", args=NOBODY, env={"SNMPCONFPATH": str(folder)})
        assert "reason=forbidden" in agent.log and "cannot read" not in agent.log
        agent.reload()
        agent.stop()
    assert f"cannot read {ban} (Permission denied); no usmkit line" in agent.log


@pytest.mark.parametrize("below", [False, True], ids=["dlmod first", "dlmod last"])
@pytest.mark.parametrize("configured", [False, True])
def test_dummy_of_an_overridden_trapsess_line_is_no_login(lab, hosts, below, configured):
    dummy, own = USER.but(auth_pass="dummy-passphrase"), engine_id(1)
    with Sink() as sink:
        config = [USER.line()] * configured + [
            " ".join(["trapsess -e", own.hex(), *dummy.flags(), "a"]), "rouser ops"]
        agent = lab.agent(config + [DLMOD] * below, "stock" if below else "dlmod", engine=own,
                          env=hosts(a=(sink.address, "usmkitOverride ops", LINE)))
        assert sink.next().is_signed_by(USER)
        for _ in range(2):
            assert [agent.outcome_for(user) for user in (dummy, USER)] == (
                ["wrong-digest", "response"] if configured else ["unknown-user"] * 2)
            agent.reload()


def test_keys_serve_a_trap(lab, hosts):
    with Sink() as sink:
        env = hosts(a=(sink.address, LINE))
        lab.run("snmptrap", "-v3", "-uops", "-lauthPriv", "a", "0", "1.3.6.1.6.3.1.1.5.1",
                env=env)
        assert sink.next().is_signed_by(USER)
