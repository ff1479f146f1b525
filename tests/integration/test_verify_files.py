"""The file formats of `usmkit verify`: what it reads, what it names, and what -w writes."""
import gzip
import os
import re
import shlex
import struct
import subprocess

import pytest

import frames
import wire
from frames import (AGENT6, ENGINE, ETHERNET, MANAGER6, OPS, RAW, VERDICTS, block, ends_of,
                    fragments, ip, link, packet_block, packets, pcap, pcapng, request, summary, tcp,
                    tool, udp, usmkit, verify)
from lab import PATIENCE, SOURCE, USMKIT, installed
from wrappings import LINKS, vxlan

PACKETS = packets()
PLAIN = pcap(map(link, PACKETS), ETHERNET)
HEADER = pcapng([(RAW, [])])


@pytest.fixture
def wireshark(need):
    need(installed("tshark"), "tshark")


def is_exchange(data, numbers=(1, 2, 3, 4)):
    result = verify(data)
    assert (result.status, result.verdicts, result.err) == (1, VERDICTS, "")
    assert (result.ends, result.frames) == (ends_of(), list(numbers))
    return result


def fields(data, *names, options=()):
    listing = tool("tshark", "-nr-", *options, "-Tfields", *(f"-e{n}" for n in names), stdin=data)
    return [line.split("\t") for line in listing.decode().splitlines()]


class TestPcapng:
    @pytest.mark.parametrize("order", "<>")
    def test_unlike_interfaces(self, order):
        kind, wrap = LINKS["radiotap"]
        is_exchange(pcapng([(0, []), (ETHERNET, [link(PACKETS[0])]), (RAW, PACKETS[1:2]),
                            (RAW, PACKETS[2:3]), (kind, [wrap(PACKETS[3])]), (189, [])], order))

    def test_each_section_has_its_own_interfaces_and_byte_order(self):
        is_exchange(pcapng([(RAW, PACKETS[:1])], ">") + pcapng([(ETHERNET, [link(PACKETS[1])])])
                    + pcapng([]) + pcapng([(113, [link(p, 113) for p in PACKETS[2:]])], ">"))

    def test_frames_are_numbered_as_in_wireshark(self, wireshark):
        size = struct.pack("<I", len(PACKETS[1]))
        data = (HEADER + block(0xbad, b"\xd9\x7e\0\0note") + packet_block(PACKETS[0])
                + block(4, bytes(4)) + block(5, bytes(12)) + block(0x80000001, b"local")
                + block(3, size + PACKETS[1]) + block(0x40000bad, b"\xd9\x7e\0\0")
                + block(2, bytes(12) + struct.pack("<I", len(PACKETS[2])) * 2 + PACKETS[2])
                + block(9, b"__REALTIME_TIMESTAMP=1700000000000000\nMESSAGE=hello\n")
                + block(10, b"KSLT" + bytes(4)) + packet_block(PACKETS[3]))
        is_exchange(data, [int(n) for n, in fields(data, "frame.number", options=["-Ysnmp"])])

    @pytest.mark.parametrize("options, stamp, time", [
        (b"", 1700000000123456, 1700000000.123456),
        (b"\x09\0\1\0\x09\0\0\0", 1700000000123456789, 1700000000.123456),
        (b"\x09\0\1\0\xa8\0\0\0\x0e\0\x08\0" + struct.pack("<q", 100), 7 << 39, 103.5),
        (b"\x09\0\1\0\x7f\0\0\0", 1, None), (b"", 2**64 - 1, None)], ids=range(5))
    def test_time_stamps(self, options, stamp, time):
        data = pcapng([(RAW, [])], options=options) + packet_block(PACKETS[1], stamp=stamp)
        assert verify(data).rows[0]["time"] == time

    def test_what_mergecap_and_editcap_write(self, wireshark, tmp_path):
        (tmp_path / "a").write_bytes(pcap(map(link, PACKETS[:2]), ETHERNET, snap=9000))
        (tmp_path / "b").write_bytes(pcap(PACKETS[2:]))
        merged = tool("mergecap", "-aw-", tmp_path / "a", tmp_path / "b")
        is_exchange(merged)
        is_exchange(tool("editcap", "-a2:hello", "--capture-comment", "hi", "-", "-", stdin=merged))
        for kind in "nsecpcap", "modpcap":
            is_exchange(tool("editcap", "-F", kind, "-", "-", stdin=PLAIN))

    @pytest.mark.parametrize("bad, words", [
        (packet_block(PACKETS[1], 1), "does not describe"), (block(6, bytes(8)), "shorter"),
        (block(6, bytes(12) + b"\xff" * 8), "shorter"), (block(1, b""), "shorter"),
        (packet_block(PACKETS[1])[:-1] + b"\1", "lengths"), (b"\6\0\0\0\4\0\0\1" * 2, "16 MiB"),
        (bytes(12), "less than 12"), (block(0x0a0d0d0a, bytes(16)), "byte-order"),
        (block(0x0a0d0d0a, b"\x4d\x3c\x2b\x1a\2" + bytes(11)), "version"),
        (block(1, bytes(8)) * 65536, "65,536 interfaces")], ids=range(10))
    def test_damage_is_named_and_earlier_frames_count(self, bad, words):
        result = summary(HEADER + packet_block(PACKETS[1]) + bad + packet_block(PACKETS[1]))
        assert result.status == 2 and "from frame 2 on" in result.err and words in result.err
        assert "1 frame: 1 ok" in result.out and "No problems" not in result.out

    def test_a_message_in_an_unknown_block(self):
        result = verify(HEADER + block(0xbad, bytes(4) + PACKETS[1]))
        assert result.status == 1 and "frame 1 looks like SNMPv3" in result.err


@pytest.mark.parametrize("snap", [0, 1, 128, 2**32 - 1])
def test_a_wrong_snap_length_in_the_header(snap):
    is_exchange(PLAIN[:16] + struct.pack("<I", snap) + PLAIN[20:])
    is_exchange(HEADER[:40] + struct.pack("<I", snap) + HEADER[44:]
                + b"".join(map(packet_block, PACKETS)))


class TestGzip:
    def test_any_format_in_any_number_of_members(self):
        for data in PLAIN, pcapng([(RAW, PACKETS)]), "\n".join(map(bytes.hex, PACKETS)).encode():
            is_exchange(gzip.compress(data))
            is_exchange(gzip.compress(data[:3]) + gzip.compress(b"") + gzip.compress(data[3:])
                        + bytes(512))

    def test_more_than_a_buffer(self):
        for level in 0, 9:
            assert verify(gzip.compress(pcap(PACKETS * 1000), level)).verdicts == VERDICTS * 1000

    def test_no_cut_passes(self):
        whole = gzip.compress(pcap(PACKETS[1:3]), 0)
        for length in [*range(2, len(whole), 23), len(whole) - 8, len(whole) - 1]:
            result = verify(whole[:length])
            assert result.status > 0 and "cut short" in result.err, length
        assert result.verdicts == ["ok"] * 2

    def test_damage(self):
        whole = gzip.compress(pcap(PACKETS[1:3]))
        for bad in whole[:-8] + bytes(8), whole + b"and more", whole[:10] + b"\xff" * 99:
            result = verify(bad)
            assert result.status == 2 and "gzip data is damaged" in result.err


@pytest.mark.parametrize("name, maker", [
    ("snoop", "editcap -F snoop plain made"), ("NetMon", "editcap -F netmon1 plain made"),
    ("NetMon", "editcap -F netmon2 plain made"), ("Sniffer", "editcap -F ngsniffer plain made"),
    ("NetXRay", "editcap -F ngwsniffer_2_0 plain made"),
    ("if Wireshark opens it", "editcap -F 5views plain made"),
    ("zstd", "zstd plain -o made"), ("xz", "xz <plain >made"), ("lz4", "lz4 plain made"),
    ("bzip2", "bzip2 <plain >made"), ("zip", "zip - plain >made"), ("tar", "tar -czf made plain"),
    ("gzip within gzip", "gzip <plain | gzip >made")])
def test_what_stays_unread_is_named_with_a_command_that_works(need, tmp_path, name, maker):
    need(installed(maker.split()[0]), maker.split()[0].replace("editcap", "tshark"))
    (tmp_path / "plain").write_bytes(pcap(enumerate(map(link, PACKETS), 1700000000), ETHERNET))
    subprocess.run(maker, shell=True, cwd=tmp_path, check=True, capture_output=True)
    result = verify((tmp_path / "made").read_bytes())
    assert (result.status, result.out) == (2, "") and name in result.err
    converter = re.search(r"'(.*) \| usmkit verify \.\.\. -'", result.err)[1]
    is_exchange(tool(*shlex.split(converter.replace("FILE", str(tmp_path / "made")))))


def test_the_shared_cases():
    cases = SOURCE.parent / "shared/cases"
    if not cases.is_dir():
        pytest.skip("needs ../shared/cases")
    paths = [path for path in cases.iterdir()
             if not path.name.startswith(("README", "users", "key-", "poll-", "format-"))]
    assert len(paths) > 20
    for path in paths:
        result = usmkit("verify", "-c", cases / "users.conf", "--json", path)
        expected = (0, ["ok"] * 4) if path.name.startswith("allgood") else (1, VERDICTS)
        assert (result.status, result.verdicts, result.err) == (*expected, ""), path.name


class TestDecrypted:
    @pytest.fixture
    def out(self, tmp_path):
        return tmp_path / "out.pcap"

    def test_every_cipher_shows_in_wireshark_and_tcpdump(self, need, wireshark, tmp_path, out):
        need(installed("tcpdump"), "tcpdump")
        users = [wire.User(str(priv), "SHA", priv=priv) for priv in [None, *wire.PRIV]]
        (tmp_path / "c").write_text("\n".join(user.line("usmkitUser") for user in users))
        traffic = frames.capture(*(wire.encode(user, ENGINE, wire.notification(f"from {user.name}"),
                                               long_form=n % 2) for n, user in enumerate(users)))
        assert summary(traffic, "-c", tmp_path / "c", "-w", out, user=None).status == 0
        assert out.stat().st_mode & 0o777 == 0o600
        assert fields(out.read_bytes(), "snmp.msgUserName", "snmp.value.octets", "_ws.expert") == [
            [user.name, f"from {user.name}".encode().hex(), ""] for user in users]
        listing = tool("tcpdump", "-vvnr-", stdin=out.read_bytes()).decode()
        assert all(f'"from {user.name}"' in listing for user in users)
        assert listing.count("udp sum ok") == len(users) and "bad" not in listing

    def test_frames_keep_their_numbers_times_and_inner_addresses(self, wireshark, out):
        big = request(size=1000)
        inner = [*PACKETS, ip(udp(b"other", (9, 9))), *fragments(udp(big), 800),
                 ip(tcp(big[:9], 1)), ip(tcp(big[9:], 10)), *packets(ends=(MANAGER6, AGENT6))]
        for kind, wrap in (ETHERNET, vxlan), LINKS["nflog"]:
            before = verify(pcap(enumerate(map(wrap, inner), 1700000000), kind), "-w", out)
            written = fields(out.read_bytes(), "frame.time_epoch", "snmp.data",
                             "udp.checksum.status", options=["-oudp.check_checksum:TRUE"])
            assert [float(row[0]) - 1700000000 for row in written] == list(range(len(inner)))
            assert [n for n, (_, pdu, checksum) in enumerate(written, 1) if pdu and checksum == "1"
                    ] == [row["frame"] for row in before.rows if row["pdu"]]
            after = [row for row in verify(out.read_bytes()).rows if row["verdict"] != "truncated"]
            for old, new in zip(before.rows, after, strict=True):
                assert new == {**old, **({"verdict": "unauthenticated", "level": "noAuthNoPriv"}
                                         if old["verdict"] == "ok" else {})}

    def test_text_and_other_ports(self, out):
        result = verify("\n".join(message.hex() for message, _ in frames.EXCHANGE), "-w", out)
        assert result.err == "" and verify(out.read_bytes()).ends[1:3] == [
            ["0.0.0.0:0", "0.0.0.0:161"], ["0.0.0.0:161", "0.0.0.0:0"]]
        assert "port 161" in verify(pcap([ip(udp(request(), (5, 6)))]), "-w", out).err
        assert verify(out.read_bytes()).ends == [["192.0.2.1:5", "192.0.2.2:161"]]

    def test_more_than_a_datagram_holds(self, out):
        assert "as far as a datagram" in verify(request(size=70000), "-w", out).err

    def test_an_old_file_is_replaced_and_made_private(self, out, tmp_path):
        out.write_text("x" * 9999)
        out.chmod(0o666)
        (tmp_path / "in").write_bytes(PLAIN)
        for _ in range(2):
            assert usmkit("verify", "-w", out, tmp_path / "in").status == 1
            assert out.stat().st_mode & 0o777 == 0o600 and verify(out.read_bytes()).err == ""

    def test_no_input_is_overwritten(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        files = {"in": PLAIN, "conf": b"includeFile users", "users": OPS.line().encode()}
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        os.link("in", "hard")
        os.symlink("in", "soft")
        for rest in ["-w in in", "-w ./hard in", "-w soft in", "-w in soft", "-w in - <in",
                     "-w conf in", "-w users in", "-w in absent", "-w new new", "-w - in >>in"]:
            done = subprocess.run(f"{USMKIT} verify -c conf {rest}", shell=True, timeout=PATIENCE,
                                  capture_output=True)
            assert done.returncode == 2 and done.stderr, rest
        assert "feeds the pipe" in verify(PLAIN, "-w", "in").err
        assert {name: (tmp_path / name).read_bytes() for name in files} == files

    def test_standard_output(self):
        done = subprocess.run([USMKIT, "verify", *OPS.flags(), "-w-", "-"], input=PLAIN,
                              capture_output=True)
        assert b"4 SNMPv3 messages" in done.stderr and verify(done.stdout).rows[1]["pdu"] == "set"

    @pytest.mark.parametrize("path, words", [("/dev/full", "No space"), ("/absent/x", "No such")])
    def test_what_cannot_be_written(self, path, words):
        result = verify(frames.capture(request()), "-w", path)
        assert result.status == 2 and words in result.err
