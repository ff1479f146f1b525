"""`-f FILE` and `-env NAME` in usmkitUser lines."""
import os
import re

import pytest

import wire
from lab import DLMOD, access, engine_id, logs, succeeded
from open_folder import NOBODY, open_folder, write  # noqa: F401

OPS = wire.User("ops", "SHA-256", "hunter2 #auth\\", "AES", "hunter2 'priv'")
NEW = OPS.but(auth_pass="hunter2, the new one")
DEVICE = engine_id(1)


def test_files_and_variables_for_passphrases_and_keys(lab, tmp_path):
    (tmp_path / "auth").write_bytes(b"\xef\xbb\xbf" + OPS.auth_pass.encode() + b"\r\n")
    write(tmp_path / "master key", [wire.master_key(OPS.auth, OPS.auth_pass).hex()])
    config = write(tmp_path / "users.conf", [
        "usmkitUser ops SHA-256 -f auth AES -env PRIV",
        "usmkitUser keys SHA-256 -m -f 'master key' AES -l -env KEY",
        f"usmkitUser one SHA-256 -f {tmp_path}/auth AES",
        "usmkitUser mixed SHA-256 passphrase AES -env PRIV"])
    agent = lab.agent([f"includeFile {config}"], engine=DEVICE,
                      env={"PRIV": OPS.priv_pass, "KEY": "0x" + OPS.priv_key(DEVICE).hex()})
    users = [OPS, OPS.but(name="keys"), OPS.but(name="one", priv_pass=OPS.auth_pass),
             OPS.but(name="mixed", auth_pass="passphrase")]
    assert [agent.outcome_for(user) for user in users] == ["response"] * 4


def test_credentials_directory_comes_first_and_sighup_reads_again(lab, tmp_path):
    config = write(tmp_path / "users.conf", ["usmkitUser ops SHA-256 -f auth"])
    write(tmp_path / "auth", [OPS.auth_pass])
    first = write(tmp_path / "credentials/auth", [NEW.auth_pass])
    agent = lab.agent([f"includeFile {config}"], env={"CREDENTIALS_DIRECTORY": str(first.parent)})

    def outcomes():
        return [agent.outcome_for(user.but(priv=None)) for user in (OPS, NEW)]
    assert outcomes() == ["wrong-digest", "response"]
    first.write_text("")
    agent.reload()
    assert outcomes() == ["unknown-user"] * 2
    first.unlink()
    agent.reload()
    assert outcomes() == ["response", "wrong-digest"]


def test_bad_sources_are_named_and_admit_nobody(lab, tmp_path):
    faults = {"empty": (b"\n", "it is empty"), "short": (b"hunter2", "a passphrase needs at least"),
              "long": (b"hunter2-" * 128, "it is longer than 1023"),
              "lines": (b"hunter2-hunter2\n\n", "it has more than one line"),
              "wide": ("hunter2-hunter2".encode("utf-16"), "it is not text, or is UTF-16")}
    expected = {"-env UNSET": "it is not set", "-env EMPTY": "it is empty",
                f"-f {tmp_path}/missing": "No such file", f"-f {tmp_path}": "Is a directory",
                f"-f {tmp_path}/pipe": "it is empty", "-f /dev/zero": "it is longer than 1023"}
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "loop").symlink_to("loop")
    expected[f"-f {tmp_path}/loop"] = "Too many levels"
    for name, (content, why) in faults.items():
        (tmp_path / name).write_bytes(content)
        expected[f"-f {tmp_path}/{name}"] = why
    agent = lab.agent([f"usmkitUser ops SHA-256 {source}" for source in expected]
                      + ["usmkitUser ops SHA-256 -env hunter2!hunter2"], env={"EMPTY": ""})
    for source, why in expected.items():
        assert f"Error: usmkitUser: {source}: {why}" in agent.log
    assert "hunter2" not in agent.log
    assert agent.outcome_for(OPS.but(auth=None, priv=None)) == "unknown-user"


@pytest.mark.parametrize("credentials", ["credentials", "credential", None])
def test_secret_of_a_file_that_has_become_unreadable_holds(lab, folder, credentials):
    """That is worth a warning, but for systemd's credentials, which no reload finds changed."""
    is_credential = credentials == "credentials"
    auth = write(folder / "credentials/auth", [OPS.auth_pass], 0o400)
    auth.parent.chmod(0o500)
    priv = write(folder / "priv", [OPS.priv_pass])
    config = write(folder / "main.conf", [
        f"usmkitUser ops SHA-256 -f {'auth' if is_credential else auth} AES -f priv", logs(OPS)])
    receiver = lab.receiver([], args=[*NOBODY, "-c", str(config)],
                            env={"CREDENTIALS_DIRECTORY":
                                 str(folder / credentials) if credentials else ""})
    changed = OPS.but(priv_pass="another passphrase")
    write(priv, [changed.priv_pass])
    for reloads in (1, 2):
        receiver.reload()
        assert receiver.takes_trap(changed, DEVICE) and not receiver.takes_trap(OPS, DEVICE)
        assert receiver.log.count(f"{auth} is no longer readable") == reloads * (not is_credential)
    priv.unlink()
    receiver.reload()
    assert not receiver.takes_trap(changed, DEVICE)


@pytest.mark.parametrize("line", ["ops SHA -env AUTH AES -env PRIV",
                                  "ops SHA -f /dev/stdin AES -env PRIV"])
def test_client_with_no_secret_among_its_arguments(lab, line):
    user = wire.User("ops", "SHA", priv="AES")
    agent = lab.agent(access(user), "stock")
    assert succeeded(lab.run("snmpget", "-u", "ops", "-l", "authPriv", f"--usmkitUser={line}",
                             "-Oqv", "-t5", agent.address, wire.SYS_LOCATION, stdin=user.auth_pass,
                             env={"AUTH": user.auth_pass, "PRIV": user.priv_pass}))


def test_create_user_reads_as_in_stock(lab):
    agent = lab.agent(["createUser ops SHA-256 -env AUTH"], env={"AUTH": OPS.auth_pass})
    assert agent.outcome_for(OPS.but(priv=None)) == "unknown-user"
    assert "could not generate the authentication key" in agent.log


DOUBTFUL = ["ops SHA hunter2-auth AES #hunter2-priv", 'ops SHA "hunter2\\auth"',
            "ops SHA \u201chunter2-auth\u201d"]


def doubts(log):
    assert "hunter2" not in log
    return re.findall(r"^(\S+): line (\d+): Warning: (\w+): .* plain double quotes", log, re.M)


@pytest.mark.parametrize("token", ["usmkitUser", "createUser"])
@pytest.mark.parametrize("usm", ["dlmod last", "run"])
def test_daemon_warns_of_a_passphrase_that_is_not_what_it_looks_like(lab, tmp_path, token, usm):
    sound = OPS.but(name="sound", auth_pass='#a\\b "c"', priv=None)
    config = write(tmp_path / "users.conf", [f"{token} {text}" for text in DOUBTFUL]
                   + [rf'{token} sound SHA-256 "#a\\b \"c\"" # remark'])
    lines = [f"includeFile {config}"]
    agent = lab.agent(lines, "run") if usm == "run" else lab.agent(lines + [DLMOD], "stock")
    assert doubts(agent.log) == [(str(config), number, token) for number in "123"]
    assert agent.outcome_for(sound) == "response"


def test_client_warns_too(lab):
    result = lab.run("snmpget", f"--usmkitUser={DOUBTFUL[0]}", "-v2c", "-cx", "127.0.0.1",
                     snmp_conf=[f"usmkitUser {text}" for text in DOUBTFUL])
    assert len(doubts(result.stderr)) == len(DOUBTFUL)
    assert "usmkit: Warning: --usmkitUser: a # starts a comment" in result.stderr
