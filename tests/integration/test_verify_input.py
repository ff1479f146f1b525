"""What `usmkit verify` reads: files, link layers, fragments, streams and hex."""
import random
import struct
import subprocess

import pytest

import frames
import lab as laboratory
import wire
from frames import (AGENT6, ENGINE, MANAGER6, OPS, SYN, capture, fragments, ip, link, pcap, pcapng,
                    request, summary, tcp, udp, verify)
from texts import rows, wrapped

V6 = {"src": MANAGER6, "dst": AGENT6}
both_versions = pytest.mark.parametrize("ends", [{}, V6], ids=["ipv4", "ipv6"])
MESSAGE = request()
PACKET = ip(udp(MESSAGE))
V2C = wire.tlv(0x30, wire.integer(1) + wire.octets("public") + wire.pdu())


def all_ok(data, count=1):
    result = verify(data)
    assert (result.status, result.verdicts) == (0, ["ok"] * count), result.err
    return result


class TestFiles:
    @pytest.mark.parametrize("order", "<>")
    def test_formats_in_either_byte_order(self, order):
        all_ok(pcap([PACKET], order=order))
        all_ok(pcap([PACKET], order=order, magic=0xa1b23c4d))
        all_ok(pcapng([(frames.ETHERNET, [link(PACKET)])] * 3, order), 3)

    def test_a_cut_file(self):
        for whole in capture(MESSAGE, MESSAGE), pcapng([(frames.RAW, [PACKET] * 2)]):
            result = verify(whole[:-20])
            assert (result.status, result.verdicts) == (1, ["ok"])
            assert "cut short" in result.err and "frame 2" in result.err

    @pytest.mark.parametrize("segment", [udp(MESSAGE), tcp(MESSAGE, 1)], ids=["udp", "tcp"])
    def test_no_snap_length_gives_a_bad_mac_or_passes(self, segment):
        packet = ip(segment)
        for snap in range(1, len(packet), 3):
            result = verify(pcap([packet], snap=snap))
            assert result.status == 1 and result.verdicts in ([], ["truncated"]), snap
            assert "snap length" in result.out + result.err, snap
        assert (result.rows[0]["user"], result.rows[0]["engine_id"]) == ("ops", ENGINE.hex())

    @pytest.mark.parametrize("data, words", [
        (b"", "empty"), (b"dear reader\n", "neither pcap"), (bytes(range(256)), "neither pcap"),
        (b"\x1f\x8b\x08\x00", "gzip data is cut short"), (pcap([])[:10], "cut short"),
        (pcap([bytes(99)], kind=105), "link type 802.11"),
        (pcap([]) + struct.pack("<4I", 0, 0, 2**31, 2**31) + bytes(99), "from frame 1"),
    ], ids=range(7))
    def test_unreadable(self, data, words):
        result = summary(data)
        assert (result.status, result.out) == (2, "") and words in result.err

    def test_one_bad_file_does_not_hide_the_others(self, tmp_path):
        good = tmp_path / "good \x1b.pcap"
        good.write_bytes(capture(MESSAGE))
        result = frames.usmkit("verify", *OPS.flags(), "--json", tmp_path / "none", tmp_path, good)
        assert (result.status, result.verdicts) == (2, ["ok"])
        assert result.rows[0]["file"] == str(good)
        assert "No such file" in result.err and "Is a directory" in result.err


class TestPackets:
    @both_versions
    @pytest.mark.parametrize("kind, tags", [
        (frames.ETHERNET, []), (frames.ETHERNET, [0x8100]), (frames.ETHERNET, [0x88a8, 0x8100]),
        (frames.SLL, []), (frames.SLL, [0x8100]), (frames.SLL2, []), (frames.NULL, []),
        (frames.LOOP, []), (frames.RAW, [])])
    def test_link_layers_with_padding(self, kind, tags, ends):
        frame = link(ip(udp(MESSAGE, (5, 6)), **ends), kind, tags) + b"\xaa" * 4
        row = all_ok(pcap([frame], kind)).rows[0]
        assert row == {"frame": 1, "src": f"[{MANAGER6}]:5" if ends else "192.0.2.1:5",
                       "dst": f"[{AGENT6}]:6" if ends else "192.0.2.2:6", "user": "ops",
                       "engine_id": ENGINE.hex(), "verdict": "ok", "hint": "", "time": 0,
                       "level": "authPriv", "boots": 1, "engine_time": 1, "pdu": "set",
                       "error_status": None}

    def test_ip_options_and_extension_headers(self):
        payload = udp(MESSAGE)[1]
        with_options = b"\x46" + ip((17, b"\x01" * 4 + payload))[1:]
        chain = (bytes([43, 0]) + bytes(6) + bytes([51, 2]) + bytes(22) + bytes([44, 4]) + bytes(22)
                 + bytes([17]) + bytes(7))
        all_ok(pcap([with_options, ip((0, chain + payload), **V6)]), 2)

    def test_segmentation_offload_leaves_no_length(self):
        packet = ip(tcp(MESSAGE, 1))
        all_ok(pcap([packet[:2] + bytes(2) + packet[4:]]))

    def test_other_traffic_is_counted(self):
        ldap = wire.tlv(0x30, wire.integer(3) + wire.tlv(0x63, bytes(30)))
        others = [ip(udp(V2C)), ip(tcp(V2C, 1)), ip(udp(ldap)), ip(udp(b"")), b"\x10" * 30,
                  ip((1, b"\x03\x03" + bytes(6) + PACKET)),
                  ip(tcp(b"GET / HTTP/1.0", 1, ports=(1, 80)))]
        assert all_ok(pcap(others + [PACKET])).rows[0]["frame"] == 8
        result = summary(pcap(others))
        assert (result.status, result.out) == (0, "No SNMPv3 messages in 7 frames.\nSkipped 2 "
                                                  "SNMPv1 or v2c messages and 5 other packets.\n")
        result = verify(pcap(others))
        assert result.out == "" and "no SNMPv3 messages" in result.err


@both_versions
class TestFragments:
    BIG = udp(request(size=4000))

    def test_any_order_and_each_frame_twice(self, ends):
        pieces = fragments(self.BIG, 1200, **ends)
        assert all_ok(pcap(pieces)).rows[0]["frame"] == 4
        for ordered in pieces, pieces[::-1]:
            all_ok(pcap([piece for piece in ordered for _ in range(2)]))
        all_ok(pcap(pieces * 2), 2)

    def test_overlapping_and_interleaved(self, ends):
        all_ok(pcap(fragments(self.BIG, 1200, **ends)[:2] + fragments(self.BIG, 800, **ends)[2:]))
        other = fragments(udp(request(size=4000)), 1200, name=8, **ends)
        all_ok(pcap(sum(zip(fragments(self.BIG, 1200, **ends), other), ())), 2)

    def test_lost_and_then_its_id_used_again(self, ends):
        lost = fragments(self.BIG, 1200, **ends)
        again = fragments(udp(request(size=4000)), 1200, **ends)
        result = verify(pcap(lost[:1] + lost[2:] + again))
        assert result.verdicts == ["truncated", "ok"] and "fragment" in result.rows[0]["hint"]
        late = [(100, piece) for piece in again[::-1]]
        assert verify(pcap(lost[:3] + late)).verdicts == ["truncated", "ok"]

    def test_snapped(self, ends):
        result = verify(pcap(fragments(self.BIG, 1200, **ends), snap=500))
        assert result.verdicts == ["truncated"] and "snap length" in result.hint

    def test_limit(self, ends):
        result = verify(pcap([fragments(self.BIG, 1200, n, **ends)[0] for n in range(260)]))
        assert result.verdicts == ["truncated"] * 260 and "limit on reassembly: 4" in result.err


class TestStreams:
    MESSAGES = [request(size=size) for size in (0, 3000, 10, 200)]
    STREAM = b"".join(MESSAGES)

    def segments(self, size, start=1000):
        return [ip(tcp(b"", start - 1, SYN))] + [ip(tcp(self.STREAM[at:at + size], start + at))
                                                 for at in range(0, len(self.STREAM), size)]

    @pytest.mark.parametrize("size", [1, 7, 536, 9999])
    def test_any_segment_size_across_the_wrap(self, size):
        assert all_ok(pcap(self.segments(size, 2**32 - 1000)), 4).err == ""

    def test_reordered_and_sent_again_in_other_sizes(self):
        pieces = self.segments(100)[1:] + self.segments(170)[1:]
        random.Random(1).shuffle(pieces)
        all_ok(pcap(self.segments(100)[:1] + pieces), 4)

    def test_picked_up_in_mid_message(self):
        assert "mid-message" in all_ok(pcap(self.segments(500)[3:]), 2).err

    def test_a_gap_costs_one_message(self):
        pieces = self.segments(500)
        result = verify(pcap(pieces[:3] + pieces[4:]))
        assert result.verdicts == ["ok", "truncated", "ok", "ok"]
        assert "TCP segment" in result.rows[1]["hint"]

    def test_ends_early_and_the_ports_are_used_again(self):
        for start in 5, 1000:
            result = verify(pcap(self.segments(500)[:3] + self.segments(500, start)))
            assert result.verdicts == ["ok", "truncated"] + ["ok"] * 4

    def test_limits(self):
        huge = b"\x30\x83\x20\x00\x00" + wire.take(MESSAGE)[1]
        result = verify(pcap([ip(tcp(huge + MESSAGE, 1))]))
        assert result.verdicts == ["truncated", "ok"] and "limit" in result.rows[0]["hint"]
        result = verify(pcap([ip(tcp(MESSAGE[:60], 1, ports=(n, 161))) for n in range(8200)]))
        assert "limit on reassembly: 8\n" in result.err


SHAPES = {
    "stream": lambda m: m.hex() + "\n",
    "0x": lambda m: "0x" + m.hex().upper() + "\n",
    "label": lambda m: f"what I sent: {m.hex(' ')}\n",
    "odd wrap": lambda m: wrapped(m.hex(), 79),
    "colons": lambda m: wrapped(m.hex(":"), 45),
    "short colons": lambda m: ":".join(f"{c:x}" for c in m) + "\n",
    "c array": lambda m: "char p[] = {\n%s};\n" % wrapped("".join(f"0x{c:02x}, " for c in m), 48),
    "escapes": lambda m: "b'" + "".join(f"\\x{c:02x}" for c in m) + "'\n",
    "wireshark": lambda m: rows(m, "{:04x}   {}  {}"),
    "wireshark frame": lambda m: rows(link(ip(udp(m))), "{:04x}   {}  {}"),
    "frame stream": lambda m: link(ip(udp(m))).hex() + "\n",
    "xxd": lambda m: rows(m, "{:08x}: {}  {}", 2, 39),
    "tcpdump": lambda m: "12:00:00.1 IP a.1 > b.161: F=apr U=\"ops\"\n"
                         + rows(ip(udp(m)), "\t0x{:04x}:  {}  {}", 2, 39),
    "quoted mail": lambda m: rows(m, "> {:04x}   {}  {}\r\n>\r").replace(" ", "\u00a0"),
    "colours": lambda m: rows(m, "\x1b[1;32m{:04x}\x1b[0m   {}  {}"),
    "after prose": lambda m: f"Received {len(m)} bytes:\n" + wrapped(m.hex(), 60),
    "od": lambda m: subprocess.check_output(["od", "-tx1"], input=m).decode(),
}


class TestHex:
    # The zeros are a run for od to fold, and the text column of the end looks like hex.
    PLAIN = wire.encode(OPS.but(priv=None), ENGINE, wire.pdu(wire.SET, [
        (wire.SYS_CONTACT, wire.octets(bytes(80) + b"ab" * 20))]))

    @pytest.mark.parametrize("shape", SHAPES)
    def test_shapes(self, shape):
        text = SHAPES[shape](MESSAGE) + SHAPES[shape](self.PLAIN) + SHAPES[shape](MESSAGE)
        all_ok("Hello,\nwhy do these 3 fail?\n\n" + text + "\nThanks", 3)

    @pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
    def test_encodings(self, encoding):
        all_ok(SHAPES["wireshark"](MESSAGE).replace("\n", "\r\n").encode(encoding))

    @pytest.mark.parametrize("shape", ["odd wrap", "wireshark", "xxd"])
    def test_a_missing_line_is_no_bad_mac(self, shape):
        lines = SHAPES[shape](self.PLAIN).splitlines(True)
        result = verify("".join(lines[:4] + lines[5:]) + SHAPES[shape](MESSAGE))
        assert result.verdicts == ["truncated", "ok"]

    def test_limits(self):
        result = verify(rows(MESSAGE * 2, "{:06x} {}   {}") + "*\n200000 00\n")
        assert result.verdicts == ["ok"] * 2 and "limit on reassembly: 1" in result.err
        result = verify(MESSAGE.hex() + "\n" + "0" * (2**20 + 1))
        assert (result.status, result.verdicts) == (2, ["ok"]) and "1 MiB" in result.err

    @pytest.mark.parametrize("transport", ["udp", "tcp"])
    def test_the_dump_of_snmpget(self, lab, transport):
        agent = lab.agent(laboratory.access(OPS), "stock", listen=["tcp:127.0.0.1:{port}"])
        dump = lab.get(OPS, f"{transport}:127.0.0.1:{agent.port}", "-d", ours=False).stderr
        logged = "".join("Dec 20 12:00:00 host snmpd[1234]: " + x for x in dump.splitlines(True))
        for text in dump, logged:
            result = verify(text)
            assert result.verdicts == ["unauthenticated"] * 2 + ["ok"] * 2
            assert result.rows[2]["dst"] == result.rows[3]["src"] == f"127.0.0.1:{agent.port}"
        assert "No problems found" in summary(dump).out
