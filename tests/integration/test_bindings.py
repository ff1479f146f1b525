"""However a program comes by Net-SNMP, and however often it starts it, a ban holds.

Python stands for the interpreter, and the poller probe, as a shared object, for its binding.
"""
import os
import re
import shutil
import subprocess
import sys

import pytest

import stock
import wire
from lab import (LOCATION, MODULE, MODULE_PROPER, PROBES, access, compiled, copy_of_build,
                 host_library, installed)

BANNED, ALLOWED = wire.User("old", "SHA", priv="AES"), wire.User("new", "SHA-256", priv="AES")
BAN = "usmkitForbid SHA"
BINDING = PROBES / "binding.so"
LIBRARY = str(host_library())
SONAME = os.path.basename(LIBRARY)
STAYS_OUT = "Stock USM stays in use."
MODES = {"local": os.RTLD_LOCAL | os.RTLD_LAZY, "global": os.RTLD_GLOBAL | os.RTLD_NOW,
         "deep": os.RTLD_DEEPBIND | os.RTLD_LAZY}
INTERPRETER = """
import _ctypes, ctypes, os, sys
def load(path, mode=0):
    global binding
    binding = ctypes.CDLL(path, handle=_ctypes.dlopen(path, mode))
def unload():
    _ctypes.dlclose(binding._handle)
def do(*lines):
    for line in lines:
        binding.poller_obey(ctypes.create_string_buffer(line.encode()))
def poll():
    for session in sys.argv[1:]:
        do(f"open 0 {session}", "get 0", "close 0")
def configure(text):
    with open(os.environ["HOME"] + "/snmp.conf", "w") as file:
        file.write(text)
"""


@pytest.fixture(scope="module")
def sessions(shared_lab):
    agent = shared_lab.agent(access(BANNED) + access(ALLOWED), "stock")
    return [f"{agent.address} {user.name} {user.auth} {user.auth_pass} AES {user.priv_pass}"
            for user in (BANNED, ALLOWED)]


@pytest.fixture
def interpret(lab, sessions):
    """Runs a script. Returns whether the ban held at each poll(), and the standard error."""
    def run(*script, snmp_conf=BAN, **settings):
        result = lab.run(sys.executable, "-Sc", INTERPRETER + "\n".join(script), sessions,
                         snmp_conf=snmp_conf, **settings)
        assert result.returncode == 0, result.stderr
        return bans_in(result.stdout), result.stderr
    return run


def bans_in(output):
    """Each poll prints two lines: the banned user's, then the other's."""
    lines = output.splitlines()
    assert set(lines[1::2]) == {LOCATION}
    return [answer != LOCATION for answer in lines[::2]]


def load(path=BINDING, mode="local"):
    return f"load({str(path)!r}, {MODES[mode]})"


def test_the_ban_is_nothing_to_stock(interpret):
    assert interpret(load(), "do('start'); poll()", ours=False)[0] == [False]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("stateless", [False, True])
def test_every_start(interpret, mode, stateless):
    bans, errors = interpret(load(mode=mode), "do('start'); poll()", "do('stateless')" * stateless,
                             "for _ in range(3): do('restart'); poll()")
    assert bans == [True] * 4 and STAYS_OUT not in errors


def test_started_through_dlsym(interpret):
    assert interpret(f"library = ctypes.CDLL({LIBRARY!r})", load(),
                     "for _ in range(3): library.snmp_shutdown(b'x'); library.init_snmp(b'x'); "
                     "poll()")[0] == [True] * 3


@pytest.mark.parametrize("mode", MODES)
def test_closed_and_opened_again_it_reads_the_files_anew(interpret, mode):
    """This is PHP at a graceful reload of Apache."""
    bans, _ = interpret(f"for text in ('', {BAN!r}, {BAN!r}, ''):",
                        f" configure(text); {load(mode=mode)}; do('start', 'stateless'); poll()",
                        " do('stop'); unload()")
    assert bans == [False, True, True, False]


def test_closed_and_opened_again_it_reads_net_snmps_own_lines_too(interpret):
    _, errors = interpret(f"for text in ('', 'defVersion 9'): configure(text); {load()}; "
                          "do('start', 'stateless'); poll(); do('stop'); unload()")
    assert "Unknown version specification" in errors


@pytest.mark.parametrize("holder", [LIBRARY, BINDING], ids=["library", "binding"])
def test_settings_made_after_a_shutdown_outlast_another_binding(interpret, tmp_path, holder):
    other = shutil.copy(BINDING, tmp_path / "other.so")
    assert interpret(
        load(holder), "binding.init_snmp(b'x'); binding.snmp_shutdown(b'x')",
        "flags = 13, 32  # QUICK_PRINT and DONT_PERSIST_STATE",
        "for flag in flags: binding.netsnmp_ds_set_boolean(0, flag, 1)",
        "binding.netsnmp_ds_set_int(0, 4, 2)  # OID_OUTPUT_FORMAT", load(other),
        "assert all(binding.netsnmp_ds_get_boolean(0, flag) for flag in flags)",
        "assert binding.netsnmp_ds_get_int(0, 4) == 2", "do('start'); poll()")[0] == [True]


def test_des_goes_on_while_another_thread_is_in_dlopen(lab, tmp_path):
    """The constructor holds the loader's lock until its threads have polled."""
    user = wire.User("des", "SHA", priv=stock.old_cipher())
    agent = lab.agent(access(user), "stock")
    waiter = compiled(tmp_path / "waiter.so", "void poller_obey(char *);\n"
                      "__attribute__((constructor)) static void start(void) {\n"
                      '  poller_obey((char[]){"race 300"}); }', "-shared", "-fPIC")
    script = [load(mode="global"), f"do('start', 'open 0 {agent.address} des SHA {user.auth_pass} "
              f"{user.priv} {user.priv_pass}')", load(waiter)]
    assert lab.run(sys.executable, "-Sc", INTERPRETER + "\n".join(script)).stdout == "300 answers\n"


FORKER = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>
static void fork_a_child(int signal)
{
    if (fork() == 0)
        _exit(write(2, "forked\\n", 7) < 0);
    wait(NULL);
}
int pthread_mutex_lock(void *mutex)
{
    static int is_forking;
    int result = ((int (*)(void *))dlsym(RTLD_NEXT, "pthread_mutex_lock"))(mutex);
    if (!is_forking++) {
        signal(SIGUSR1, fork_a_child);
        raise(SIGUSR1);
    }
    is_forking--;
    return result;
}
"""


def test_poller_may_fork_in_a_signal_handler(lab, sessions, tmp_path):
    """The signal comes each time that a lock has just been taken."""
    forker = compiled(tmp_path / "forker.so", FORKER, "-shared", "-fPIC")
    result = lab.run(PROBES / "poller", stdin=f"open 0 {sessions[1]}\nget 0\n",
                     env={"LD_PRELOAD": str(forker)})
    assert result.stdout == LOCATION + "\n" and "forked" in result.stderr


def test_closed_without_a_shutdown(interpret):
    assert interpret(f"for _ in range(2): {load()}; do('start'); poll(); unload()")[0] == [True] * 2


def test_opened_by_a_deeply_bound_library_through_its_runpath(interpret, tmp_path):
    (tmp_path / "private").mkdir()
    shutil.copy(BINDING, tmp_path / "private/extension.so")
    engine = compiled(tmp_path / "engine.so", "#include <dlfcn.h>\n"
                      'int extend(void) { return !dlopen("extension.so", RTLD_NOW); }',
                      "-shared", "-fPIC", "-Wl,-rpath,$ORIGIN/private")
    assert interpret(load(engine, "deep"), "assert binding.extend() == 0", load("extension.so"),
                     "do('start'); poll(); do('restart'); poll()")[0] == [True] * 2


def test_our_library_under_any_file_name(interpret, tmp_path):
    disguised = shutil.copy(LIBRARY, tmp_path / "plain.so")
    assert interpret(load(disguised, "deep"), load(), "do('start'); poll()")[0] == [True]


def renamed(folder, name, *files):
    """Copies of the library and of files that link it, all with another soname for it."""
    for path in (LIBRARY, *files):
        copy = folder / (name if path == LIBRARY else os.path.basename(path))
        with open(path, "rb") as original:
            copy.write_bytes(original.read().replace(SONAME.encode(), name.encode()))
        copy.chmod(0o755)
    return {"LD_LIBRARY_PATH": str(folder)}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", ["libnetsnmp.so.99", "libvendored-1.so"])
def test_another_library_runs_on_stock_and_is_told(interpret, tmp_path, name, mode):
    bans, errors = interpret(load(tmp_path / "binding.so", mode), "do('start'); poll()",
                             "assert 'usmkit-usm' not in open('/proc/self/maps').read()",
                             env=renamed(tmp_path, name, BINDING))
    assert bans == [False] and errors.count(STAYS_OUT) == 1 and str(tmp_path / name) in errors


@pytest.mark.parametrize("ours_first", [False, True])
def test_two_libraries_side_by_side(interpret, tmp_path, ours_first):
    loads = [load(), load(tmp_path / "binding.so")][::1 if ours_first else -1]
    bans, errors = interpret(*(f"{each}; do('start'); poll()" for each in loads),
                             env=renamed(tmp_path, "libnetsnmp.so.99", BINDING))
    assert bans == [ours_first, not ours_first] and errors.count(STAYS_OUT) == 1


def test_second_copy_of_our_library_is_told(interpret, tmp_path):
    copy = shutil.copy(LIBRARY, tmp_path / "copy.so")
    bans, errors = interpret(load(), f"ctypes.CDLL({str(copy)!r})", "do('start'); poll()")
    assert bans == [True] and errors.count(STAYS_OUT) == 1 and "copy.so" in errors


@pytest.mark.parametrize("usm", ["run", "dlmod"])
def test_a_daemon_is_told_in_its_own_log(lab, tmp_path, usm):
    snmpd = installed("snmpd")
    parts = re.findall(r"/\S+/libnetsnmp\w+\.so\S*", subprocess.getoutput(f"ldd {snmpd}"))
    env = renamed(tmp_path, "libnetsnmp.so.99", snmpd, *parts)
    (tmp_path / "snmpd.conf").write_text(f"dlmod usmkit {MODULE}\n" * (usm == "dlmod") + "quit 1\n")
    result = lab.run(tmp_path / "snmpd", "-f", "-r", "-I", "dlmod", "-Lf", tmp_path / "log", "-C",
                     "-c", tmp_path / "snmpd.conf", f"unix:{tmp_path}/socket", ours=usm == "run",
                     env=env)
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "log").read_text().count(STAYS_OUT) == 1


@pytest.mark.parametrize("lacking", [b"libcrypto.so", b"find_sec_mod"])
def test_module_that_cannot_be_linked_is_reported(interpret, tmp_path, lacking):
    copy_of_build(tmp_path)
    misspelt = lacking.replace(b"c", b"k")
    (tmp_path / "plugin/usmkit-usm.so").write_bytes(
        MODULE_PROPER.read_bytes().replace(lacking, misspelt))
    bans, errors = interpret(load(), "do('start'); poll()", ours=False,
                             env={"LD_PRELOAD": str(tmp_path / "plugin/usmkit.so")})
    assert bans == [False] and STAYS_OUT in errors and misspelt.decode() in errors


def test_stub_by_a_link_a_relative_path_and_twice(interpret, tmp_path, monkeypatch):
    copy_of_build(tmp_path)
    (tmp_path / "link.so").symlink_to("plugin/usmkit.so")
    monkeypatch.chdir(tmp_path)
    bans, errors = interpret(
        "os.chdir('/')", load(), "do('start'); poll(); do('restart'); poll()",
        f"assert {str(tmp_path / 'plugin/usmkit-usm.so')!r} in open('/proc/self/maps').read()",
        ours=False, env={"LD_PRELOAD": f"./link.so {MODULE}"})
    assert bans == [True] * 2 and STAYS_OUT not in errors


PROFILED = """
#include <dlfcn.h>
void __gmon_start__(void) {}
int main(int argc, char **argv)
{
    void (*obey)(char *) = dlsym(dlopen(argv[1], RTLD_NOW), "poller_obey");
    for (int i = 2; i < argc; i++)
        obey(argv[i]);
}
"""


@pytest.mark.parametrize("way", ["linked", "unseen", "preloaded"])
def test_program_that_keeps_the_start_up_hook_to_itself(lab, sessions, tmp_path, way):
    """As one built for gprof does."""
    program = compiled(tmp_path / "profiled", PROFILED, "-rdynamic",
                       *["-xnone", "-Wl,--no-as-needed", BINDING] * (way == "linked"))
    polls = [line for each in sessions for line in (f"open 0 {each}", "get 0", "close 0")]
    result = lab.run(program, BINDING, "start", polls, snmp_conf=BAN,
                     env={"LD_PRELOAD": LIBRARY * (way == "preloaded")})
    assert bans_in(result.stdout) == [way != "unseen"]
    assert (f"add {LIBRARY} to LD_PRELOAD" in result.stderr) == (way == "unseen")


def test_program_that_never_calls_init_snmp_is_told(lab, sessions):
    script = [load(), "binding.netsnmp_ds_set_string(0, 6, b'type')  # NETSNMP_DS_LIB_APPTYPE",
              "binding.init_snmpv3(b'type'); poll()"]
    result = lab.run(sys.executable, "-Sc", INTERPRETER + "\n".join(script), sessions)
    assert result.stderr.count("has not called init_snmp()") == 1


def test_library_that_cannot_be_hooked_is_told_as_it_stops(interpret, tmp_path):
    """The library's call of setlocale() becomes one of another function, which ignores it."""
    with open(LIBRARY, "rb") as original:
        (tmp_path / SONAME).write_bytes(original.read().replace(b"setlocale\0", b"getpid\0\0\0\0"))
    bans, errors = interpret(load(tmp_path / SONAME), load(), "do('start'); poll(); do('stop')")
    assert bans == [True] and "again, stock USM will be in charge" in errors


def test_library_whose_pages_cannot_be_unsealed_is_told_too(interpret, tmp_path):
    if "BIND_NOW" not in subprocess.getoutput(f"readelf -d {LIBRARY}"):
        pytest.skip("this Net-SNMP's table of calls is not sealed")
    refuser = compiled(tmp_path / "refuser.so", "int mprotect(void) { return -1; }", "-w",
                       "-shared", "-fPIC")
    bans, errors = interpret(load(), "do('start'); poll(); do('restart'); poll()",
                             env={"LD_PRELOAD": str(refuser)})
    assert bans == [True, False] and errors.count("again, stock USM will be in charge") == 1


@pytest.mark.parametrize("sealed", [True, False])
def test_librarys_pages_keep_their_protection(lab, tmp_path, sealed):
    relro = (0x6474e552).to_bytes(4, sys.byteorder)  # PT_GNU_RELRO
    with open(LIBRARY, "rb") as original:
        (tmp_path / SONAME).write_bytes(original.read().replace(relro, bytes(4), not sealed))
    script = [load(), "do('start', 'restart'); poll()", "print(open('/proc/self/maps').read())"]
    runs = [lab.run(sys.executable, "-Sc", INTERPRETER + "\n".join(script), ours=ours,
                    env={"LD_LIBRARY_PATH": str(tmp_path)}) for ours in (False, True)]
    theirs, ours = (re.findall(rf" (\S+ \S+) \S+ \d+ +{tmp_path}/", run.stdout) for run in runs)
    assert theirs and ours == theirs and runs[1].stderr == ""


def test_our_library_behind_another_in_the_global_scope(interpret, tmp_path):
    """The module's own calls would reach the other one."""
    bans, errors = interpret(load(tmp_path / "binding.so", "global"), load(mode="deep"),
                             "do('start'); poll()",
                             env=renamed(tmp_path, "libnetsnmp.so.99", BINDING))
    assert bans == [False] and errors.count(STAYS_OUT) == 2


def test_two_modules_preloaded_in_place_of_the_stub(interpret, tmp_path):
    copy = shutil.copy(MODULE_PROPER, tmp_path)
    assert interpret(load(), "do('start'); poll(); do('restart'); poll()", ours=False,
                     env={"LD_PRELOAD": f"{MODULE_PROPER} {copy}"})[0] == [True] * 2


def test_program_that_drives_the_librarys_passes_itself(interpret):
    """Before init_snmp() there is no USM to take over. After it, the module stays as it is."""
    bans, errors = interpret(load(), "binding.snmp_call_callbacks(0, 3, None)  # POST_PREMIB",
                             "do('start'); poll(); binding.read_premib_configs(); poll()")
    assert bans == [True] * 2 and errors.count("no USM to take over") == 1


def test_machine_without_random_numbers_is_told(interpret, tmp_path):
    dry = compiled(tmp_path / "dry.so", "int getentropy(void) { return -1; }\n"
                   "int RAND_bytes(void) { return 0; }", "-shared", "-fPIC")
    bans, errors = interpret(load(), "do('start'); poll()", env={"LD_PRELOAD": str(dry)})
    assert bans == [False] and "no random numbers" in errors and STAYS_OUT in errors
