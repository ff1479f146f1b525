"""`usmkit key`."""
import pytest

import stock
import wire
from frames import ENGINE, OPS, usmkit
from lab import USMKIT
from terminal import at_terminal

BOTH = f"{OPS.auth_pass}\n{OPS.priv_pass}\n"


def key(*args, stdin=BOTH):
    result = usmkit("key", *args, stdin=stdin)
    assert (result.status, result.err) == (0, "")
    return result.out


@pytest.mark.parametrize("auth, master, localized", [
    ("MD5", "9faf3283884e92834ebc9847d8edd963", "526f5eed9fcce26f8964c2930787d82b"),
    ("sha", "9fb5cc0381497b3793528939ff788d5d79145211",
     "6695febc9288e36282235fc7151f128497b38f3f")])
def test_rfc_3414_appendix_a3(auth, master, localized):
    for text in "maplesyrup", "maplesyrup\r\n\r\n".encode("utf-16"):
        assert key("-a", auth, stdin=text) == f"0x{master}\n"
    assert key("-a", auth, "-e", "00" * 11 + "02", stdin="maplesyrup\n") == f"0x{localized}\n"


@pytest.mark.parametrize("priv", wire.PRIV)
def test_localized_privacy_keys(priv):
    user = OPS.but(priv=priv)
    assert key("-aSHA", "-x", priv, "-e", ENGINE.hex()).split() == [
        "0x" + user.auth_key(ENGINE).hex(), "0x" + user.priv_key(ENGINE).hex()]


def test_one_passphrase_serves_both_and_keeps_its_spaces():
    assert key("-aSHA", "-xAES", stdin="two  wörds\n").split() == [
        "0x" + wire.master_key("SHA", "two  wörds").hex()] * 2


@pytest.mark.parametrize("passphrase, words", [
    (b"SECRET-12 ", "trailing space"), (b"SECRET-12\t", "trailing space"),
    (b" SECRET-12", "leading space"), ("SECRET-ä1".encode("cp1252"), "not UTF-8"),
    ("SECRET-À£".encode("cp1252"), "not UTF-8"), ("“SECRET-12”".encode(), "typographic"),
    (b'"SECRET-12"', "is in quotes"), (b"'SECRET-12'", "is in quotes")])
def test_what_is_easy_to_overlook_is_used_with_a_warning(passphrase, words):
    for use, lines in [("authentication", [passphrase, b"plain one"]),
                       ("privacy", [b"plain one", passphrase])]:
        result = usmkit("key", "-aSHA", "-xAES", stdin=b"\r\n".join(lines))
        assert result.out.split() == ["0x" + wire.master_key("SHA", p).hex() for p in lines]
        assert result.status == 0 and result.err.count("warning") == 1
        assert use in result.err and words in result.err and "SECRET" not in result.err


@pytest.mark.parametrize("separator", ":- ")
def test_an_engine_id_with_separators(separator):
    assert key("-aSHA", "-e", ENGINE.hex(separator).upper(), stdin=OPS.auth_pass).split() == [
        "0x" + OPS.auth_key(ENGINE).hex()]


@pytest.mark.parametrize("engine", [[], ["-e", ENGINE.hex()]], ids=["master", "localized"])
def test_the_line_works_in_stock_snmpd(lab, engine):
    users = [wire.User(f"{auth}+{priv}", auth, priv=priv) for auth in wire.AUTH
             for priv in wire.PRIV if priv != "3DES"] + [OPS.but(name='odd "name"')]
    users = list(filter(stock.knows, users))
    lines = [key("-u", u.name, "-a", u.auth, "-x", u.priv, *engine).rstrip() for u in users]
    assert not any("passphrase" in line for line in lines)
    agent = lab.agent(lines + [f"rouser '{u.name}' priv" for u in users], "stock", engine=ENGINE)
    assert [u.name for u in users if agent.outcome_for(u) != "response"] == []


def test_triple_des_gets_a_line_that_the_module_reads(lab):
    user = OPS.but(priv="3DES")
    line = key("-u", user.name, "-a", user.auth, "-x", user.priv).rstrip()
    assert lab.agent([line, f"rouser {user.name} priv"]).outcome_for(user) == "response"


@pytest.mark.parametrize("args, stdin, words", [
    ([], BOTH, "-a is needed"), (["-aSHA", "SECRET-SECRET"], "", "never taken"),
    (["-aSHA", "-ASECRET-SECRET"], "", "never taken"), (["-aSHA"], "", "no passphrase"),
    (["-aSHA"], "SECRET\n", "at least 8"), (["-aSHA"], "SECRET" * 200, "at most 1023"),
    (["-aSHA"], BOTH, "is -x missing"), (["-aSHA"], "SECRET-SECRET\0x", "not text"),
    (["-aSECRET"], BOTH, "unknown authentication"), (["-aSHA", "-e", "xyz"], BOTH, "engine ID"),
    (["-aSHA", "-u", "a\nrwuser a"], BOTH, "control characters"), (["-q"], "", "unknown option"),
], ids=range(12))
def test_refusals(args, stdin, words):
    result = usmkit("key", *args, stdin=stdin)
    assert (result.status, result.out) == (2, "")
    assert words in result.err and "SECRET" not in result.err


@pytest.mark.parametrize("again, status", [("maplesyrup", 0), ("maplesirup", 2)])
def test_the_prompt_does_not_echo(again, status):
    with at_terminal(USMKIT, "key", "-aMD5") as terminal:
        terminal.answer("passphrase: ", "maplesyrup")
        terminal.answer("Verifying", again)
        assert terminal.status() == status
        assert ("not confirmed" if status else "0x9faf3283884e") in terminal.shown
        assert "maple" not in terminal.shown and terminal.echoes()
