"""Cacti's spine, by the manual's recipe, as Cacti's own user. `./dev spine` runs this."""
import contextlib
import os
import pathlib
import re
import shutil
import subprocess
import tempfile

import pytest

import wire
from lab import (LOCATION, MODULE, PATH, SOURCE, Lab, Place, access, copy_of_build, engine_id,
                 free_port, wait_for)
from namespace import only_loopback

OLD, NEW = wire.User("old", "MD5", priv="AES"), wire.User("new", "SHA", priv="AES")
SPINE = "/usr/sbin/spine"
SCHEMA = pathlib.Path("/usr/share/cacti/conf_templates/cacti.sql")
AS_CACTI = ["setpriv", "--reuid=www-data", "--regid=www-data", "--clear-groups"]
BAN = "usmkitForbid MD5"
RARE = wire.User("rare", "SHA", "the-real-auth", "3DES", "the-real-priv")
ODD, EVEN, LAST = {1, 3, 5, 7}, {2, 4, 6, 8}, 9


class Cacti:
    """A database with devices in it."""

    def __init__(self, lab):
        self.lab, self.folder, self.port = lab, lab.new_folder(), free_port()
        self.command = copy_of_build(self.folder / "usmkit")
        self.config = self.folder / "spine.conf"
        self.config.write_text(f"DB_Host 127.0.0.1\nDB_Port {self.port}\nDB_Database cacti\n"
                               f"DB_User root\nDB_Pass none\nCacti_Log {self.folder}/log\n")

    @contextlib.contextmanager
    def database(self):
        with subprocess.Popen(
                ["mariadbd", "--no-defaults", "--user=root", "--skip-grant-tables", "--sql-mode=",
                 f"--datadir={self.lab.new_folder()}", f"--socket={self.folder}/socket",
                 "--bind-address=127.0.0.1", f"--port={self.port}"]) as server:
            try:
                wait_for((self.folder / "socket").exists, "MariaDB to start")
                self.sql("CREATE DATABASE cacti; USE cacti;\n" + SCHEMA.read_text(), "")
                yield
            finally:
                server.kill()

    def sql(self, text, database="cacti"):
        return subprocess.check_output(["mariadb", "--no-defaults", "-NS", self.folder / "socket",
                                        "-D", database], input=text, text=True)

    def add_device(self, number, real, user):
        """The device has the real user, and Cacti is told of the other."""
        agent = self.lab.agent(access(real, "usmkitUser"))
        snmp = (f"hostname='127.0.0.1', snmp_port={agent.port}, snmp_version=3, snmp_timeout=5000,"
                f"snmp_username='{user.name}', snmp_auth_protocol='{user.auth}', "
                f"snmp_password='{user.auth_pass}', snmp_priv_protocol='AES128', "
                f"snmp_priv_passphrase='{user.priv_pass}', snmp_community=''")
        self.sql(f"INSERT host SET id={number}, availability_method=2, status=3, {snmp};"
                 f"INSERT poller_item SET local_data_id={number}, host_id={number}, action=0, "
                 f"rrd_name='uptime', rrd_num=1, arg1='.{wire.SYS_UPTIME}', {snmp};")

    def poll(self, command, lines, env=None, file="spine.conf"):
        """The devices that gave a value, in one run with a thread for each."""
        self.sql("DELETE FROM poller_output; UPDATE host SET snmp_sysLocation='', status=3;"
                 "UPDATE poller_item SET rrd_next_step=0")
        place = Place(self.lab.new_folder(), False, env=env)
        (place.folder / file).write_text(lines + "\n")
        shutil.chown(place.state, "www-data")
        result = subprocess.run(
            [*AS_CACTI, *command, "-C", self.config, "--stdout", "--mibs", f"--threads={LAST}"],
            env=place.env | {"PATH": f"{self.command.parent}:{PATH}"}, cwd="/", text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=120)
        assert result.returncode == 0, result.stdout
        print(result.stdout)
        return set(map(int, self.sql(
            "SELECT id FROM host JOIN poller_output ON id = local_data_id "
            f"WHERE output RLIKE '^[0-9]+$' AND snmp_sysLocation = '{LOCATION}'").split()))


@pytest.fixture(scope="module")
def cacti():
    with only_loopback(), tempfile.TemporaryDirectory() as name, \
            contextlib.closing(Lab(pathlib.Path(name))) as lab:
        os.chmod(name, 0o755)
        made = Cacti(lab)
        with made.database():
            for number in range(1, LAST):
                user = OLD if number in ODD else NEW
                made.add_device(number, user, user)
            made.add_device(LAST, RARE, NEW.but(name=RARE.name))
            yield made


@pytest.fixture(params=["capability", "set-user-ID"])
def spine(request, cacti):
    """As Debian installs it, and as its own README has it."""
    if request.param == "capability":
        assert os.getxattr(SPINE, "security.capability")
        return SPINE
    copy = shutil.copy(SPINE, cacti.lab.new_folder())
    os.chmod(copy, 0o4755)
    return copy


def wrapped(cacti, spine):
    page = (SOURCE / "docs/install.md").read_text()
    wrapper = cacti.lab.new_folder() / "spine"
    wrapper.write_text(re.search(r"```sh\n(#!.*?spine.*?)```", page, re.S)[1].replace(SPINE, spine))
    wrapper.chmod(0o755)
    return wrapper


def test_its_privileges_drop_a_plain_preload(cacti, spine):
    preload = {"LD_PRELOAD": str(cacti.command.parents[1] / "plugin" / MODULE.name)}
    assert cacti.poll([spine], BAN, preload) == ODD | EVEN


def test_a_ban_holds_by_the_recipe(cacti, spine):
    assert cacti.poll([wrapped(cacti, spine)], "") == ODD | EVEN
    assert cacti.poll([wrapped(cacti, spine)], BAN) == EVEN
    assert cacti.poll([wrapped(cacti, spine)], BAN, file="snmp.conf") == EVEN


def test_a_cipher_that_it_cannot_name(cacti):
    lines = RARE.line("usmkitUser") + f"\nusmkitOverride {RARE.name}"
    assert cacti.poll([wrapped(cacti, SPINE)], lines) == ODD | EVEN | {LAST}


def test_its_threads_share_known_engines(cacti):
    folder = cacti.lab.new_folder()
    shutil.chown(folder, "www-data")
    known = folder / "known"
    assert cacti.poll([wrapped(cacti, SPINE)], f"usmkitKnownEngines {known}") == ODD | EVEN
    engines = {number: cacti.lab.daemons[number - 1].engine.hex() for number in ODD | EVEN}
    learnt = re.findall(r"^127\S+ (\w+)$", known.read_text(), re.M)
    assert sorted(learnt) == sorted(engines.values())
    known.write_text(known.read_text().replace(engines[1], engine_id(1).hex()))
    assert cacti.poll([wrapped(cacti, SPINE)], f"usmkitKnownEngines {known}") == ODD - {1} | EVEN
