"""Credentials that are typed or piped, and output that fits the terminal."""
import pytest

import wire
from frames import OPS, capture, request, summary, usmkit, verify
from lab import USMKIT
from terminal import at_terminal


@pytest.fixture
def saved(tmp_path):
    def save(*messages):
        (tmp_path / "polls.pcap").write_bytes(capture(*messages))
        return str(tmp_path / "polls.pcap")
    return save


@pytest.mark.parametrize("flags, answers", [
    (["-lauthPriv"], {"Authentication": OPS.auth_pass, "Privacy": OPS.priv_pass}),
    ([], {"Authentication": OPS.auth_pass, "Privacy": OPS.priv_pass}),
    (["-lauthPriv", "-A", OPS.auth_pass], {"Privacy": OPS.priv_pass}),
    (["-X", OPS.priv_pass], {"Authentication": OPS.auth_pass}),
    (["-lauthPriv", "-A", OPS.auth_pass, "-X", OPS.priv_pass], {})])
def test_only_what_is_missing_is_asked_for(saved, flags, answers):
    with at_terminal(USMKIT, "verify", "-uops", "-aSHA", "-xAES", *flags, "-",
                     stdin=saved(request())) as terminal:
        for prompt, text in answers.items():
            terminal.answer(prompt, text)
        assert terminal.status() == 0 and "1 ok (SHA, AES)" in terminal.shown
        assert terminal.shown.count("passphrase") == len(answers) and terminal.echoes()
        assert OPS.auth_pass not in terminal.shown and OPS.priv_pass not in terminal.shown


def test_an_empty_answer_repeats_the_first_passphrase(saved):
    path = saved(request(OPS.but(priv_pass=OPS.auth_pass)))
    with at_terminal(USMKIT, "verify", "-uops", "-aSHA", "-xAES", "-lpriv", path) as terminal:
        terminal.answer("Authentication", OPS.auth_pass)
        terminal.answer("empty for the same", "")
        assert terminal.status() == 0


def test_users_from_standard_input(saved):
    path = saved(request())
    assert usmkit("verify", "--json", "-c", "-", path, stdin=OPS.line()).verdicts == ["ok"]
    result = usmkit("verify", "-c", "-", path, stdin="\ncreateUser ops SECRET-SECRET")
    assert result.status == 2 and "standard input:2: " in result.err


SHORT = wire.User("ops", "SHA", "cisco", "AES", "x")


@pytest.mark.parametrize("text", [
    None, SHORT.line(), SHORT.line("usmkitUser"), "usmkitUser ops SHA -env SHORT AES x",
    ',"ops","SHA1","cisco","AES","x"',
    "defSecurityName ops\ndefAuthType SHA\ndefAuthPassphrase cisco\ndefPrivType AES\n"
    "defPrivPassphrase x"])
def test_a_short_passphrase_is_taken_with_a_warning(saved, monkeypatch, text):
    monkeypatch.setenv("SHORT", "cisco")
    result = (usmkit("verify", "--json", "-c-", saved(request(SHORT)), stdin=text) if text
              else verify(capture(request(SHORT)), user=SHORT))
    assert result.verdicts == ["ok"] and "cisco" not in result.err
    assert result.err.count("warning: a passphrase has fewer than 8") == 1


@pytest.mark.parametrize("text", [
    "usmkitUser ops SHA SECRET-12 AES #SECRET-34", r'createUser ops SHA "SEC\RET-1234"',
    'defSecurityName ops\ndefAuthPassphrase "SEC\\RET-1234"'])
def test_a_secret_that_is_not_what_it_looks_like(saved, text):
    result = usmkit("verify", "-c-", saved(request()), stdin=text)
    assert result.status == 1 and result.err.count("warning") == 1 and "RET" not in result.err


@pytest.mark.parametrize("width", [40, 60, 80])
def test_the_summary_fits_and_loses_no_word(saved, width):
    messages = request(), request(OPS.but(auth_pass="another one")), request(OPS.but(name="n" * 20))
    with at_terminal(USMKIT, "verify", *OPS.flags(), saved(*messages), width=width) as terminal:
        assert terminal.status() == 1
    piped = summary(capture(*messages)).out
    assert terminal.shown.split() == piped.split()
    widest = [max(map(len, text.splitlines())) for text in (terminal.shown, piped)]
    assert widest[0] <= width < widest[1]
