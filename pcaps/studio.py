"""What the scenarios record with: stock daemons, tcpdump, and the manifest."""
import contextlib
import csv
import os
import pathlib
import signal
import subprocess
import time
from typing import Iterator, Sequence

VERDICTS = ("ok", "unauthenticated", "no-credentials", "wrong-digest", "decryption-error")
COLUMNS = ("capture", "credentials", "client", "server", "scenario", *VERDICTS)
SERVER_PORTS = ("161", "162")
# Fragments after the first carry no port.
FILTER = "port 161 or port 162 or ip[6:2] & 0x1fff != 0 or ip6[6] == 44"


@contextlib.contextmanager
def stock_daemon(program: str, folder: pathlib.Path, config: Sequence[str],
                 args: Sequence[str]) -> Iterator[pathlib.Path]:
    """Yields the daemon's log."""
    folder.mkdir()
    (folder / "config").write_text("".join(line + "\n" for line in config))
    log = folder / "log"
    log.touch()
    env = {"PATH": os.environ["PATH"], "MIBS": "", "SNMP_PERSISTENT_DIR": str(folder)}
    with subprocess.Popen([program, "-f", "-C", "-c", folder / "config", "-Lf", log, *args],
                          env=env) as process:
        try:
            while "NET-SNMP version" not in log.read_text():
                if process.poll() is not None:
                    raise RuntimeError(f"{program} did not start:\n{log.read_text()}")
                time.sleep(0.05)
            yield log
        finally:
            process.kill()


@contextlib.contextmanager
def tcpdump(path: pathlib.Path) -> Iterator[None]:
    """Writes pcap and not pcapng, which would describe the machine."""
    command = ["tcpdump", "-i", "lo", "-Z", "root", "--immediate-mode", "-s", "2048", "-w", "-"]
    with open(path, "wb") as file, subprocess.Popen(
            [*command, FILTER], stdout=file, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr
        try:
            if "listening on" not in (line := process.stderr.readline()):
                raise RuntimeError(line)
            yield
            time.sleep(0.3)  # for the last frames to be read
        finally:
            process.send_signal(signal.SIGINT)
        if "\n0 packets dropped by kernel" not in (summary := process.stderr.read()):
            raise RuntimeError(summary)


def frames_by_verdict(path: pathlib.Path, client_verdict: str) -> dict[str, list[str]]:
    """Spreads a scenario's verdict over its frames.

    tshark, with no keys, only says who sent each message and whether it claims a MAC.
    """
    fields = ("frame.number", "udp.srcport", "tcp.srcport", "snmp.v3.flags.auth")
    listing = subprocess.run(
        ["tshark", "-nr", path, "-Y", "snmp.msgVersion == 3", "-Tfields",
         *(f"-e{field}" for field in fields)], check=True, capture_output=True, text=True).stdout
    frames: dict[str, list[str]] = {verdict: [] for verdict in VERDICTS}
    for line in listing.splitlines():
        frame, udp_port, tcp_port, claims_mac = line.split("\t")
        signed_verdict = "ok" if udp_port + tcp_port in SERVER_PORTS else client_verdict
        frames[{"0": "unauthenticated", "1": signed_verdict}[claims_mac]].append(frame)
    if not frames[client_verdict]:
        raise RuntimeError(f"{path.name} holds no message that is {client_verdict}")
    return frames


class Corpus:
    def __init__(self, folder: pathlib.Path) -> None:
        self.folder = folder
        self.rows: list[Sequence[str]] = [COLUMNS]

    def write_credentials(self, name: str, comment: str, lines: Sequence[str]) -> None:
        (self.folder / name).write_text("".join(f"{line}\n" for line in [f"# {comment}", *lines]))

    @contextlib.contextmanager
    def record(self, name: str, client: str, server: str, scenario: str,
               verdicts: dict[str, str]) -> Iterator[None]:
        """`verdicts`: for each credentials file, the fate of the messages the client signed."""
        path = self.folder / f"{name}.pcap"
        print("Recording", path.name, flush=True)
        with tcpdump(path):
            yield
        for credentials, verdict in verdicts.items():
            frames = frames_by_verdict(path, verdict)
            self.rows.append([path.name, credentials, client, server, scenario,
                              *(",".join(frames[column]) or "-" for column in VERDICTS)])

    def write_manifest(self) -> None:
        with open(self.folder / "manifest.tsv", "w") as file:
            csv.writer(file, delimiter="\t", lineterminator="\n").writerows(self.rows)
