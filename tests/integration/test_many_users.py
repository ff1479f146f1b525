"""snmptrapd's index of the host's users stays true to the host's table."""
import wire
from lab import engine_id, logs, wait_for

USER = wire.User("fleet", "SHA", priv="AES")


def test_a_thousand_lines_then_a_changed_one(lab):
    lines = [USER.line(engine=engine_id(n * 7919 % 1000)) for n in range(1000)]
    receiver = lab.receiver(lines + [logs(USER)])
    assert all(receiver.takes_trap(USER, engine_id(n)) for n in range(0, 1000, 37))
    assert not receiver.takes_trap(USER, engine_id(1000))

    changed = USER.but(auth_pass="a new passphrase")
    receiver.reload([changed.line(engine=engine_id(n)) for n in (37, 1000)] + [logs(USER)])
    assert receiver.takes_trap(changed, engine_id(37))
    assert receiver.takes_trap(changed, engine_id(1000))
    assert not receiver.takes_trap(USER, engine_id(37))
    assert receiver.takes_trap(USER, engine_id(74))  # as under stock, the host keeps its users


def test_saved_file_matches_stock(lab):
    """The same users in the same order, from lines in no order, and again from the saved file."""
    lines = [USER.but(name="u" * (1 + n % 3) + str(n % 2), priv_pass=f"line number {n}").line(
        engine=engine_id(n * 7 % 13)[:9 + n % 3]) for n in range(40)]
    lines[20:20] = ["createUser bad SHA short", "createUser changed MD5 first-passphrase",
                    "createUser changed SHA first-passphrase",
                    "userSetAuthPass changed * second-passphrase"]
    saved = {}
    for usm in ("stock", "run"):
        receiver = lab.receiver(lines, usm, engine=engine_id(99))
        for start in range(2):
            receiver.stop()
            text = (receiver.place.state / "snmptrapd.conf").read_text()
            saved[usm, start] = [row for row in text.splitlines() if row.startswith("usmUser")]
            receiver.start()
    for start in range(2):
        assert len(saved["stock", start]) > 10 and saved["run", start] == saved["stock", start]


def test_changes_over_agentx_take_effect_at_the_next_trap(lab, tmp_path):
    """snmptrapd serves its usmUserTable through snmpd, in the context "snmptrapd"."""
    admin, path = wire.User("admin", "SHA"), tmp_path / "agentx"
    agent = lab.agent([admin.line(), "rwuser admin auth .1 snmptrapd", "master agentx",
                       f"agentXSocket {path}"], "stock")
    not_in_service, destroy = 2, 6
    devices = {status: engine_id(status) for status in (not_in_service, destroy)}
    receiver = lab.receiver([USER.line(engine=device) for device in devices.values()]
                            + [logs(USER), f"agentXSocket {path}"])

    def set_status(device, value):
        index = ".".join(map(str, [len(device), *device, len(USER.name), *USER.name.encode()]))
        target = [*admin.flags(), "-n", "snmptrapd", agent.address,
                  f"1.3.6.1.6.3.15.1.2.2.1.13.{index}"]
        # AgentX ends a SET after the reply has gone out. The GET waits behind that.
        return (lab.run("snmpset", target, "i", value).returncode == 0
                and lab.run("snmpget", target).returncode == 0)

    # Twenty traps are enough to go from walking the host's list back to the index.
    for status, device in devices.items():
        assert all([receiver.takes_trap(USER, device) for _ in range(20)])
        wait_for(lambda: set_status(device, status), "snmptrapd to register")
        assert not any([receiver.takes_trap(USER, device) for _ in range(20)])
