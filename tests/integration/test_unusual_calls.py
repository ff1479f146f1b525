"""The module's checks hold when a program, or the library, calls it in an unusual way."""
import pytest

import stock
import wire
from api import OWN_ENGINE, Device, Program, Sink
from lab import LOCATION, engine_id, preloading, succeeded
from test_blank_keys import Blank
from test_policy import own_backend

DEVICE = engine_id(1)
USER = wire.User("ops", "SHA", priv="AES")
SIGNER = USER.but(priv=None)
LEVELS = {1: wire.User("ops"), 2: SIGNER, 3: USER}
LINE = USER.line("usmkitUser")
GENERIC_ERROR, UNSUPPORTED_LEVEL, PARSE_ERROR = "-42", "-44", "-47"


def trap(user):
    return wire.encode(user, DEVICE, wire.notification("trap"))


def test_level_that_the_library_acts_on_must_be_the_one_checked(lab):
    with Program(lab, config=[LINE]) as program:
        for real, user in LEVELS.items():
            assert [program.decode(message=trap(user), level=level) for level in LEVELS] == [
                "0" if level == real else PARSE_ERROR for level in LEVELS]


def test_nothing_is_decrypted_into_too_small_a_buffer(lab):
    with Program(lab, config=[LINE]) as program:
        assert program.decode(message=trap(USER), level=3, room=16) == PARSE_ERROR


def test_what_a_tunnel_passes_is_never_taken_for_an_address(lab):
    with Program(lab, config=[LINE, "usmkitAllow * 127.0.0.1"]) as program:
        assert [program.decode(message=trap(USER), level=3, tunneled=tunneled)
                for tunneled in (None, 1)] == ["0", GENERIC_ERROR]


def test_reply_cannot_be_raised_to_a_level_that_its_keys_lack(lab):
    with Sink() as sink, Program(lab, config=[SIGNER.line("usmkitUser")]) as program:
        program.open(sink.address, SIGNER, engine=DEVICE)
        assert [program.reply(message=trap(SIGNER), level=2, reply_level=level)
                for level in (3, 2)] == [UNSUPPORTED_LEVEL, "0"]
        assert sink.next(SIGNER).flags == 1


def test_level_that_does_not_exist_sends_nothing(lab):
    with Sink() as sink, Program(lab) as program:
        program.open(sink.address, USER, engine=DEVICE, level=4)
        assert program.send(trap=1) == "failed"


@pytest.mark.parametrize("named", [{"user": "other", "engine": DEVICE}, {"engine": engine_id(2)}],
                         ids=["user", "engine"])
def test_sessions_keys_serve_only_its_own_user_and_engine(lab, named):
    with Sink() as sink, Program(lab) as program:
        program.open(sink.address, USER, engine=DEVICE)
        assert [program.send(**named), program.send()] == ["failed", "ok"]


def test_key_changed_in_an_open_session_is_used(lab):
    renewed = SIGNER.but(auth_pass="a new passphrase")
    with Sink() as sink, Program(lab) as program:
        program.open(sink.address, SIGNER, engine=DEVICE)
        for user in (SIGNER, renewed):
            program.rekey(key=wire.master_key(user.auth, user.auth_pass))
            assert program.send(trap=1) == "ok" and sink.next().is_signed_by(user)


def test_new_session_in_an_old_ones_memory_has_its_own_ban(lab):
    with Sink() as sink, Program(lab) as program:
        (program.stderr.parent / "hosts").mkdir()
        (program.stderr.parent / "hosts/localhost.conf").write_text("usmkitForbid SHA\n")
        program.open(sink.address, USER, engine=DEVICE)
        assert program.send(trap=1) == "ok"
        program.supplant(peer="localhost")
        assert program.send(trap=1) == "failed"


def test_nothing_is_learnt_if_the_file_became_strict_while_a_request_was_out(lab, tmp_path):
    known = tmp_path / "known"
    line = f"usmkitKnownEngines {known}"
    with Device(USER, DEVICE) as device, Program(lab, snmp_conf=line) as program:
        program.open(device.address, USER)
        assert program.send() == "ok" and device.sync()
        (program.stderr.parent / "snmp.conf").write_text(f"{line} strict\n")
        program.reread()
        assert program.read() != "idle"
    assert not known.exists()


def test_key_of_zeros_in_an_option_gives_way_to_a_line(lab):
    stock.need_localized_key_options()
    with Device(SIGNER, DEVICE) as device:
        device.respond = lambda request, user: device.response(request, LOCATION, user)
        assert succeeded(lab.get(wire.User("ops"), device.address, "-lauthNoPriv", "-aSHA", "-3k",
                                 Blank("ops", "SHA").blank(DEVICE).hex(), snmp_conf=LINE))


@own_backend
def test_line_that_openssl_refuses_is_passed_over(lab):
    with Device(USER, DEVICE) as device:
        result = lab.get(wire.User("ops"), device.address, "-lauthPriv",
                         snmp_conf=[USER.but(priv="DES").line("usmkitUser"), LINE],
                         env=preloading("fips_mode"))
    assert result.stdout == '"alive"\n'


class TestNetSnmpsUserTable:
    @pytest.fixture(autouse=True)
    def has_sessions_users(self):
        stock.need_sessions_in_the_user_table()

    @pytest.mark.parametrize("config,engine", [([LINE, "usmkitOverride ops"], DEVICE),
                                               ([LINE], OWN_ENGINE)], ids=["overridden", "own"])
    def test_session_leaves_no_user_where_lines_serve(self, lab, config, engine):
        with Sink() as sink, Program(lab, config=config) as program:
            program.open(sink.address, USER.but(auth_pass="a dummy passphrase"), engine=engine)
            assert program.send(trap=1) == "ok"
            assert program.show_user(user="ops", engine=engine) == "none"

    def test_user_gets_no_key_of_another_protocol(self, lab):
        with Sink() as sink, Program(lab) as program:
            program.open(sink.address, SIGNER, keys=False, engine=DEVICE)
            program.open(sink.address, SIGNER.but(auth="SHA-256"), engine=DEVICE)
            assert program.show_user(user="ops", engine=DEVICE) == ""

    def test_user_that_a_session_left_admits_traps_but_no_informs(self, lab):
        with Sink() as sink, Program(lab) as program:
            program.open(sink.address, USER, engine=DEVICE)
            program.start_listening()
            assert program.takes_trap(USER, DEVICE)
            assert not program.takes(wire.encode(USER, DEVICE, wire.notification("", wire.INFORM)))
