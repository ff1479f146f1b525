"""Runs the distribution's daemons and clients on loopback, in scratch folders.

Settings, all from the environment:
  USMKIT_BUILD    the build tree (default: build/ in the source tree)
  USMKIT_PRELOAD  libraries that a sanitized module needs loaded first
  USMKIT_CRYPTO   a back end to configure wherever the module runs
"""
import contextlib
import itertools
import os
import pathlib
import re
import shutil
import signal
import socket
import subprocess
import time

import wire

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("USMKIT_BUILD", SOURCE / "build")).resolve()
MODULE = BUILD / "plugin/usmkit.so"
MODULE_PROPER = BUILD / "plugin/usmkit-usm.so"  # which MODULE, the stub, brings in
USMKIT = BUILD / "cli/usmkit"
PROBES = BUILD / "tests/probes"
DLMOD = f"dlmod usmkit {MODULE}"
LOCATION = "the test lab"
PATH = os.environ["PATH"] + ":/usr/sbin:/sbin"
PATIENCE = 30


def _claim_ports(claim):
    """A block below the kernel's ephemeral range, which is ours while that socket has its name."""
    for number in range(os.getpid(), os.getpid() + 200):
        first = 10000 + number % 200 * 100
        with contextlib.suppress(OSError):
            claim.bind(f"\0usmkit-test-ports-{first}")
            return range(first, first + 100)
    raise RuntimeError("no free block of ports")


_claim = socket.socket(socket.AF_UNIX)
_ports = itertools.cycle(_claim_ports(_claim))


def free_port():
    for port in itertools.islice(_ports, 100):
        with socket.socket(type=socket.SOCK_DGRAM) as udp, socket.socket() as tcp:
            try:
                udp.bind(("127.0.0.1", port))
                tcp.bind(("127.0.0.1", port))
                return port
            except OSError:
                continue
    raise RuntimeError("no free port on loopback")


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return result


def engine_id(number):
    return bytes.fromhex("80001f8805") + number.to_bytes(6, "big")


def _text(lines):
    return "".join(line + "\n" for line in ([lines] if isinstance(lines, str) else lines))


class Place:
    """A config folder, a state folder, and the environment that points a program to them."""

    def __init__(self, folder, ours, snmp_conf=(), env=None):
        self.folder = folder
        self.state = folder / "state"
        (self.state / "cert_indexes").mkdir(parents=True, exist_ok=True)
        crypto = os.environ.get("USMKIT_CRYPTO")
        setting = [f"usmkitCrypto {crypto}"] if ours and crypto else []
        (folder / "snmp.conf").write_text(_text(setting) + _text(snmp_conf))
        self.env = {**os.environ, "PATH": PATH, "MIBS": "", "MIBDIRS": str(folder),
                    "SNMPCONFPATH": f"{folder}:{self.state}", "HOME": str(folder),
                    "SNMP_PERSISTENT_DIR": str(self.state), **(env or {})}
        if also := self.env.pop("ALSO_SEARCH", None):
            self.env["SNMPCONFPATH"] += f":{also}"
        preload = [os.environ.get("USMKIT_PRELOAD") if ours else None, self.env.get("LD_PRELOAD")]
        self.env["LD_PRELOAD"] = ":".join(filter(None, preload))


class Daemon:
    """`usm` is "stock", "dlmod" (snmpd only), "run" (under `usmkit run`) or "both"."""

    program = None
    base_config = ()
    base_args = ()

    def __init__(self, folder, config, usm, *, engine=None, listen=(), args=(), snmp_conf=(),
                 env=None):
        self.usm, self.args = usm, list(args)
        self.place = Place(folder, usm != "stock", snmp_conf, env)
        self.port = free_port()
        self.address = f"udp:127.0.0.1:{self.port}"
        self.listen = [self.address] + [a.format(port=self.port) for a in listen]
        self.engine = engine or engine_id(0xe00000 + self.port)
        self.log_path = folder / "log"
        self.process = None
        self.configure(config)
        self.start()

    def configure(self, config):
        loads = [DLMOD] if self.usm in ("dlmod", "both") else []
        (self.place.folder / f"{self.program}.conf").write_text(
            _text([f"exactEngineID 0x{self.engine.hex()}", *self.base_config, *loads])
            + _text(config))

    def start(self):
        launcher = [USMKIT, "run"] if self.usm in ("run", "both") else []
        started = self.starts()
        with open(self.log_path, "ab") as log:
            self.process = subprocess.Popen(
                [*launcher, self.program, "-f", "-Le", *self.base_args, *self.args,
                 ",".join(self.listen)],
                env=self.place.env, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        wait_for(lambda: self.starts() > started or self.process.poll() is not None,
                 f"{self.program} to start")
        assert self.process.poll() is None, self.log
        self.sync()

    def starts(self):
        """How often it has logged the line that follows the opening of its ports."""
        return len(re.findall(r"^NET-SNMP version \S+$", self.log, re.M))

    def stop(self, how=signal.SIGTERM):
        """Stops it, and fails if it had crashed or does not end cleanly."""
        process, self.process = self.process, None
        if process:
            process.send_signal(how)
            try:
                status = process.wait(PATIENCE)
            finally:
                process.kill()
            assert status == (-how if how == signal.SIGKILL else 0), self.log[-4000:]

    def reload(self, config=None):
        if config is not None:
            self.configure(config)
        reloads = self.log.count(" restarted")
        self.process.send_signal(signal.SIGHUP)
        # A signal that comes just before select() is noticed with the next datagram.
        wait_for(lambda: self.log.count(" restarted") > reloads or not self.sync(), "the reload")
        self.sync()

    @property
    def log(self):
        return self.log_path.read_text(errors="replace") if self.log_path.exists() else ""

    def wait_for_log(self, text):
        wait_for(lambda: text in self.log, f"{text!r} in the log")

    def refusals(self):
        """The fields of each refusal line so far."""
        self.sync()
        return [match.groupdict() for match in re.finditer(
            r'^usmkit: refused reason=(?P<reason>\S+) src=(?P<src>\S+) user="(?P<user>[^"]*)" '
            r'engine=(?P<engine>\S+) hint="(?P<hint>[^"]*)"$', self.log, re.M)]

    def exchange(self, messages, source="127.0.0.1"):
        """Sends datagrams and returns those that come back.

        A discovery request goes last. The daemon answers in order, so its Report shows
        without a timeout that no other answer is coming. It also gives us the clock.
        """
        last = 2**31 - 1
        replies = []
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.bind((source, 0))
            udp.connect(("127.0.0.1", self.port))
            udp.settimeout(PATIENCE)
            for message in [*messages, wire.discovery(last)]:
                udp.send(message)
            while (reply := wire.Message(udp.recv(65536))).msg_id != last:
                replies.append(reply.raw)
        self.boots, self.time = reply.boots, reply.time
        return replies

    def sync(self):
        """Returns once the daemon has dealt with all that was sent to it before."""
        return self.exchange([]) == []

    def message(self, user, body=None, **options):
        """A message under this daemon's engine ID and clock."""
        return wire.encode(user, self.engine, body, self.boots, self.time, **options)

    def ask(self, message, user=None, **options):
        """The one decoded answer to a message, or None."""
        replies = self.exchange([message], **options)
        assert len(replies) <= 1
        return wire.Message(replies[0], user) if replies else None

    def outcome(self, message, user=None, **options):
        """"response", the name of a Report, or "silence"."""
        reply = self.ask(message, user, **options)
        return reply.outcome if reply else "silence"

    def outcome_for(self, user):
        return self.outcome(self.message(user), user)


class Agent(Daemon):
    program = "snmpd"
    base_config = (f"sysLocation {LOCATION}", "rocommunity lab 127.0.0.1",
                   "dontLogTCPWrappersConnects yes")
    base_args = ("-r", "-I", "-smux,mteTrigger,mteTriggerConf")

    def counters(self, *names):
        """Reads numbers over SNMPv2c, which moves no counter of USM's."""
        request = wire.tlv(0x30, wire.integer(1) + wire.octets("lab")
                           + wire.pdu(wire.GET, [(name, wire.NULL) for name in names]))
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.settimeout(PATIENCE)
            udp.sendto(request, ("127.0.0.1", self.port))
            body = wire.items(wire.take(udp.recv(65536))[1])[2][1]
        values = [wire.items(b)[1] for _, b in wire.items(wire.items(body)[3][1])]
        assert all(tag < 0x80 for tag, _ in values), "no such object"
        return [wire.number(content) for _, content in values]

    def usm_stats(self):
        names = [f"{wire.USM_STATS}.{n}.0" for n in wire.REPORTS] + ["1.3.6.1.2.1.11.6.0"]
        return dict(zip([*wire.REPORTS.values(), "parse-error"], self.counters(*names)))


class Receiver(Daemon):
    program = "snmptrapd"
    base_config = ("format2 NOTIFICATION %v\\n",)
    base_args = ("-n", "-On")
    _serials = itertools.count()

    def configure(self, config):
        super().configure(config)
        if "agentXSocket" not in _text(config) and "-x" not in self.args:
            self.args += ["-x", self.place.folder / "no-master"]  # and not the machine's own

    def received(self, text):
        self.sync()
        return self.log.count(f'STRING: "{text}"')

    def takes_trap(self, user, engine, boots=1, time=1, **options):
        text = f"trap {next(self._serials)}"
        self.exchange([wire.encode(user, engine, wire.notification(text), boots, time, **options)])
        return self.received(text) == 1


class Lab:
    """Hands out daemons and clients, and stops them all at the end."""

    def __init__(self, folder):
        self.folder = folder
        self.daemons = []
        self._numbers = itertools.count()

    def new_folder(self):
        folder = self.folder / str(next(self._numbers))
        folder.mkdir(parents=True)
        return folder

    def _start(self, kind, *args, **options):
        daemon = kind.__new__(kind)
        daemon.process = None
        self.daemons.append(daemon)  # first, so that one that starts badly is stopped too
        daemon.__init__(self.new_folder(), *args, **options)
        return daemon

    def agent(self, config, usm="dlmod", **options):
        return self._start(Agent, config, usm, **options)

    def receiver(self, config, usm="run", **options):
        return self._start(Receiver, config, usm, **options)

    @contextlib.contextmanager
    def subagent(self, master_socket, config, env=None):
        """A stock snmpd that serves `pass` lines over AgentX."""
        place = Place(self.new_folder(), False, env=env)
        (place.folder / "snmpd.conf").write_text(_text(config))
        log = place.folder / "log"
        with subprocess.Popen(["snmpd", "-f", "-r", "-Lf", log, "-X", "-x", master_socket,
                               "-I", "pass"], env=place.env) as process:
            try:
                wait_for(lambda: log.exists() and re.search(
                    r"subagent connected\n(.*\n)*NET-SNMP version \S+\n", log.read_text()),
                    "the subagent to connect")
                yield
            finally:
                process.kill()

    def run(self, *command, ours=True, snmp_conf=(), env=None, stdin=""):
        """Runs a client, under `usmkit run` if `ours`. Lists in `command` are spliced in."""
        words = [str(w) for part in command for w in (part if isinstance(part, list) else [part])]
        place = Place(self.new_folder(), ours, snmp_conf, env)
        return subprocess.run(([USMKIT, "run"] if ours else []) + words, env=place.env,
                              input=stdin, capture_output=True, text=True, errors="replace",
                              timeout=4 * PATIENCE)

    def get(self, user, address, *options, **settings):
        """snmpget of sysLocation."""
        return self.run("snmpget", user.flags(), "-Oqv", "-t5", "-r0", *options, address,
                        wire.SYS_LOCATION, **settings)

    def close(self):
        failures = []
        for daemon in self.daemons:
            try:
                daemon.stop()
            except (AssertionError, subprocess.TimeoutExpired) as failure:
                failures.append(failure)
        if failures:
            raise failures[0]


def succeeded(result):
    """Whether an snmpget of sysLocation worked, and printed nothing else."""
    assert (result.returncode, result.stdout, result.stderr) == (0, f'"{LOCATION}"\n', "")
    return True


def preloading(*probes):
    return {"LD_PRELOAD": ":".join(str(PROBES / f"{probe}.so") for probe in probes)}


def host_library():
    """The libnetsnmp that the module links."""
    linked = subprocess.check_output(["ldd", MODULE_PROPER], text=True)
    return pathlib.Path(re.search(r"/\S+/libnetsnmp\.so\S*", linked)[0])


def openssl_conf(folder, text):
    (folder / "openssl.cnf").write_text(f"openssl_conf = main\n[main]\n{text}\n")
    return {"OPENSSL_CONF": str(folder / "openssl.cnf")}


def asking_for(folder, properties):
    """The environment in which those are OpenSSL's default properties."""
    return openssl_conf(folder, f"alg_section = algs\n[algs]\ndefault_properties = {properties}")


def compiled(path, source, *options):
    """Builds a program or a library from C text, with none of the build tree's options."""
    subprocess.run(["gcc", "-o", path, "-xc", "-", *options], input=source, text=True, check=True)
    return path


def snmp_program(path, source):
    """Builds a program against the Net-SNMP that the module links."""
    library = host_library()
    flags = subprocess.check_output(["pkg-config", "--cflags", "netsnmp"], text=True).split()
    return compiled(path, source, *flags, "-xnone", library, f"-Wl,-rpath,{library.parent}")


def copy_of_build(root):
    """The command and the module, in a tree of their own. Returns the command."""
    (root / "meson-info").mkdir(parents=True)
    for path in (MODULE, MODULE_PROPER, USMKIT):
        (root / path.parent.name).mkdir(exist_ok=True)
        shutil.copy(path, root / path.parent.name)
    return root / "cli/usmkit"


def installed(program):
    return shutil.which(program, path=PATH)


def access(user, token="createUser", grant="rwuser"):
    """The lines that define a user in snmpd and let it in."""
    return [user.line(token), f"{grant} {user.name} {user.level}"]


def logs(user):
    """The line that lets a user's notifications into snmptrapd's log."""
    return f"authUser log {user.name} {user.level}"
