"""pcaps/: `usmkit verify` and tshark each agree with the manifest, and nothing is missing."""
import collections
import csv
import hashlib
import json
import subprocess

import pytest

import wire
from lab import SOURCE, USMKIT, installed

CORPUS = SOURCE / "pcaps"
VERDICTS = ["ok", "unauthenticated", "no-credentials", "wrong-digest", "decryption-error"]
with open(CORPUS / "manifest.tsv") as manifest:
    ROWS = list(csv.DictReader(manifest, delimiter="\t"))

TSHARK_AUTH = {"MD5": "MD5", "SHA": "SHA1", "SHA-224": "SHA2-224", "SHA-256": "SHA2-256",
               "SHA-384": "SHA2-384", "SHA-512": "SHA2-512"}
TSHARK_PRIV = {"DES": "DES", "AES": "AES", "AES-192": "AES192", "AES-256": "AES256",
               "AES-192-C": "AES192", "AES-256-C": "AES256"}
FIELDS = {"layers": "frame.protocols",
          "user": "snmp.msgUserName", "engine": "snmp.msgAuthoritativeEngineID",
          "authentic": "snmp.v3.auth", "pdu": "snmp.data", "names": "snmp.name",
          "ipv4_parts": "ip.fragment.count", "ipv6_parts": "ipv6.fragment.count",
          "tcp_parts": "tcp.segment.count"}
Seen = collections.namedtuple("Seen", ["capture", "frame", *FIELDS, "verdict"])


def verdicts(row):
    return {int(frame): verdict for verdict in VERDICTS for frame in row[verdict].split(",")
            if frame != "-"}


def users_in(credentials):
    """Each user, by name, and the engine ID in hex that its line names."""
    users = {}
    for line in (CORPUS / credentials).read_text().splitlines()[1:]:
        words = line.split()[1:]
        engine, words = (words[1][2:], words[2:]) if words[0] == "-e" else ("", words)
        users[words[0]] = wire.User(*words), engine
    return users


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['capture']}-{row['credentials']}")
def test_verify_gives_the_manifests_verdicts(row):
    result = subprocess.run([USMKIT, "verify", "--json", "-c", CORPUS / row["credentials"],
                             CORPUS / row["capture"]], capture_output=True, text=True)
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    expected = verdicts(row)
    assert [(line["frame"], line["verdict"]) for line in lines] == sorted(expected.items())
    assert result.returncode == (0 if set(expected.values()) <= set(VERDICTS[:2]) else 1)
    assert all(line["hint"] for line in lines if line["verdict"] in VERDICTS[2:])


def dissect(folder, credentials):
    """What tshark sees in every capture that goes with these credentials.

    It takes long to start, so it reads them all at once, joined end to end.
    """
    rows = [row for row in ROWS if row["credentials"] == credentials]
    (folder / "snmp_users").write_text("".join(
        f'{engine},"{user.name}","{TSHARK_AUTH[user.auth]}","{user.auth_pass}",'
        f'"{TSHARK_PRIV.get(user.priv, "DES")}","{user.priv_pass}"\n'
        for user, engine in users_in(credentials).values() if user.auth))
    joined = folder / "joined.pcap"
    subprocess.run(["mergecap", "-aF", "pcap", "-w", joined,
                    *(CORPUS / row["capture"] for row in rows)], check=True)
    listing = subprocess.run(
        ["tshark", "-nr", joined, "-Y", "snmp.msgVersion == 3", "-Tfields",
         *(f"-e{field}" for field in FIELDS.values())], check=True, capture_output=True, text=True,
        env={"PATH": "/usr/bin:/usr/local/bin", "WIRESHARK_CONFIG_DIR": folder}).stdout
    listing = listing.replace("\tTrue", "\t1").replace("\tFalse", "\t0")  # 4.4's, as 4.0 has them
    expected = [(row["capture"], frame, verdict)
                for row in rows for frame, verdict in sorted(verdicts(row).items())]
    return [Seen(capture, frame, *line.split("\t"), verdict) for line, (capture, frame, verdict)
            in zip(listing.splitlines(), expected, strict=True)]


@pytest.fixture(scope="module")
def dissected(need, tmp_path_factory):
    need(installed("tshark"), "tshark")
    return {credentials: dissect(tmp_path_factory.mktemp("tshark"), credentials)
            for credentials in {row["credentials"] for row in ROWS}}


def tshark_can_decrypt(user):
    """It has no 3DES, and where an AES key is too short it knows only the -C way to extend it."""
    if user.priv in ("AES-192", "AES-256"):
        return hashlib.new(wire.AUTH[user.auth][0]).digest_size >= wire.PRIV[user.priv]
    return user.priv != "3DES"


@pytest.mark.parametrize("credentials", sorted({row["credentials"] for row in ROWS}))
def test_tshark_agrees(dissected, credentials):
    users = users_in(credentials)
    signed = [seen for seen in dissected[credentials] if seen.verdict != "unauthenticated"]
    assert signed
    for seen in signed:
        # When it decrypts to noise it may give up before it comes to the MAC.
        right = "0" if seen.verdict == "wrong-digest" else "1"
        assert seen.authentic == right or not (seen.authentic or seen.pdu), seen
        if seen.verdict == "no-credentials":
            assert not seen.pdu, seen
        elif seen.verdict != "wrong-digest" and tshark_can_decrypt(users[seen.user][0]):
            assert bool(seen.pdu) == (seen.verdict == "ok"), seen
    if credentials == "wrong-agent.conf":
        assert any(seen.authentic == "0" for seen in signed)


def test_every_protocol_is_there(dissected):
    users = users_in("pairs.conf")
    good = {users[seen.user][0] for seen in dissected["pairs.conf"] if seen.verdict == "ok"}
    assert {(user.auth, user.priv) for user in good} == {
        (auth, priv) for auth in wire.AUTH for priv in [None, *wire.PRIV]}


def test_every_kind_of_exchange_is_there(dissected):
    good = [seen for seen in dissected["pairs.conf"] if seen.verdict == "ok"]
    # tshark numbers the alternatives of the CHOICE, which has no SNMPv1 trap.
    assert {seen.pdu for seen in good} >= {"0", "1", "2", "3", "6", "7", "8"}
    assert any(seen.names == f"{wire.USM_STATS}.2.0" for seen in good), "time resync"
    assert any(seen.names == f"{wire.USM_STATS}.4.0" and not seen.user
               for seen in dissected["pairs.conf"]), "discovery"
    for layers in ("ip:udp", "ipv6:udp", "ip:tcp"):
        assert any(layers in seen.layers for seen in good), layers
    for parts in ("ipv4_parts", "ipv6_parts", "tcp_parts"):
        assert any(getattr(seen, parts) and seen.pdu == "2" for seen in good), parts


def test_every_wrong_credential_is_there(dissected):
    known, used = users_in("wrong-agent.conf"), users_in("wrong-client.conf")
    failed = [seen for seen in dissected["wrong-agent.conf"] if seen.verdict in VERDICTS[2:]]
    mistakes = set()
    for seen in failed:
        right, engine = known.get(seen.user, (used[seen.user][0].but(name=None), seen.engine))
        fields = {f for f, value in vars(right).items() if getattr(used[seen.user][0], f) != value}
        mistakes.add(" ".join(sorted(fields | ({"engine"} if seen.engine != engine else set()))))
    assert mistakes == {"name", "engine", "auth", "auth_pass", "priv", "priv_pass",
                        "auth_pass priv_pass"}


def test_manifest_names_every_peer_and_capture():
    assert {row["client"] for row in ROWS} == {"net-snmp", "pysnmp", "perl", "gosnmp", "erlang"}
    assert {row["server"] for row in ROWS} == {"net-snmp", "pysnmp", "erlang"}
    assert {row["capture"] for row in ROWS} == {path.name for path in CORPUS.glob("*.pcap")}
    assert sum(path.stat().st_size for path in CORPUS.iterdir()) < 2_000_000
