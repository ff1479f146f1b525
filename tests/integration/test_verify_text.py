"""`usmkit verify` reads the dumps and logs of devices, libraries and tools."""
import base64
import json
import random
import sys

import pytest

import frames
import wire
from frames import (AGENT6, EXCHANGE, MANAGER6, OPS, VERDICTS, ends_of, fragments, ip, link,
                    packets, pcap, request, summary, tcp, tool, udp, verify)
from lab import LOCATION, access, installed
from texts import MESSAGES, PACKETS, STAMP, rows, wrapped

OCTETS = [message for message, _ in EXCHANGE]
CAPTURE = pcap(enumerate((link(frames.with_checksum(p)) for p in packets()), 1700000000),
               frames.ETHERNET)


def is_exchange(text, ends=None):
    result = verify(text)
    assert (result.status, result.verdicts, result.err) == (1, VERDICTS, "")
    assert result.frames == [1, 2, 3, 4]
    assert ends is None or result.ends == ends
    return result


def varied(count=40):
    """Every length modulo a row, and plain text that looks like hex, offsets and escapes."""
    noise = random.Random(1)
    pieces = b"ab ,0010 ,12,\\x30,',\",  ,|,\xa0,--,0: ,\n".split(b",")
    values = [b"".join(noise.choices(pieces, k=99))[:40 + size] for size in range(count)]
    bodies = [wire.pdu(wire.SET, [(wire.SYS_CONTACT, wire.octets(value))], 1) for value in values]
    return [wire.encode(OPS.but(priv=None), frames.ENGINE, body, msg_id=1) for body in bodies]


VARIED = varied()


@pytest.mark.parametrize("name", MESSAGES)
def test_messages(name):
    form = MESSAGES[name]
    is_exchange("Hello,\nwhy do 1 of these 4 fail?\n" + "".join(map(form, OCTETS)) + "Thanks\n")
    is_exchange("".join(m.hex() + "\n" for m in OCTETS[:3]) + form(OCTETS[3]))
    result = verify("".join(map(form, VARIED)))
    assert (result.verdicts, result.err) == (["ok"] * len(VARIED), "")


@pytest.mark.parametrize("name", PACKETS)
def test_packets(name):
    for ends in (frames.MANAGER, frames.AGENT), (MANAGER6, AGENT6):
        is_exchange("".join(map(PACKETS[name], packets(ends=ends))), ends_of(ends=ends))
    result = verify("".join(PACKETS[name](ip(udp(message))) for message in VARIED))
    assert (result.verdicts, result.err) == (["ok"] * len(VARIED), "")


@pytest.mark.parametrize("name", [*MESSAGES, *PACKETS])
def test_a_cut_message_is_neither_lost_nor_blamed_on_the_keys(name):
    def form(message, cut=0):
        octets = message if name in MESSAGES else ip(udp(message))
        return {**MESSAGES, **PACKETS}[name](octets[:len(octets) - cut])
    result = verify(form(OCTETS[1]) + form(OCTETS[2], 70) + form(OCTETS[1]))
    assert (result.status, result.verdicts) == (1, ["ok", "truncated", "ok"])


@pytest.mark.parametrize("text, line", [
    (OCTETS[1][3:].hex() + "\n", 2), (f"rx {list(OCTETS[1][5:])} ok\n", 2),
    ("...\n" + rows(OCTETS[1], "{:04x}  {}  {}").split("\n", 1)[1], 3)], ids=range(3))
def test_a_message_without_its_start_is_named(text, line):
    result = summary(OCTETS[1].hex() + "\n" + text)
    assert result.status == 1 and "No problems" not in result.out
    assert f"line {line} looks like SNMPv3" in result.err


def test_forms_may_be_mixed():
    forms = [*MESSAGES.values(), *(lambda m, f=f: f(ip(udp(m))) for f in PACKETS.values())]
    noise = random.Random(1)
    result = verify("".join(form(noise.choice(VARIED)) + "and then\n"
                            for form in noise.choices(forms, k=1000)))
    assert (result.verdicts, result.err) == (["ok"] * 1000, "")


def test_the_next_frame_does_not_fill_in_for_a_missing_line():
    lines = PACKETS["stream wrapped"](packets()[2]).splitlines(True)
    for lost in range(4, len(lines)):
        result = verify("".join(lines[:lost] + lines[lost + 1:] + lines))
        assert result.verdicts == ["truncated", "ok"]


def test_a_key_on_the_next_line_does_not_complete_a_cut_message():
    result = verify(f"rx: {OCTETS[1][:-9].hex()}\nlength: 58\nhash: {'ab' * 20}\n{OCTETS[1].hex()}")
    assert (result.verdicts, result.frames) == (["truncated", "ok"], [1, 2])


def test_a_message_after_a_record_is_not_taken_for_its_echo():
    good, bad = (request(OPS.but(priv=None, auth_pass=text)) for text in (OPS.auth_pass, "x" * 8))
    text = f"Frame 7: {link(ip(udp(good))).hex()}\n{good.hex()}\n{bad.hex()}"
    assert verify(text).verdicts == ["ok", "wrong-digest"]


def test_prose_and_other_numbers_raise_no_alarm():
    noise = random.Random(1)
    lines = [STAMP + form(noise.randbytes(40)) for form in MESSAGES.values() for _ in range(5)]
    result = summary("".join(lines) + OCTETS[1].hex() + "\n" + json.__doc__ + random.__doc__)
    assert (result.status, result.err) == (0, "") and result.out.startswith("1 SNMPv3 message ")


@pytest.mark.parametrize("words, ends", [
    ("Sending message to 192.0.2.2/161 with length 58: ", [None, "192.0.2.2:161"]),
    ("Received message from 2001:db8:0:0:0:0:0:2/161: ", ["[2001:db8::2]:161", None]),
    ("transportAddress ('192.0.2.1', 5) -> ('192.0.2.2', 6) (9 octets)\n",
     ["192.0.2.1:5", "192.0.2.2:6"]),
    ("IP 192.0.2.1.5 > 192.0.2.2.6: ", ["192.0.2.1:5", "192.0.2.2:6"]),
    ("from [fe80::1%eth0]:5 to [::1]:6 ", ["[fe80::1]:5", "[::1]:6"]),
    ("listening on 192.0.2.1:5\n", [None, None]), ("from 192.0.2.1:5\nlater\n", [None, None])])
def test_addresses_in_the_words_before(words, ends):
    assert verify(words + OCTETS[1].hex(":") + "\n" + OCTETS[1].hex()).ends == [ends, [None, None]]


@pytest.mark.parametrize("command", [
    "xxd", "xxd -p", "xxd -i", "xxd -g1 -c 32 -u", "xxd -g4 -o 4096", "hexdump",
    "hexdump -C", "hexdump -x", "od -x", "od -Ax -tx1z", "od -Ad -tx1", "od -An -tx1",
    "od -An -tu1", "od -An -td1", "od -tu1", "base64", "base64 -w0"])
def test_dumpers(need, command):
    need(installed("xxd") and installed("hexdump"), "xxd and bsdextrautils")
    is_exchange(b"\n".join(tool(*command.split(), stdin=message) for message in OCTETS))
    is_exchange(tool(*command.split(), stdin=b"".join(OCTETS)))


@pytest.mark.parametrize("form", [lambda data: rows(data, "{:08x}: {}  {}", 2, 39),
                                  lambda data: base64.encodebytes(data).decode()], ids=range(2))
def test_a_whole_capture_as_text(form):
    is_exchange(form(CAPTURE), ends_of())
    assert verify(form(pcap(packets() * 1000))).verdicts == VERDICTS * 1000


def test_message_octets():
    is_exchange(b"".join(OCTETS))
    is_exchange(b"\r\n".join(OCTETS))
    assert verify(b"".join(OCTETS) * 1000).verdicts == VERDICTS * 1000
    assert verify(b"".join(OCTETS)[:-9]).verdicts == VERDICTS[:3] + ["truncated"]
    assert verify(link(packets()[1])).ends == ends_of()[:1]


def test_an_overlong_line_is_named():
    for start, line in ("", 1), (OCTETS[1].hex() + "\n", 2):
        result = verify(start + "0" * (2**20 + 1))
        assert result.status == 2 and f"line {line} on: the line is longer than 1 MiB" in result.err
    assert verify(OCTETS[1].hex().rjust(2**20, "0")).verdicts == ["ok"]


def test_wiresharks_own_window_of_a_followed_stream():
    offsets, text = {True: 0, False: 0}, ""
    for message, is_out in EXCHANGE + [(m, n % 3 > 0) for n, m in enumerate(VARIED)]:
        text += rows(message, "    " * (not is_out) + "{:08X}  {}  {}", origin=offsets[is_out])
        offsets[is_out] += len(message)
    assert verify(text).verdicts == VERDICTS + ["ok"] * len(VARIED)


class TestTshark:
    @pytest.fixture(autouse=True)
    def needs(self, need):
        need(installed("tshark"), "tshark")

    @pytest.mark.parametrize("options, has_ends", [
        ("-qz follow,udp,hex,0", True), ("-qz follow,udp,raw,0", True), ("-x", True),
        ("-qz follow,udp,yaml,0", False), ("-Vx", True), ("-Tjson", True), ("-Tjson -x", True),
        ("-Tjsonraw", True), ("-Tek", True), ("-Tek -x", True), ("-Tpdml", True),
        ("-Tfields -eframe.number -eframe.time -eip.src -eudp.payload -eudp.length", False)])
    def test_outputs(self, options, has_ends):
        # Its dissector for SNMP would make a stream of its own of the first message.
        options += " --disable-protocol snmp" * ("follow" in options)
        is_exchange(tool("tshark", "-nr-", *options.split(), stdin=CAPTURE),
                    ends_of() if has_ends else None)

    @pytest.mark.parametrize("options", ["-x", "-Tjson -x", "-Tjsonraw", "-Tek -x", "-Vx"])
    @pytest.mark.parametrize("ends", [{}, {"src": MANAGER6, "dst": AGENT6}], ids=["IPv4", "IPv6"])
    def test_what_it_reassembles_counts_once(self, options, ends):
        big = request(size=1000)
        odd_port = ip(udp(OCTETS[1], (5000, 5001)), **ends)
        traffic = [*fragments(udp(big), 800, **ends), ip(tcp(big[:500], 1), **ends),
                   ip(tcp(big[500:], 501), **ends), odd_port, odd_port]
        text = tool("tshark", "-nr-", *options.split(), stdin=pcap(map(link, traffic), 1))
        result = verify(text)
        assert (result.status, result.verdicts, result.frames) == (0, ["ok"] * 4, [2, 4, 5, 6])

    def test_its_frame_numbers_and_times_are_kept(self):
        text = tool("tshark", "-nr-", "-Tjson", "-x", "-Yframe.number>2", stdin=CAPTURE)
        assert [(r["frame"], r["time"]) for r in verify(text).rows] == [(3, 1700000002),
                                                                        (4, 1700000003)]


@pytest.mark.parametrize("options", ["-x", "-XX", "-vvX"])
def test_tcpdump(need, options):
    need(installed("tcpdump"), "tcpdump")
    is_exchange(tool("tcpdump", "-nr-", options, stdin=CAPTURE), ends_of())


PYSNMP = """
import importlib.machinery, importlib.util, sys  # pysnmp 4 uses the first two unimported
from pysnmp import debug
from pysnmp.hlapi import *
debug.octs2ints = list  # Debian 13's package has lost it
debug.setLogger(debug.Debug("io"))
user = UsmUserData("ops", *sys.argv[2:], usmHMACSHAAuthProtocol, usmAesCfb128Protocol)
print(next(getCmd(SnmpEngine(), user, UdpTransportTarget(("127.0.0.1", int(sys.argv[1])), 30),
                  ContextData(), ObjectType(ObjectIdentity("1.3.6.1.2.1.1.6.0"))))[3][0])
"""
PERL = """
use Net::SNMP;
my $session = Net::SNMP->session(-hostname => "127.0.0.1", -port => $ARGV[0], -version => 3,
    -username => "ops", -authprotocol => "sha", -authpassword => $ARGV[1], -privprotocol => "aes",
    -privpassword => $ARGV[2], -debug => 0x02, -timeout => 30);
print values %{$session->get_request("1.3.6.1.2.1.1.6.0")};
"""


@pytest.mark.parametrize("package, command", [
    ("python3-pysnmp4", [sys.executable, "-c", PYSNMP]),
    ("libnet-snmp-perl", ["perl", "-e", PERL])], ids=["pysnmp", "perl"])
def test_the_logs_of_libraries(need, lab, package, command):
    need(installed("dpkg") and b"installed" in tool("sh", "-c", f"dpkg -s {package}; :"), package)
    agent = lab.agent(access(OPS), "stock")
    log = tool("sh", "-c", '"$@" 2>&1', "-", *command, str(agent.port), OPS.auth_pass,
               OPS.priv_pass)
    result = verify(log)
    assert LOCATION.encode() in log and (result.status, result.err) == (0, "")
    assert result.verdicts[:2] == ["unauthenticated"] * 2 and result.verdicts[-2:] == ["ok"] * 2


def test_snmpget_with_all_its_debugging(lab):
    agent = lab.agent(access(OPS), "stock")
    log = lab.get(OPS, f"127.0.0.1:{agent.port}", "-d", "-Ddump,usm,sess", ours=False).stderr
    result = verify(log)
    assert (result.status, result.verdicts) == (0, ["unauthenticated"] * 2 + ["ok"] * 2)


def test_wrapped_messages_may_run_on():
    is_exchange(wrapped(b"".join(OCTETS).hex(), 77))
