"""Runs other SNMPv3 implementations, for the live tests and for the recorder in pcaps/.

Each driver in this folder is called as

    DRIVER OPERATION udp|tcp HOST PORT ENGINE-HEX TIMEOUT-MS RETRIES

and reads one user a line: NAME AUTH AUTH-PASS PRIV PRIV-PASS, with - for no protocol.
For each it prints `ok VALUE` or `error REASON`:

    get     reads sysLocation, and prints it
    set     writes the user's name to sysContact, and prints what came back
    walk    walks the system group with GETNEXT, and prints the number of objects
    trap    sends a coldStart whose sysLocation is "trap NAME", and prints "sent"
    inform  likewise with "inform NAME", and prints "acknowledged"

`agent` instead prints `ready` and serves all the users at HOST and PORT until it is killed.
ENGINE is the authoritative engine's ID. Peers that can discover it do so.
"""
import contextlib
import dataclasses
import os
import pathlib
import shutil
import subprocess
from typing import Iterator, Optional, Sequence

HERE = pathlib.Path(__file__).resolve().parent
PYTHON = "/usr/bin/python3"
GOPATH = "/usr/share/gocode"
PATIENCE = 120
AUTHS = ("MD5", "SHA", "SHA-224", "SHA-256", "SHA-384", "SHA-512")
PRIVS = ("DES", "3DES", "AES", "AES-192", "AES-256", "AES-192-C", "AES-256-C")
PRIVS_BUT_3DES = tuple(priv for priv in PRIVS if priv != "3DES")
SYSTEM = "1.3.6.1.2.1.1"
SYS_CONTACT = SYSTEM + ".4.0"
SYS_LOCATION = SYSTEM + ".6.0"
COLD_START = "1.3.6.1.6.3.1.1.5.1"


@dataclasses.dataclass(frozen=True)
class User:
    name: str
    auth: Optional[str] = None
    priv: Optional[str] = None
    auth_pass: str = "auth-passphrase"
    priv_pass: str = "priv-passphrase"

    @property
    def level(self) -> str:
        return "authPriv" if self.priv else "authNoPriv" if self.auth else "noAuthNoPriv"

    def line(self, token: str = "createUser", engine: bytes = b"") -> str:
        words = [token] + (["-e", "0x" + engine.hex()] if engine else []) + [self.name]
        words += [self.auth, self.auth_pass] if self.auth else []
        return " ".join(words + ([self.priv, self.priv_pass] if self.priv else []))

    def flags(self) -> list[str]:
        words = ["-v3", "-u", self.name, "-l", self.level]
        words += ["-a", self.auth, "-A", self.auth_pass] if self.auth else []
        return words + (["-x", self.priv, "-X", self.priv_pass] if self.priv else [])


def pair(auth: str, priv: Optional[str] = None) -> User:
    """The user who stands for a pair of protocols."""
    return User(f"{auth}+{priv}" if priv else auth, auth, priv)


@dataclasses.dataclass(frozen=True)
class Target:
    port: int
    engine: bytes
    host: str = "127.0.0.1"
    transport: str = "udp"
    timeout_ms: int = 10000
    retries: int = 0

    @property
    def address(self) -> str:
        """As Net-SNMP writes it."""
        if ":" in self.host:
            return f"{self.transport}6:[{self.host}]:{self.port}"
        return f"{self.transport}:{self.host}:{self.port}"


def succeeds(*command: str) -> bool:
    return bool(shutil.which(command[0])) and not subprocess.run(
        command, capture_output=True).returncode


class Peer:
    """One implementation. `folder` is scratch space."""

    name: str
    packages: str
    auths: Sequence[str] = AUTHS
    privs: Sequence[str] = PRIVS

    def __init__(self, folder: pathlib.Path) -> None:
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)
        self.env = {**os.environ, "HOME": str(folder), "TMPDIR": str(folder)}

    @classmethod
    def users(cls) -> list[User]:
        """One for each pair of protocols that it has, and for each way to go without."""
        privs: list[Optional[str]] = [None, *cls.privs]
        return [User("open")] + [pair(auth, priv) for auth in cls.auths for priv in privs]

    def installed(self) -> bool:
        raise NotImplementedError

    def prepare(self) -> None:
        """Builds the driver, if it needs that."""

    @property
    def driver(self) -> list[str]:
        raise NotImplementedError

    def _command(self, operation: str, target: Target) -> list[str]:
        return [*self.driver, operation, target.transport, target.host, str(target.port),
                target.engine.hex(), str(target.timeout_ms), str(target.retries)]

    @staticmethod
    def _input(users: Sequence[User]) -> str:
        return "".join(f"{u.name} {u.auth or '-'} {u.auth_pass} {u.priv or '-'} {u.priv_pass}\n"
                       for u in users)

    def run(self, operation: str, target: Target, users: Sequence[User]) -> dict[str, str]:
        """Each user's line of output, by name."""
        done = subprocess.run(self._command(operation, target), input=self._input(users),
                              env=self.env, cwd=self.folder, capture_output=True, text=True,
                              timeout=PATIENCE)
        lines = done.stdout.splitlines()
        if done.returncode or len(lines) != len(users):
            raise RuntimeError(f"{self.name} failed to {operation}:\n{done.stdout}{done.stderr}")
        return {user.name: line for user, line in zip(users, lines)}

    @contextlib.contextmanager
    def agent(self, target: Target, users: Sequence[User]) -> Iterator[None]:
        with subprocess.Popen(self._command("agent", target), env=self.env, cwd=self.folder,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            try:
                assert process.stdin and process.stdout
                process.stdin.write(self._input(users))
                process.stdin.close()
                if (line := process.stdout.readline()) != "ready\n":
                    raise RuntimeError(f"{self.name}'s agent did not start: {line}")
                yield
            finally:
                process.kill()


class NetSnmp(Peer):
    """The stock clients. They need no driver, and their agent is snmpd."""

    name = "net-snmp"
    packages = "snmp"
    privs = PRIVS_BUT_3DES

    def __init__(self, folder: pathlib.Path) -> None:
        super().__init__(folder)
        (folder / "cert_indexes").mkdir(exist_ok=True)
        self.env.update(MIBS="", MIBDIRS=str(folder), SNMPCONFPATH=str(folder / "none"),
                        SNMP_PERSISTENT_DIR=str(folder))

    def installed(self) -> bool:
        return succeeds("snmpget", "-V")

    def client(self, tool: str, target: Target, user: User, options: Sequence[str] = (),
               operands: Sequence[str] = (SYS_LOCATION,)) -> str:
        done = subprocess.run(
            [tool, *user.flags(), "-Oqv", f"-t{target.timeout_ms / 1000}", f"-r{target.retries}",
             "--noPersistentLoad=true", "--noPersistentSave=true", *options, target.address,
             *operands],
            env=self.env, capture_output=True, text=True, timeout=PATIENCE)
        if done.returncode or done.stderr:
            return "error " + " ".join(done.stderr.split())
        return "ok " + done.stdout.strip().replace('"', "")

    def _one(self, operation: str, target: Target, user: User) -> str:
        notification = ["1", COLD_START, SYS_LOCATION, "s", f"{operation} {user.name}"]
        engine = "0x" + target.engine.hex()
        if operation == "get":
            return self.client("snmpget", target, user)
        if operation == "set":
            return self.client("snmpset", target, user, [], [SYS_CONTACT, "s", user.name])
        if operation == "walk":
            result = self.client("snmpwalk", target, user, [], [SYSTEM])
            rows = [row for row in result.splitlines() if "No more variables" not in row]
            return f"ok {len(rows)}" if result.startswith("ok") else result
        if operation == "trap":
            options = ["-e", engine, "-E", engine, "-Z", "1,1"]
            result = self.client("snmptrap", target, user, options, notification)
            return "ok sent" if result == "ok " else result
        result = self.client("snmpinform", target, user, ["-E", engine], notification)
        return "ok acknowledged" if result == "ok " else result

    def run(self, operation: str, target: Target, users: Sequence[User]) -> dict[str, str]:
        return {user.name: self._one(operation, target, user) for user in users}


class Pysnmp(Peer):
    name = "pysnmp"
    packages = "python3-pysnmp4"

    def installed(self) -> bool:
        return succeeds(PYTHON, "-c", "import pysnmp")

    @property
    def driver(self) -> list[str]:
        return [PYTHON, str(HERE / "pysnmp_peer.py")]


class Perl(Peer):
    name = "perl"
    packages = "libnet-snmp-perl libcrypt-des-perl libcrypt-rijndael-perl libdigest-hmac-perl"
    auths = ("MD5", "SHA")
    privs = ("DES", "3DES", "AES", "AES-192", "AES-256")

    def installed(self) -> bool:
        return succeeds("perl", "-MNet::SNMP::Security::USM", "-MCrypt::Rijndael", "-e1")

    @property
    def driver(self) -> list[str]:
        return ["perl", str(HERE / "perl_peer.pl")]


class Gosnmp(Peer):
    name = "gosnmp"
    packages = "golang-go golang-github-gosnmp-gosnmp-dev"
    privs = PRIVS_BUT_3DES

    def installed(self) -> bool:
        return succeeds("go", "version") and os.path.isdir(f"{GOPATH}/src/github.com/gosnmp")

    def prepare(self) -> None:
        # GOPATH mode builds from Debian's source packages, with no network.
        subprocess.run(["go", "build", "-o", *self.driver, HERE / "gosnmp_peer.go"], check=True,
                       env={**self.env, "GO111MODULE": "off", "GOPATH": GOPATH, "GOFLAGS": ""})

    @property
    def driver(self) -> list[str]:
        return [str(self.folder / "gosnmp_peer")]


class Erlang(Peer):
    name = "erlang"
    packages = "erlang-snmp"
    privs = ("DES", "AES")

    def installed(self) -> bool:
        return succeeds("erl", "-noshell", "-eval", "halt(case code:which(snmpa) of "
                        "non_existing -> 1; _ -> 0 end).")

    @property
    def driver(self) -> list[str]:
        return ["escript", str(HERE / "erlang_peer.escript")]


ALL: tuple[type[Peer], ...] = (NetSnmp, Pysnmp, Perl, Gosnmp, Erlang)
