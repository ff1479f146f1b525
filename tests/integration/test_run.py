"""`usmkit run` starts a program with the module, or says why it cannot."""
import os
import re
import shutil
import subprocess

import pytest

import wire
from lab import (MODULE, MODULE_PROPER, PROBES, USMKIT, access, copy_of_build, host_library,
                 preloading, succeeded)

USER = wire.User("ops", "SHA", priv="AES")
FATAL = preloading("fatal_crypto")


def usmkit(*args, command=USMKIT):
    return subprocess.run([command, *args], capture_output=True, text=True)


def test_help_and_version():
    assert re.fullmatch(r"usmkit \d+\.\d+\.\d+\n", usmkit("--version").stdout)
    for args in (["--help"], ["run", "--help"]):
        result = usmkit(*args)
        assert result.returncode == 0 and "run PROGRAM" in result.stdout


@pytest.mark.parametrize("args", [[], ["run"], ["frob\x1b[2J"]])
def test_bad_usage(args):
    result = usmkit(*args)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr and "\x1b" not in result.stderr


def test_passes_on_status_and_adds_to_preload(lab):
    result = lab.run("sh", "-c", 'echo "$LD_PRELOAD"; exit 7', env=FATAL)
    assert result.returncode == 7
    assert result.stdout.endswith(f"{FATAL['LD_PRELOAD']}:{MODULE}\n")
    missing = lab.run("no-such-program")
    assert missing.returncode == 127 and "cannot run no-such-program" in missing.stderr


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize("mode", [0o4755, 0o2755])
def test_refuses_a_program_that_would_ignore_the_module(lab, tmp_path, mode):
    program = shutil.copy("/bin/echo", tmp_path / "privileged")
    os.chown(program, 65534, 65534)
    os.chmod(program, mode)
    result = lab.run("privileged", "ran", env={"PATH": f"/nowhere:{tmp_path}"})
    assert (result.returncode, result.stdout) == (126, "")
    assert f"cannot load the module into {program}" in result.stderr


def test_warns_of_a_program_with_the_library_built_in(lab, tmp_path):
    """Debian ships no static library, so the shared one's contents stand in for it."""
    program = shutil.copy("/bin/true", tmp_path)
    with open(program, "ab") as file:
        file.write(host_library().read_bytes())
    result = lab.run(program)
    assert result.returncode == 0 and "seems to have Net-SNMP built in" in result.stderr
    assert lab.run(USMKIT, "--version").stderr == ""


@pytest.mark.parametrize("file", [MODULE, MODULE_PROPER], ids=lambda path: path.name)
@pytest.mark.parametrize("damage", ["missing", "empty", "text", "cut", "another library",
                                    "another CPU"])
def test_refuses_a_bad_module(tmp_path, file, damage):
    command = copy_of_build(tmp_path)
    good, copy = file.read_bytes(), tmp_path / "plugin" / file.name
    copy.unlink()
    if damage != "missing":
        copy.write_bytes({"empty": b"", "text": b"text\n" * 100, "cut": good[:len(good) // 2],
                          "another library": (PROBES / "fatal_crypto.so").read_bytes(),
                          "another CPU": good[:18] + b"\x2b\0" + good[20:]}[damage])
    result = usmkit("run", "echo", "ran", command=command)
    assert (result.returncode, result.stdout) == (126, "")
    assert "usmkit: cannot load" in result.stderr and file.name in result.stderr


def test_from_a_folder_with_a_space(lab, tmp_path):
    command = copy_of_build(tmp_path / "my tools")
    agent = lab.agent(access(USER))
    assert succeeded(lab.run(command, "run", "snmpget", USER.flags(), "-Oqv", agent.address,
                             wire.SYS_LOCATION, ours=False, env=FATAL))
    child = lab.run(command, "run", "perl", "-e", 'chdir "/"; exec @ARGV', "snmpget", "-Dusmkit",
                    "-v1", "-clab", agent.address, wire.SYS_LOCATION, ours=False)
    assert " active: " in child.stderr
