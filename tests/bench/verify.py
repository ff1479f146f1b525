#!/usr/bin/python3
"""`usmkit verify` beside tshark on the same captures, and its memory as a capture grows.

The build tree comes from USMKIT_BUILD. Needs tshark and GNU time.
"""
import os
import pathlib
import resource
import statistics
import subprocess
import tempfile

from measure import interleaved, lab, row, table, wire

import frames

MESSAGES = 100_000
ROUNDS = 3
USER = wire.User("fleet", "SHA", priv="AES")
PCAP_HEADER_LEN = 24


def exchanges(sender, engines):
    """A GET and its answer for each engine in turn, at least 1,000 times."""
    for number in range(max(engines, 1000)):
        engine = lab.engine_id(number % engines)
        agent = "10.0.%d.%d" % divmod(number % engines, 256)
        answer = wire.pdu(wire.RESPONSE, [(wire.SYS_LOCATION, wire.octets(lab.LOCATION))])
        yield from frames.packets([(wire.encode(sender, engine, msg_id=number + 1), True),
                                   (wire.encode(sender, engine, answer, msg_id=number + 1), False)],
                                  (frames.MANAGER, agent))


def write_capture(path, packets, count):
    data = frames.pcap(map(frames.link, packets), frames.ETHERNET)
    with open(path, "wb") as out:
        out.write(data[:PCAP_HEADER_LEN])
        for _ in range(count // len(packets)):
            out.write(data[PCAP_HEADER_LEN:])
    return path


def cpu_seconds_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def rate(command, expected, times, env=None):
    """Messages per second of CPU time, start-up included. The output proves the work."""
    with tempfile.TemporaryFile() as out:
        start = cpu_seconds_of_children()
        subprocess.run(command, stdout=out, stderr=subprocess.DEVNULL, env=env)
        seconds = cpu_seconds_of_children() - start
        out.seek(0)
        assert out.read().count(expected.encode()) == times, command
    return MESSAGES / seconds


def usmkit(path, *options):
    return [lab.USMKIT, "verify", *USER.flags(), *options, path]


def race(folder, path):
    (folder / "snmp_users").write_text(
        f',"{USER.name}","SHA1","{USER.auth_pass}","AES","{USER.priv_pass}"\n')
    env = {**os.environ, "WIRESHARK_CONFIG_DIR": str(folder)}

    # The filter passes only a message with the right MAC, whose OID shows only once decrypted.
    tshark = ["tshark", "-n", "-r", path, "-Y", "snmp.v3.auth == 1", "-Tfields", "-esnmp.name"]

    def ours(options, expected, times):
        """Several runs, as one is short enough to fall into a single burst of noise."""
        return lambda: statistics.harmonic_mean(
            [rate(usmkit(path, *options), expected, times) for _ in range(10)])

    rates = interleaved(ROUNDS, summary=ours([], f"frames: {MESSAGES} ok.", 1),
                        tshark=lambda: rate(tshark, wire.SYS_LOCATION, MESSAGES, env),
                        json=ours(["--json"], '"ok"', MESSAGES))
    summary, theirs, json = map(statistics.harmonic_mean, rates.values())
    for title, mine in ("summary", summary), ("--json, to a file", json):
        row(title, f"{mine:,.0f}", f"{theirs:,.0f}", f"{mine / theirs:.0f}×")


def peak_memory(command):
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, check=True)
    return f"{int(done.stderr) / 1024:.1f} MiB"


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        path = folder / "capture.pcap"
        table(f"usmkit verify: messages per CPU second ({MESSAGES:,}, SHA and AES, 100 engines)",
              "Output", "usmkit verify", "tshark", "Ratio")
        fleet = list(exchanges(USER, 100))
        race(folder, write_capture(path, fleet, MESSAGES))

        table("usmkit verify: messages per CPU second when all fail", "Capture", "usmkit verify")
        for title, sender, verdict in [
                ("wrong passphrase", USER.but(auth_pass="another one"), "wrong-digest"),
                ("wrong privacy passphrase", USER.but(priv_pass="another one"), "decryption-error"),
                ("another protocol", USER.but(auth="MD5"), "wrong-digest")]:
            write_capture(path, list(exchanges(sender, 1000)), MESSAGES)
            speed = rate(usmkit(path), f"frames: {MESSAGES} {verdict}.", 1)
            row(f"1,000 engines, {title}", f"{speed:,.0f}")

        table("usmkit verify: peak resident memory", "Messages", "usmkit verify", "with --json")
        for count in MESSAGES, 10 * MESSAGES:
            write_capture(path, fleet, count)
            row(f"{count:,}", peak_memory(usmkit(path)), peak_memory(usmkit(path, "--json")))


if __name__ == "__main__":
    main()
