"""examples/container, built by the manual's command. scripts/package sets these:

  USMKIT_BASE     an archive of a Debian 13 root, which stands in for the image debian:13
  USMKIT_CONTEXT  a clean copy of the source

`podman run` is not used, as crun refuses machines with hybrid cgroups, and CI has those. The
image's own command runs in its root instead, as its user and under the manual's restrictions.
"""
import contextlib
import json
import os
import pathlib
import re
import shlex
import socket
import subprocess

import pytest

import wire
from lab import PATH, PATIENCE, engine_id, wait_for
from namespace import only_loopback

CONTEXT = pathlib.Path(os.environ["USMKIT_CONTEXT"])
FLEET = wire.User("fleet", "SHA-256", priv="AES")
MOUNTS = f"""
    mount --bind -o ro "$0" "$0"
    mount -t proc proc "$0/proc"
    mount --rbind /dev "$0/dev"
    mount --bind -o ro {CONTEXT}/examples/container/snmptrapd.conf "$0/etc/snmp/snmptrapd.conf"
    mount -t tmpfs -o mode=755 tmpfs "$0/run"
    mkdir "$0/run/secrets"
    echo {FLEET.auth_pass} >"$0/run/secrets/auth"
    echo {FLEET.priv_pass} >"$0/run/secrets/priv"
    exec chroot "$0" "$@"
"""


class Image:
    def __init__(self, folder):
        self.folder = folder
        (folder / "storage.conf").write_text(
            f'[storage]\ndriver = "overlay"\ngraphroot = "{folder}/store"\n'
            f'runroot = "{folder}/run"\n')
        (folder / "containers.conf").write_text(
            '[containers]\ndefault_ulimits = []\n[engine]\ncgroup_manager = "cgroupfs"\n'
            f'events_logger = "none"\ntmp_dir = "{folder}/tmp"\n')
        self.podman("import", "--change=ENV PATH=/usr/sbin:/usr/bin", os.environ["USMKIT_BASE"],
                    "debian:13")
        build = re.search(r"^podman build (.*)", (CONTEXT / "docs/install.md").read_text(), re.M)[1]
        self.podman("build", "--pull=never", "--network=host", "--isolation=chroot",
                    "--layers=false", *shlex.split(build))
        self.root = self.podman("image", "mount", "usmkit-traps").strip()
        self.config = json.loads(self.podman("image", "inspect", "usmkit-traps"))[0]["Config"]

    def podman(self, *args):
        env = {"PATH": PATH, "CONTAINERS_CONF": str(self.folder / "containers.conf"),
               "CONTAINERS_STORAGE_CONF": str(self.folder / "storage.conf")}
        result = subprocess.run(["podman", *args], cwd=CONTEXT, env=os.environ | env, text=True,
                                capture_output=True)
        assert result.returncode == 0, result.stdout[-4000:] + result.stderr[-4000:]
        return result.stdout

    def as_its_user(self, *command):
        user, group = self.config["User"].split(":")
        assert int(user) != 0
        return ["setpriv", f"--reuid={user}", f"--regid={group}", "--clear-groups",
                "--bounding-set=-all", "env", "-i", *self.config["Env"], *command]

    @property
    def log(self):
        return (self.folder / "log").read_text()

    @contextlib.contextmanager
    def running(self):
        """A new container, on a network that has only loopback. Gives a socket to it."""
        command = self.as_its_user(*self.config["Entrypoint"], *self.config["Cmd"])
        [port] = self.config["ExposedPorts"]
        with only_loopback(), open(self.folder / "log", "w") as log, \
                socket.socket(type=socket.SOCK_DGRAM) as udp, subprocess.Popen(
                    ["unshare", "--mount", "--pid", "--kill-child", "sh", "-ec", MOUNTS, self.root,
                     *command], stdout=log, stderr=log) as unshare:
            try:
                udp.connect(("127.0.0.1", int(port.removesuffix("/udp"))))
                udp.settimeout(PATIENCE)
                wait_for(lambda: "NET-SNMP version" in self.log, "snmptrapd to start")
                self.pid = subprocess.getoutput(f"pgrep -P {unshare.pid}")
                yield udp
            finally:
                unshare.kill()
                print(self.log)

    def inside(self, *command):
        return subprocess.run(["nsenter", "--target", self.pid, "--mount", "--pid", "--root",
                               "--wd", *self.as_its_user(*command)], text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    return Image(tmp_path_factory.mktemp("podman"))


def ask(udp, message, user=None):
    udp.send(message)
    return wire.Message(udp.recv(65536), user)


def inform_for(receiver):
    body = wire.notification("an inform", wire.INFORM)
    return wire.encode(FLEET, receiver.engine, body, receiver.boots, receiver.time)


def test_it_takes_a_fleets_traps_without_privileges(image):
    with image.running() as udp:
        for n in range(3):
            udp.send(wire.encode(FLEET, engine_id(n), wire.notification(f"trap {n}"), 1, 1))
        wait_for(lambda: image.log.count('STRING: "trap ') == 3, "the traps")
        assert not re.search("error|warning|cannot|denied|read-only", image.log, re.I)
        assert image.inside("usmkit", "status").startswith("USMKIT OK: 1 active\n")
        assert "Read-only file system" in image.inside("touch", "/tmp/file")


def test_its_identity_outlives_it(image):
    with image.running() as udp:
        first = ask(udp, wire.discovery(1))
        recorded = inform_for(first)
        assert ask(udp, recorded, FLEET).outcome == "response"
    with image.running() as udp:
        second = ask(udp, wire.discovery(1))
        assert second.engine == first.engine and second.boots > first.boots
        assert ask(udp, recorded, FLEET).outcome == "not-in-time-window"
        assert ask(udp, inform_for(second), FLEET).outcome == "response"
