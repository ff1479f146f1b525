"""Every child of a program inherits the stub, and is none the worse for it."""
import os
import shutil
import sys

import pytest

import wire
from lab import LOCATION, MODULE, access, compiled, copy_of_build, installed, logs, wait_for

USER = wire.User("ops", "SHA", priv="AES")
HELLO = '#include <stdio.h>\nint main(void) { puts("hello"); }'
ROOT = ".1.3.6.1.4.1.8072.9999"


def output_of(agent, lab, name):
    """The whole output of an `extend` line, which snmpd runs anew for a new name."""
    index = ".".join(str(number) for number in (len(name), *name.encode()))
    return value(agent, lab, f".1.3.6.1.4.1.8072.1.3.2.3.1.2.{index}")


def value(agent, lab, name):
    result = lab.run("snmpget", "-v2c", "-clab", "-t20", "-r0", "-Oqv", agent.address, name,
                     ours=False)
    return result.stdout.strip().strip('"')


def test_bystander_maps_nothing_but_the_stub(lab):
    def files(ours):
        maps = lab.run("sh", "-c", "cat /proc/self/maps; :", ours=ours).stdout
        return {word for word in maps.split() if word.startswith("/")}
    assert files(True) - files(False) == {str(MODULE)}


@pytest.mark.parametrize("options", ["-fsanitize=address", "-fsanitize=address -static-libasan",
                                     "-fsanitize=undefined", "-static", "-pg", "-no-pie",
                                     "-Wl,--hash-style=sysv"])
def test_child_built_another_way(lab, tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)  # for gprof's file
    result = lab.run("sh", "-c", compiled(tmp_path / "child", HELLO, *options.split()))
    assert (result.returncode, result.stdout, result.stderr) == (0, "hello\n", "")


def test_asan_still_catches_a_childs_fault(lab, tmp_path):
    child = compiled(tmp_path / "child", "#include <stdlib.h>\n"
                     "int main(int n) { char *p = malloc(1); return p[n]; }", "-fsanitize=address")
    assert "heap-buffer-overflow" in lab.run(child).stderr


def test_child_that_runs_snmpget_has_the_module(lab):
    target = lab.agent(access(USER), "stock")
    get = f"{installed('snmpget')} {' '.join(USER.flags())} -Oqv {target.address} " \
        + wire.SYS_LOCATION
    for ban, works in (("MD5", True), ("SHA", False)):
        agent = lab.agent([f"extend-sh child {get}"], "run", snmp_conf=f"usmkitForbid {ban}")
        assert (LOCATION in output_of(agent, lab, "child")) == works


PERSISTENT = {
    "/bin/sh": f"while read c; do if [ $c = PING ]; then echo PONG; else read o; echo $o; "
               f"echo string; {shutil.which('echo')} fine; fi; done",
    sys.executable: """
import subprocess
while True:
    if input() == "PING":
        print("PONG", flush=True)
    else:
        print(input(), "string", sep="\\n", flush=True)
        subprocess.run(["echo", "fine"])
"""}


@pytest.mark.parametrize("folder,first", [("plain", "direct"), ("with space", "shell")])
def test_values_stay_right_when_the_package_is_removed(lab, tmp_path, monkeypatch, folder, first):
    monkeypatch.setattr("lab.USMKIT", copy_of_build(tmp_path / folder))
    config = ["extend direct /bin/echo fine", "extend-sh shell /bin/echo fine 2>&1"]
    for number, (interpreter, text) in enumerate(PERSISTENT.items()):
        (tmp_path / f"script{number}").write_text(text)
        config += [f"pass_persist {ROOT}.{number} {interpreter} {tmp_path}/script{number}"]
    agent = lab.agent(config + access(USER), "run", snmp_conf="usmkitForbid SHA")

    def scripts():
        return {value(agent, lab, f"{ROOT}.{number}.0") for number in range(len(PERSISTENT))}
    assert scripts() == {"fine"}
    shutil.rmtree(tmp_path / folder)
    assert scripts() == {"fine"}
    assert {output_of(agent, lab, name) for name in (first, "direct", "shell")} == {"fine"}
    assert agent.log.count("from now on use stock USM") == 1 and "ld.so" not in agent.log
    agent.reload()
    assert agent.outcome_for(USER) == "unsupported-level"


def test_traphandle_after_removal_keeps_the_other_preloads(lab, tmp_path, monkeypatch):
    monkeypatch.setattr("lab.USMKIT", copy_of_build(tmp_path / "tree"))
    seen = tmp_path / "seen"
    receiver = lab.receiver(
        [USER.line("usmkitUser"), logs(USER).replace("log", "log,execute"),
         f"traphandle default printenv LD_PRELOAD > {seen}.new && mv {seen}.new {seen}"],
        env={"LD_PRELOAD": "libm.so.6"})
    os.unlink(tmp_path / "tree/plugin/usmkit.so")
    assert receiver.takes_trap(USER, b"\x80\0\0\0\5one")
    wait_for(seen.exists, "the handler")
    assert seen.read_text().strip(": \n") == "libm.so.6" and "ld.so" not in receiver.log
