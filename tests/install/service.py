"""Starts a daemon as systemd would, from Debian's unit and our drop-in, but on loopback."""
import os
import pathlib
import pwd
import shlex
import signal
import socket
import subprocess

import installed
import lab

ACCOUNT = pwd.getpwnam("Debian-snmp")
UNITS = pathlib.Path("/lib/systemd/system")


class Service:
    """For a lab.Daemon. `usm` is "stock", "dlmod" or "drop-in"."""

    def settings(self, key):
        """The words of each KEY= line."""
        files = [UNITS / f"{self.program}.service"]
        files += [installed.drop_in(self.program)] if self.usm == "drop-in" else []
        return [shlex.split(line.partition("=")[2]) for file in files
                for line in file.read_text().splitlines() if line.startswith(f"{key}=")]

    def start(self):
        for path in (self.place.state, *self.place.state.iterdir()):
            os.chown(path, ACCOUNT.pw_uid, ACCOUNT.pw_gid)
        env = self.place.env | dict(word.split("=", 1) for line in self.settings("Environment")
                                    for word in line)
        who = {}
        if self.settings("User"):
            who = {"user": ACCOUNT.pw_uid, "group": ACCOUNT.pw_gid, "extra_groups": []}
        for command in self.settings("ExecStartPre"):
            subprocess.run(command, env=env, cwd="/", check=True, **who)

        [command] = self.settings("ExecStart")
        command = [word for word in command if not word.startswith(("udp:", "udp6:"))]
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager, \
                open(self.log_path, "ab") as log:
            name = f"usmkit-test-{os.getpid()}-{self.port}"
            manager.bind("\0" + name)
            manager.settimeout(lab.PATIENCE)
            self.process = subprocess.Popen(
                [*command, self.address], env=env | {"NOTIFY_SOCKET": "@" + name}, cwd="/",
                stdin=subprocess.DEVNULL, stdout=log, stderr=log, **who)
            assert manager.recv(4096).split() == [b"READY=1"]
        self.sync()
        assert "Uid:" + f"\t{ACCOUNT.pw_uid}" * 4 in self.about("status")

    def reload(self):
        """At this log level a reload leaves no line. It is done by the second datagram."""
        self.process.send_signal(signal.SIGHUP)
        self.sync()
        self.sync()

    def about(self, name):
        return pathlib.Path(f"/proc/{self.process.pid}/{name}").read_text()

    def modules(self):
        """The copies of the module that it has mapped."""
        return {pathlib.Path(word) for word in self.about("maps").split()
                if word.endswith("/usmkit.so")}


class Agent(Service, lab.Agent):
    pass


class Receiver(Service, lab.Receiver):
    pass


class Lab(lab.Lab):
    def agent(self, config, usm):
        return self._start(Agent, config, usm)

    def receiver(self, config, usm):
        return self._start(Receiver, config, usm)
