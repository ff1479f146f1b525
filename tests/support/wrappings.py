"""An IP packet in each link layer, tag, tunnel and mirror: name -> (link type, function)."""
import struct

from frames import ETHERNET, ip, link, udp, with_checksum

MACS = bytes.fromhex("0045600000 11 6c4500560000")  # with octets that an IP header starts with
OUTER, OUTER6 = ("198.51.100.1", "198.51.100.2"), ("2001:db8:f::1", "2001:db8:f::2")
H = bytes.fromhex


def is_v6(packet):
    return packet[0] >> 4 == 6


def typed(packet):
    return link(packet)[12:]


def ethernet(packet):
    return MACS + typed(packet)


def ppp(packet):
    return H("0057" if is_v6(packet) else "0021") + packet


def snap(packet):
    return H("aaaa03000000") + typed(packet)


def wifi(packet):
    return H("88010000") + MACS + MACS[:6] + H("00000000") + snap(packet)


def outer(protocol, payload, ends=OUTER):
    return ethernet(with_checksum(ip((protocol, payload), *ends)))


def over_udp(port, payload, ends=OUTER):
    return outer(*udp(payload, (49999, port)), ends)


def vxlan(packet, port=4789, ends=OUTER):
    return over_udp(port, H("0800000000000100") + ethernet(packet), ends)


def nflog(packet):
    def attribute(kind, value):
        return struct.pack("<HH", 4 + len(value), kind) + value + bytes(-len(value) % 4)
    return (H("0a000001" if is_v6(packet) else "02000001") + attribute(10, b"ACCEPT snmp\0")
            + attribute(16, MACS + H("0800")) + attribute(9, packet) + attribute(11, bytes(4)))


def nested(packet, depth):
    for _ in range(depth):
        packet = ip((41 if is_v6(packet) else 4, packet), *OUTER)
    return packet


LINKS = {
    "ppp": (9, lambda p: H("ff03") + ppp(p)),
    "ppp compressed": (9, lambda p: ppp(p)[1:]),
    "ppp in hdlc": (50, lambda p: H("ff03") + ppp(p) + H("1234")),
    "pppoe link": (51, lambda p: H("11000001") + struct.pack(">H", len(p) + 2) + ppp(p)),
    "cisco hdlc": (104, lambda p: H("0f00") + typed(p)),
    "frame relay": (107, lambda p: H("0401038e" if is_v6(p) else "040103cc") + p),
    "802.11": (105, wifi),
    "radiotap": (127, lambda p: H("00000e000a000000100085090a00") + wifi(p) + H("01020304")),
    "prism": (119, lambda p: H("4400000090000000") + bytes(136) + wifi(p)),
    "ppi": (192, lambda p: H("0000080069000000") + wifi(p)),
    "pflog": (117, lambda p: H("3d020000") + b"em0".ljust(60, b"\0") + p),
    "enc": (109, lambda p: H("020000000000010000000c00") + p),
    "nflog": (239, nflog),
    "juniper": (178, lambda p: b"MGC\x81" + H("0006030101060101") + ethernet(p)),
    "juniper without layer 2": (178, lambda p: b"MGC\x83" + H("000002000000") + p),
    "pktap": (258, lambda p: H("9c00000001000000") + b"en0".ljust(148, b"\0") + ethernet(p)),
    "fddi": (10, lambda p: H("50") + MACS + snap(p)),
    "dsa": (284, lambda p: MACS + H("40080000") + typed(p)),
}

TUNNELS = {name: (ETHERNET, wrap) for name, wrap in {
    "802.3": lambda p: MACS + struct.pack(">H", len(p) + 8) + snap(p),
    "vlan 9200": lambda p: MACS + H("9200000581000006") + typed(p),
    "vn-tag": lambda p: MACS + H("892680010002") + typed(p),
    "trustsec": lambda p: MACS + H("8909010100010005") + typed(p),
    "fabricpath": lambda p: MACS + H("89030060") + ethernet(p),
    "mac in mac": lambda p: MACS + H("88a8000588e700000064") + ethernet(p),
    "macsec in clear": lambda p: MACS + H("88e5200000000001") + MACS[:8] + typed(p) + bytes(16),
    "arista time stamp": lambda p: MACS + H("d28b00010010") + bytes(8) + typed(p),
    "trill": lambda p: MACS + H("22f3003f00010002") + ethernet(p),
    "nsh": lambda p: MACS + H("894f0fc601030000ff01") + bytes(16) + ethernet(p),
    "long trailer": lambda p: ethernet(p) + bytes(range(200)),
    "mpls": lambda p: MACS + H("88470001004000016140") + p,
    "pseudowire": lambda p: MACS + H("88470001014000000000") + ethernet(p),
    "pppoe": lambda p: MACS + H("886411000001") + struct.pack(">H", len(p) + 2) + ppp(p),
    "ip in ip": lambda p: ethernet(nested(p, 1)),
    "ip in ipv6": lambda p: outer(41 if is_v6(p) else 4, p, OUTER6),
    "eight deep": lambda p: ethernet(nested(p, 8)),
    "gre": lambda p: outer(47, H("0000") + typed(p)),
    "gre with all fields": lambda p: outer(47, H("b000") + typed(p)[:2] + bytes(12) + p, OUTER6),
    "nvgre": lambda p: outer(47, H("2000655800000100") + ethernet(p)),
    "erspan 1": lambda p: outer(47, H("000088be") + ethernet(p)),
    "erspan 2": lambda p: outer(47, H("100088be000000011001000100000000") + ethernet(p) + bytes(4)),
    "erspan 3": lambda p: outer(47, H("100022eb0000000120010001") + bytes(16) + ethernet(p)),
    "etherip": lambda p: outer(97, H("3000") + ethernet(p)),
    "l2tpv3": lambda p: outer(115, bytes(8) + ethernet(p)),
    "esp without a cipher": lambda p: outer(50, H("0000010000000001") + p + bytes(16)),
    "srv6": lambda p: outer(43, bytes([41 if is_v6(p) else 4, 2, 4]) + bytes(21) + p, OUTER6),
    "vxlan": vxlan,
    "vxlan on any port": lambda p: vxlan(p, 10800, OUTER6),
    "vxlan in erspan": lambda p: outer(47, H("000088be") + vxlan(p)),
    "geneve": lambda p: over_udp(6081, H("3f00655800000100") + bytes(252) + ethernet(p)),
    "tzsp": lambda p: over_udp(37008, H("010000010a01c001") + ethernet(p)),
    "gtp-u": lambda p: over_udp(2152, H("30ff") + struct.pack(">HI", len(p), 1) + p),
    "l2tp": lambda p: over_udp(1701, H("000200010001ff03") + ppp(p)),
    "capwap": lambda p: over_udp(5247, H("0010430000000000") + wifi(p)),
    "teredo": lambda p: over_udp(3544, p),
}.items()}
