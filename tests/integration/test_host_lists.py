"""Lists of hosts. Most go to list_hosts, which has probe's reader but sends nothing."""
import json
import subprocess

import pytest

import wire
from devices import Network, fleet_command, pick, write
from host_lists import A, AB, B, C, READ, REFUSED, TABLES, V6, document
from lab import BUILD, PATIENCE

OPS = wire.User("ops", "SHA", priv="AES")


def read(text, *column, path="-"):
    done = subprocess.run([BUILD / "tests/unit/fleet/list_hosts", path, *column],
                          input=text.encode() if isinstance(text, str) else text,
                          capture_output=True, timeout=4 * PATIENCE)
    assert b"S3cret" not in done.stdout + done.stderr
    assert done.returncode == (0 if done.stdout else 2), done.stderr
    return done.stdout.decode().splitlines(), done.stderr.decode()


@pytest.mark.parametrize("name", READ)
def test_each_host_has_its_address_and_port(name):
    text, hosts = READ[name]
    assert read(text)[0] == hosts
    assert read(text.replace("\n", "\r\n").encode("utf-16"))[0] == hosts
    assert read(text.rstrip("\n").encode("utf-8-sig"))[0] == hosts


@pytest.mark.parametrize("name", ["netbox devices", "librenms api", "ansible", "oxidized"])
def test_pasted_with_a_remark(name):
    text, hosts = READ[name]
    assert read(f"# from the wiki\n```text\n{text}\n```\n")[0] == hosts


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_says_what_to_do(name):
    text, words = REFUSED[name]
    hosts, said = read(text)
    assert not hosts and words in said and said.count("\n") == 1


@pytest.mark.parametrize("name", [name for name in TABLES if name != "psql one column"])
def test_the_column_is_named(name):
    assert "the hosts are taken from column " in read(TABLES[name][0])[1]


@pytest.mark.parametrize("text, words", [
    (READ["netbox devices"][0], 'taken from column 10 ("IP Address")'),
    (READ["out of band"][0], 'warning: other addresses are passed over, in column 2 ("OOB IP")'),
    (READ["netbox without an address"][0], 'or where that has no address, column 1 ("Name")'),
    (READ["netmiko"][0], ":2: warning: a port does not look like SNMP's, so 161 is asked"),
    (READ["networks"][0], ":2: warning: a network, a range or a mistyped address is not taken"),
    (READ["solarwinds report"][0], ":4: warning: the lines above this header are skipped"),
    (READ["a guessed header"][0], ":1: warning: this line is taken as a header"),
    (READ["nmap -oG"][0], ":5: warning: hosts that nmap found down are passed over (1)"),
    (READ["ansible through yq"][0], "warning: an address that is not listed as a device's"),
    (READ["rancid with a remark"][0], ":1: warning: an address that is not listed as a device's"),
    (READ["an address that devices share"][0], 'passed over, in column 2 ("polled_by")'),
    (READ["on one line"][0], ":1: warning: a line has several addresses, and each is taken"),
    (f"{A} sw1 {C}\n{B} sw2\n", ":1: warning: only the first address of a line is taken"),
    (f'ip\n"{A}, {C}"\n', ":2: warning: other addresses are passed over, in column 1"),
    (f"Name,Prefix\nsw1,{A}0000/24\n", ":2: warning: a network"),
    (f"{A}/24\n", ":1: warning: an address with a prefix length is taken as that one host"),
    (f"{A},40001\n", ":1: warning: the numbers in column 2 are not taken as ports"),
    (f"ntp: {C} # x\nx y\n\nhost = {A}\n", ":1: warning: an address that is not listed"),
    (f'host = {A}\nntp = "{B}", "{C}"\nx = "y"; {C}\n', 'in column "ntp", column "x"'),
    (document({"next": "https://nb/?offset=50", "results": [{"ip": A}]}), "one page of a reply"),
])
def test_nothing_is_passed_over_in_silence(text, words):
    hosts, said = read(text)
    assert hosts and words in said


def test_a_plain_list_draws_no_word():
    assert read(READ["plain"][0])[1] == ""


@pytest.mark.parametrize("text, column, hosts", [
    (REFUSED["meraki"][0], "LAN IP", AB), (REFUSED["meraki"][0], "lan_ip", AB),
    (REFUSED["meraki"][0], "5", AB), (REFUSED["meraki"][0], "Name", ["sw1", "sw2"]),
    (REFUSED["two addresses"][0], "IP 2", [B, "(line 3)"]),
    (REFUSED["two without a header"][0], "2", AB),
    (READ["oxidized"][0], "1", ["sw1", "sw2", C]),
    (READ["netbox api"][0], "oob_ip.address", ["198.51.100.1"] * 3),
    (READ["icinga api"][0], "address", AB),
    (READ["our own"][0], "address", [f"{A}:1161", f"{B}:161", f"{B}:161"]),
    (READ["ansible without groups"][0], "inventory_hostname", ["sw1:1161", "sw2"]),
    ("Gerät,Ort\nsw1,Oslo\n", "Gerät", ["sw1"])])
def test_column(text, column, hosts):
    assert read(text, column)[0] == hosts


@pytest.mark.parametrize("column, words", [
    ("Nope", "fits no column"), ("0", "from 1 to 3"), ("4", "from 1 to 3"), ("", "fits no column"),
    ("ip", "more than one")])
def test_a_column_that_is_not_there(column, words):
    hosts, said = read(f"name,ip,IP\nsw1,{A},{B}\n", column)
    assert not hosts and words in said


@pytest.mark.parametrize("cell, host", [
    (f"{A}/24", A), (f"{A}/255.255.255.0", A), ("192.0.2.4/31", "192.0.2.4"), (f"{V6}/64", V6),
    ("192.0.2.0/32", "192.0.2.0"), (f"{A} (old)", A), (f"{A}:22", A),
    (f"udp:{A}:22", f"udp:{A}:22"),
    *((cell, "(line 2)") for cell in [
        "192.0.2.0/24", "192.0.2.255/24", "192.0.2.4/30", "2001:db8::/64", f"{A}/33", f"{A}-9",
        f"{A} - {C}", "192.0.2.*", "192.000.002.005", "0.0.0.0", "255.255.255.0", "NULL", "DHCP",
        "not assigned"])])
def test_a_cell(cell, host):
    assert read(f"site,ip\nOslo,{cell}\nOslo,{B}\n")[0] == [host, B]


def test_a_heading_stays_text():
    said = read(b"name,ip \x1b[2J\xff\nsw1," + A.encode())[1]
    assert "column 2" in said and said.isascii() and "\x1b" not in said


def test_limits(tmp_path):
    assert read("name," * 2000 + "x\n" + "," * 2000 + A, "1024")[0] == [A]
    assert read(json.dumps([{"ip": A, "notes": "x" * 2000000}]))[0] == [A]
    assert "more than 1,000,000 hosts" in read("a\n" * 1000001)[1]
    assert "smaller than 256 MiB" in read("", path="/dev/zero")[1]
    assert "No such file" in read("", path=tmp_path / "none")[1]


@pytest.fixture
def network():
    with Network() as made:
        yield made


def probe(lab, text, *words):
    """Only for lists of the test's own devices."""
    result = fleet_command(lab, "probe", OPS.flags(), "--json", *words, "--hosts", write(lab, text))
    rows = map(json.loads, result.stdout.splitlines())
    return [pick(row, "host", "verdict") for row in rows], result


@pytest.mark.parametrize("text", [
    "{a}\n{b}", "\ufeff{a}\r\n\r\n# remark\r\n  {b}  # the core\r\n", "{a} core\r{b}\tedge\r",
    "host\n{a}\n{b}\n", '"Name","IP Address","Notes"\n"x, y","{a}","two\nlines"\nz,{b},\n,,\n',
    "sep=;\nDevice Name;Site;Management IP\nx;1,5;{a}\ny;;{b}\n", "id\thost\n\t{a}\n2\t{b}\n",
    "sw1,{a},rack 1\nsw2,{b},rack 2\n", "ip,port\n127.0.0.1,{a_port}\n{b},1\n",
    "hostname,ip\n{a},\nx,{b}\n", "name,ip\nx,{a}\nname,ip\ny,\u00a0{b}\u00a0\n",
])
def test_probe_asks_the_hosts(lab, network, text):
    a, b = network.device(OPS), network.device(OPS)
    text = text.format(a=a.address, b=b.address, a_port=a.port).encode()
    assert read(text)[0] == [a.address, b.address]
    rows, result = probe(lab, text)
    assert rows == [(a.address, "ok"), (b.address, "ok")]
    assert probe(lab, result.stdout.encode())[0] == rows


def test_a_bad_line_spoils_only_itself_and_is_never_shown(lab, network):
    a, b = network.device(OPS), network.device(OPS, host="::1")
    bad = [b"127.0.0.0/30", b"0177.0.0.1", b"\x1b[2J\xff", b"S3cret word", b"", b' "#"']
    text = b"".join(b"site," + line + b"\n" for line in [b"ip", *bad, b.address.encode()])
    rows = probe(lab, text, a.address)[0]
    assert rows == [(a.address, "ok"), *((f"(line {n})", "bad-host") for n in range(2, 8)),
                    (b.address, "ok")]
    result = fleet_command(lab, "probe", OPS.flags(), "--hosts", write(lab, text))
    shown = result.stdout + result.stderr
    assert shown.isascii() and "\x1b" not in shown and "S3cret" not in shown and "(line 7)" in shown
