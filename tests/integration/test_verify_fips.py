"""verify and key never blame a secret for a protocol that OpenSSL rules out."""
import pytest

import wire
from frames import OPS, capture, request, usmkit, verify
from test_fips import fips  # noqa: F401
from test_policy import own_backend

pytestmark = own_backend
MD5, DES = OPS.but(auth="MD5"), OPS.but(priv="DES")


@pytest.fixture(autouse=True)
def in_fips_mode(fips, monkeypatch):  # noqa: F811
    for name, value in fips.items():
        monkeypatch.setenv(name, str(value))


@pytest.mark.parametrize("sender, ours, verdict, words", [
    (MD5, MD5, "no-credentials", "cannot be checked: this host's OpenSSL does not allow MD5"),
    (DES, DES, "no-credentials", "stays encrypted: this host's OpenSSL does not allow DES"),
    (OPS.but(priv="3DES"), OPS.but(priv="3DES"), "no-credentials", "does not allow 3DES"),
    (OPS.but(priv=None), DES, "ok", ""),
    (MD5, OPS, "wrong-digest", "cannot try: this host's OpenSSL does not allow MD5"),
    (DES, OPS, "decryption-error", "cannot try: this host's OpenSSL does not allow DES"),
    (DES.but(auth="SHA-256"), DES, "wrong-digest", "use -a SHA-256"),
    (OPS.but(priv="AES-256"), OPS, "decryption-error", "use -x AES-256"),
    (OPS.but(auth="SHA-256", auth_pass="another one"), OPS.but(auth="SHA-256"), "wrong-digest",
     "passphrase differs from the sender's, whatever the protocol")])
def test_verify(sender, ours, verdict, words):
    result = verify(capture(request(sender)), user=ours)
    assert result.verdicts == [verdict] and words in result.hint


def test_a_banned_line_does_not_spoil_the_others(tmp_path):
    (tmp_path / "users").write_text("\n".join(user.line() for user in (MD5, DES, OPS)))
    result = verify(capture(*map(request, (OPS, MD5, DES))), "-c", tmp_path / "users", user=None)
    assert result.verdicts == ["ok", "no-credentials", "no-credentials"]


def test_key():
    result = usmkit("key", "-aMD5", stdin=OPS.auth_pass)
    assert (result.status, result.out) == (2, "") and "does not allow MD5" in result.err
    result = usmkit("key", "-aSHA", "-xDES", stdin=OPS.auth_pass)
    assert result.out.split() == ["0x" + wire.master_key("SHA", OPS.auth_pass).hex()] * 2
    assert "warning: this host's OpenSSL does not allow DES" in result.err
