"""`usmkit verify` finds IP inside any link or tunnel, and owns up to what it could not read."""
import random
import struct

import pytest

import frames
import wire
from frames import (AGENT, AGENT6, MANAGER, MANAGER6, SYN, VERDICTS, ends_of, fragments, ip, link,
                    packets, pcap, request, summary, tcp, udp, verify, with_checksum)
from wrappings import LINKS, MACS, OUTER, TUNNELS, ethernet, nested, outer, over_udp, snap, vxlan

WRAPPINGS = {**LINKS, **TUNNELS}
V4, V6 = (MANAGER, AGENT), (MANAGER6, AGENT6)
MESSAGE = request()
PACKET = ip(udp(MESSAGE))


def over_ethernet(*all_frames, **options):
    return pcap(all_frames, frames.ETHERNET, **options)


@pytest.mark.parametrize("name", WRAPPINGS)
def test_the_inner_messages_and_addresses(name):
    kind, wrap = WRAPPINGS[name]
    inner = packets() + list(map(with_checksum, packets())) + packets(ends=V6)
    result = verify(pcap(map(wrap, inner), kind))
    assert (result.status, result.verdicts, result.err) == (1, VERDICTS * 3, "")
    assert result.ends == ends_of() * 2 + ends_of(ends=V6)
    assert result.frames == list(range(1, 13))


@pytest.mark.parametrize("name", WRAPPINGS)
def test_inner_fragments_and_streams(name):
    kind, wrap = WRAPPINGS[name]
    big = request(size=1000)
    inner = []
    for src, dst in V4, V6:
        inner += fragments(udp(big), 400, src=src, dst=dst)[::-1]
        inner += [ip(segment, src, dst)
                  for segment in (tcp(b"", 0, SYN), tcp(big[500:], 501), tcp(big[:500], 1))]
    result = verify(pcap(map(wrap, inner), kind))
    assert (result.status, result.verdicts, result.frames) == (0, ["ok"] * 4, [3, 6, 9, 12])


def test_fragments_of_a_tunnel_that_carries_fragments():
    pieces = [piece for number, inner in enumerate(fragments(udp(request(size=3000)), 1480))
              for piece in fragments((47, b"\0\0\x08\0" + inner), 800, 7 + number)]
    assert verify(pcap(pieces)).verdicts == ["ok"]


def test_several_packets_in_a_frame():
    joined = b"".join(MACS + struct.pack(">H", len(p) + 8) + snap(p) + bytes(2) for p in packets())
    result = verify(pcap([bytes(26) + joined], 105))
    assert (result.verdicts, result.frames) == (VERDICTS, [1] * 4)


def test_messages_without_ip():
    result = verify(pcap([b"\0\x0c\0\4snmp\0\0\0\0" + m for m, _ in frames.EXCHANGE], 252))
    assert (result.verdicts, result.ends) == (VERDICTS, [[None, None]] * 4)


def test_a_mirror_that_cuts():
    result = verify(over_ethernet(outer(47, b"\0\0\x88\xbe" + ethernet(PACKET)[:128])))
    assert (result.status, result.verdicts) == (1, ["truncated"]) and "mirror" in result.hint


@pytest.mark.parametrize("name", ["vxlan", "erspan 2", "mpls", "ip in ipv6"])
def test_no_snap_length_passes(name):
    frame = TUNNELS[name][1](PACKET)
    for length in range(1, len(frame) - len(MESSAGE) + 16, 5):
        result = verify(over_ethernet(frame, snap=length))
        assert result.status == 1 and "snap length" in result.out + result.err, length


HIDDEN = {
    "too deep": ethernet(nested(PACKET, 9)),
    "far too deep": ethernet(nested(PACKET, 2000)),
    "too far in": over_udp(4789, bytes(600) + PACKET),
    "behind a proxy's header": over_udp(161, b"PROXY " + MESSAGE),
    "in an unknown protocol": outer(253, MESSAGE),
    "under an unknown type": MACS + b"\x88\xb5" + MESSAGE,
    "in a trailer": ethernet(ip(udp(b"hello"))) + MESSAGE,
    "behind a datagram": ethernet(ip((17, udp(b"hello")[1] + MESSAGE))),
    "behind a v2c message": over_udp(161, wire.tlv(0x30, b"\2\1\1\4\0" + wire.pdu()) + MESSAGE),
    "with a damaged start": over_udp(161, b"\x31" + MESSAGE[1:]),
    "under a damaged header": MACS + b"\x08\x00\x41" + PACKET[1:],
    "in a ping": outer(1, b"\x08" + bytes(7) + MESSAGE),
    "in a reset": ethernet(ip(tcp(MESSAGE, 1, 4))),
    "in a later fragment": ethernet(ip((47, bytes(8) + PACKET), *OUTER, (1, 1480, False))),
    "in sflow": over_udp(6343, bytes(60) + ethernet(PACKET)[:128] + bytes(200)),
}


@pytest.mark.parametrize("name", HIDDEN)
def test_what_is_skipped_is_named_and_fails(name):
    traffic = over_ethernet(link(PACKET), HIDDEN[name])
    for result in verify(traffic), summary(traffic):
        assert result.status == 1 and "No problems" not in result.out
        assert result.err.count("frame 2 looks like SNMPv3") == 1


def test_a_segment_from_before_the_first_that_was_seen():
    result = verify(pcap([ip(tcp(MESSAGE, 1 + len(MESSAGE))), ip(tcp(MESSAGE, 1))]))
    assert (result.status, result.verdicts) == (1, ["ok"]) and "frame 2 looks like" in result.err


def test_only_ten_places_are_named():
    result = summary(over_ethernet(*[HIDDEN["in a ping"]] * 25))
    assert result.status == 1 and result.err.count("\n") == 11 and "skipped: 15\n" in result.err


def test_other_traffic_raises_no_alarm():
    noise = random.Random(1)
    others = [make(noise.randbytes(noise.randrange(1400))) for _ in range(1500) for make in (
        lambda data: over_udp(443, data), lambda data: outer(50, data),
        lambda data: MACS + b"\x88\xe5" + data, lambda data: vxlan(ip(udp(data, (53, 53)))))]
    others += [vxlan(ip((1, bytes([kind, 0]) + bytes(6) + PACKET))) for kind in (5, 11)]
    result = summary(over_ethernet(*others, link(PACKET)))
    assert (result.status, result.err) == (0, "") and "6002 other packets" in result.out
    assert result.out.startswith("1 SNMPv3 message ") and "No problems found" in result.out


def test_an_encrypted_link_is_not_called_empty():
    result = summary(pcap([b"\x88\x41" + random.Random(1).randbytes(200)], 105))
    assert (result.status, result.out) == (2, "") and "link type 802.11" in result.err
