"""What the Net-SNMP under test can do by itself. Each answer is found by trying, not by version."""
import functools
import pathlib
import subprocess
import tempfile

import pytest

import api
import lab
import wire


def _run(*command):
    with tempfile.TemporaryDirectory() as folder:
        return lab.Lab(pathlib.Path(folder)).run(*command, ours=False)


@functools.cache
def has_des():
    return "Invalid privacy protocol" not in _run("snmpget", "-x", "DES").stderr


def knows(user):
    """Whether `createUser` and the clients' options can name the user's cipher."""
    return user.priv != "3DES" and (user.priv != "DES" or has_des())


def token_for(user):
    return "createUser" if knows(user) else "usmkitUser"


def old_cipher():
    """For a test that wants just some cipher besides AES."""
    return "DES" if has_des() else "AES-192"


def need_des(user=wire.User("", "MD5", priv="DES")):
    if user.priv == "DES" and not has_des():
        pytest.skip("this Net-SNMP is built without DES")


def need_interposable(function):
    relocations = subprocess.check_output(["objdump", "-R", lab.host_library()], text=True)
    if f" {function}" not in relocations:
        pytest.skip(f"this Net-SNMP binds its own calls, so {function} cannot be replaced")


def need_localized_key_options():
    key = "00" * 20
    if _run("snmpget", "-v3", "-uu", "-lauthNoPriv", "-aSHA", "-3k", key, "-t0.01", "-r0",
            f"127.0.0.1:{lab.free_port()}", ".1.3").returncode < 0:
        pytest.skip("this Net-SNMP's clients crash on -3k")


@functools.cache
def knows_engines_from_the_start():
    """Whether `createUser -e` enters its engine in the table of clocks, as from 5.10."""
    with tempfile.TemporaryDirectory() as folder:
        with api.Program(lab.Lab(pathlib.Path(folder)), ours=False) as program:
            program.add(wire.User("u", "SHA"), lab.engine_id(1))
            return program.get_time(engine=lab.engine_id(1)) != "none"


def need_the_distributions(what):
    if not str(lab.host_library()).startswith(("/lib", "/usr/lib")):
        pytest.skip(f"{what} is built for the distribution's Net-SNMP")


@functools.cache
def gives_sessions_their_own_users():
    return _run(lab.PROBES / "attached_user", "", "", "not hex").returncode != 77


def need_sessions_in_the_user_table():
    if gives_sessions_their_own_users():
        pytest.skip("this Net-SNMP keeps a snmp_sess_open() session's user out of its table")
