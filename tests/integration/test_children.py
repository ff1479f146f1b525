"""Every child of a program inherits the stub, and is none the worse for it."""
import os
import shutil
import subprocess
import sys

import pytest

import wire
from lab import LOCATION, MODULE, access, compiled, copy_of_build, installed

USER = wire.User("ops", "SHA", priv="AES")
HELLO = '#include <stdio.h>\nint main(void) { puts("hello"); }'


def output_of(agent, lab, name):
    """The whole output of an `extend` line, which snmpd runs anew for a new name."""
    index = ".".join(str(number) for number in (len(name), *name.encode()))
    result = lab.run("snmpget", "-v2c", "-clab", "-t20", "-r0", "-Oqv", agent.address,
                     f".1.3.6.1.4.1.8072.1.3.2.3.1.2.{index}", ours=False)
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


def test_stub_replaces_nothing_of_libc():
    listed = subprocess.check_output(["nm", "-D", "--defined-only", MODULE], text=True)
    assert {line.split()[-1] for line in listed.splitlines()} - {"generate_Ku"} == {
        "init_usmkit", "deinit_usmkit", "__gmon_start__", "__asan_default_options"}


def test_child_whose_environment_is_read_only_may_fork_in_a_chroot(lab, need, tmp_path):
    need(os.geteuid() == 0, "root")
    child = compiled(tmp_path / "child", f"""
        #include <stdlib.h>
        #include <unistd.h>
        int main(void) {{
            return putenv("LD_PRELOAD={MODULE}") || chroot("{tmp_path}") || fork() < 0;
        }}""")
    assert lab.run(child).returncode == 0


def test_constructor_may_wait_for_a_thread_that_runs_a_command(lab, tmp_path):
    plugin = compiled(tmp_path / "plugin.so", """
        #include <pthread.h>
        #include <stdlib.h>
        static void *run(void *command) { return system(command) ? NULL : command; }
        __attribute__((constructor)) static void start(void) {
            pthread_t thread;
            pthread_create(&thread, NULL, run, "echo hello");
            pthread_join(thread, NULL);
        }""", "-shared", "-fPIC")
    result = lab.run(sys.executable, "-Sc", f"import ctypes; ctypes.CDLL('{plugin}')")
    assert result.stdout == "hello\n"


def test_shell_keeps_its_ban_if_the_stub_is_away_for_one_command(lab, tmp_path, monkeypatch):
    monkeypatch.setattr("lab.USMKIT", copy_of_build(tmp_path))
    stub, target = tmp_path / "plugin/usmkit.so", lab.agent(access(USER), "stock")
    result = lab.run("sh", "-c", f"mv {stub} {stub}.away; mv {stub}.away {stub}; snmpget "
                     f"{' '.join(USER.flags())} {target.address} {wire.SYS_LOCATION}",
                     snmp_conf="usmkitForbid SHA")
    assert result.stdout == "" and "usmkitForbid names SHA" in result.stderr


def test_daemon_keeps_the_module_when_the_package_is_removed(lab, tmp_path, monkeypatch):
    monkeypatch.setattr("lab.USMKIT", copy_of_build(tmp_path / "tree"))
    agent = lab.agent(["extend child /bin/echo fine"] + access(USER), "run",
                      snmp_conf="usmkitForbid SHA")
    shutil.rmtree(tmp_path / "tree")
    assert output_of(agent, lab, "child").endswith("fine")
    agent.reload()
    assert agent.outcome_for(USER) == "unsupported-level"
