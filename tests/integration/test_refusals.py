"""What a bad message gets back and what it counts as, beside stock."""
import os

import pytest

import stock
import wire
from lab import access, engine_id, preloading

USER = wire.User("ops", "SHA", priv="AES")
SIGNER = wire.User("signer", "SHA-256")
DES = wire.User("old", "MD5", priv="DES")
WRONG = "not the right one"


@pytest.fixture(scope="module")
def agents(shared_lab):
    config = access(USER) + access(SIGNER) + access(DES) + access(wire.User("a"))
    return {usm: shared_lab.agent(config, usm) for usm in ("stock", "dlmod")}


def observe(agent, make, user=None):
    """The outcome of a message, and the counters that it moved."""
    agent.sync()
    before = agent.usm_stats()
    outcome = agent.outcome(make(agent), user)
    after = agent.usm_stats()
    after["unknown-engine"] -= 1  # the discovery request that ends each exchange
    return outcome, [name for name in after for _ in range(after[name] - before[name])]


def at(agent, user, boots=0, seconds=0):
    return wire.encode(user, agent.engine, None, agent.boots + boots, agent.time + seconds)


def with_ragged_ciphertext(agent):
    """DES cannot have made this: the sender used AES."""
    stock.need_des()
    scoped = wire.tlv(0x30, wire.octets(b"") * 2 + wire.pdu(wire.GET, [], 1))
    assert len(scoped) % 8
    return agent.message(DES.but(priv="AES"), scoped=scoped)


SAME_AS_STOCK = {
    "good": (lambda a: a.message(USER), "response"),
    "long-form lengths": (lambda a: a.message(USER, long_form=True), "response"),
    "140 s ahead": (lambda a: at(a, USER, seconds=140), "response"),
    "160 s ahead": (lambda a: at(a, USER, seconds=160), "not-in-time-window"),
    "later boots": (lambda a: at(a, USER, boots=1), "not-in-time-window"),
    "first sync": (lambda a: wire.encode(USER, a.engine, None, 0, 0), "not-in-time-window"),
    "discovery": (lambda a: wire.discovery(), "unknown-engine"),
    "other engine": (lambda a: wire.encode(USER, engine_id(1)), "unknown-engine"),
    "other user": (lambda a: a.message(USER.but(name="nobody")), "unknown-user"),
    "empty name": (lambda a: a.message(wire.User("")), "unknown-user"),
    "level": (lambda a: a.message(SIGNER.but(priv="AES")), "unsupported-level"),
    "passphrase": (lambda a: a.message(USER.but(auth_pass=WRONG)), "wrong-digest"),
    "protocol": (lambda a: a.message(USER.but(auth="SHA-256")), "wrong-digest"),
    "short salt": (lambda a: a.message(USER, salt=b"1234567"), "decryption-error"),
    "ragged blocks": (with_ragged_ciphertext, "decryption-error"),
    **{f"{n}-octet MAC": (lambda a, n=n: a.message(USER, mac_len=n), "wrong-digest")
       for n in (0, 1, 11, 13, 20)},
}
MALFORMED = {
    "33-octet name": lambda a: a.message(USER.but(name="x" * 33)),
    "65-octet engine": lambda a: wire.encode(USER, bytes(65), context_engine=a.engine),
    "49-octet MAC": lambda a: a.message(USER, mac_len=49),
    "negative time": lambda a: wire.encode(SIGNER, a.engine, None, 1, -1),
    "huge boots": lambda a: wire.encode(SIGNER, a.engine, None, 2**31, 1),
    "no ScopedPDU": lambda a: a.message(SIGNER, scoped=wire.octets("text")),
    "cut short": lambda a: a.message(USER)[:-5],
}


@pytest.mark.parametrize("usm", ["stock", "dlmod"])
@pytest.mark.parametrize("case", SAME_AS_STOCK)
def test_same_as_stock(agents, usm, case):
    make, expected = SAME_AS_STOCK[case]
    counted = [expected] * (expected != "response")
    assert observe(agents[usm], make, USER) == (expected, counted)


@pytest.mark.parametrize("usm", ["stock", "dlmod"])
@pytest.mark.parametrize("case", MALFORMED)
def test_malformed_is_counted_and_dropped(agents, usm, case):
    assert observe(agents[usm], MALFORMED[case]) == ("silence", ["parse-error"])


def test_undecryptable_gets_a_report(agents):
    def make(agent):
        return agent.message(USER.but(priv_pass=WRONG))
    assert observe(agents["stock"], make) == ("silence", ["parse-error"])
    assert observe(agents["dlmod"], make) == ("decryption-error", ["decryption-error"])


def test_padding_is_no_part_of_the_message(agents):
    def make(agent):
        return agent.message(USER) + b"\0"
    assert observe(agents["stock"], make, USER) == ("wrong-digest", ["wrong-digest"])
    assert observe(agents["dlmod"], make, USER) == ("response", [])


def test_name_with_nul_matches_nobody(agents):
    def make(agent):
        return agent.message(wire.User("a\0x"))
    assert observe(agents["stock"], make)[0] == "response"
    assert observe(agents["dlmod"], make) == ("unknown-user", ["unknown-user"])


def test_report_on_time_is_signed_and_others_are_not(agents):
    agent = agents["dlmod"]
    late = agent.ask(at(agent, USER, seconds=1000), USER)
    assert (late.flags, late.engine, late.boots) == (1, agent.engine, agent.boots)
    wrong = agent.ask(agent.message(SIGNER.but(auth_pass=WRONG), wire.pdu(request_id=4242)))
    assert (wrong.flags, wrong.mac, wrong.user, wrong.request_id) == (0, b"", b"signer", 4242)


def test_unreportable_message_gets_no_report(agents):
    agent = agents["dlmod"]
    assert agent.outcome(agent.message(USER.but(auth_pass=WRONG), reportable=False)) == "silence"


def test_refused_context_probe_draws_nothing_signed(agents):
    """Stock answers an RFC 5343 probe under the user's key although its MAC is wrong."""
    probe = wire.pdu(wire.GET, [("1.3.6.1.6.3.10.2.1.1.0", wire.NULL)])

    def flags_of_replies(agent, user):
        message = agent.message(user, probe, context_engine=bytes.fromhex("8000000006"))
        return [wire.Message(reply, SIGNER).flags for reply in agent.exchange([message])]

    assert flags_of_replies(agents["stock"], SIGNER.but(auth_pass=WRONG)) == [0, 1]
    assert flags_of_replies(agents["dlmod"], SIGNER.but(auth_pass=WRONG)) == [0]
    assert flags_of_replies(agents["dlmod"], SIGNER) == [1]


def test_no_single_bit_change_gets_an_answer(agents):
    agent = agents["dlmod"]
    agent.sync()
    good = agent.message(USER)
    assert agent.outcome(good, USER) == "response"
    for index in range(len(good)):
        flipped = [good[:index] + bytes([good[index] ^ 1 << bit]) + good[index + 1:]
                   for bit in range(8)]
        assert all(wire.Message(reply).kind == wire.REPORT for reply in agent.exchange(flipped))


@pytest.mark.skipif(bool(os.environ.get("USMKIT_PRELOAD")), reason="a sanitizer owns calloc()")
def test_host_has_no_memory_for_the_plaintext(lab):
    """It then passes a null buffer."""
    many = wire.pdu(wire.GET, [(wire.SYS_LOCATION, wire.NULL)] * 300)
    large = wire.encode(USER, engine_id(1), many)
    agent = lab.agent(access(USER), engine=engine_id(1),
                      env={**preloading("no_calloc"), "NO_CALLOC_OF": str(len(large))})
    assert agent.outcome(large, USER) == "silence"
    assert [refusal["reason"] for refusal in agent.refusals()] == ["internal-error"]
    assert agent.outcome_for(USER) == "response"
