"""The same damaged messages go to stock snmpd and to ours. Answers and counters must agree,
except as DIFFERENCES says. USMKIT_MUTATIONS and USMKIT_SEED make a longer or another run.
"""
import collections
import dataclasses
import os
import random

import pytest

import wire
from lab import engine_id
from stock import old_cipher

COUNT = int(os.environ.get("USMKIT_MUTATIONS", 4000))
SEED = int(os.environ.get("USMKIT_SEED", 3414))
ENGINE, FOREIGN = engine_id(1), engine_id(2)
USERS = [wire.User("open"), wire.User("auth", "SHA"),
         wire.User("old", "MD5", priv=old_cipher()),
         wire.User("ops", "SHA", priv="AES"), wire.User("big", "SHA-512", priv="AES-256")]
OPEN, AUTH, _, OPS, _ = USERS
ASLEEP = wire.User("asleep", "SHA")
TIME = 100
# Whether these times are in the window depends on when the test gets to them.
UNSETTLED_TIMES = [*range(0, TIME), *range(140, 2000)]
PROBE_CONTEXT = bytes.fromhex("8000000006")  # RFC 5343
ENGINE_ID_OID = "1.3.6.1.6.3.10.2.1.1.0"


@dataclasses.dataclass
class Node:
    """A BER value whose encoding can be made wrong."""
    tag: int
    content: object  # octets, or a list of nodes
    length_error: int = 0
    length_octets: int = 0

    def encode(self):
        body = self.content
        if isinstance(body, list):
            body = b"".join(node.encode() for node in body)
        size = max(0, len(body) + self.length_error)
        width = max(self.length_octets, 2 if size > 127 else 0)
        length = bytes([0x80 + width]) + size.to_bytes(width, "big") if width else bytes([size])
        return bytes([self.tag]) + length + body

    def parents(self):
        if isinstance(self.content, list):
            yield self
            for node in self.content:
                yield from node.parents()


def tree(octets):
    tag, content, _ = wire.take(octets)
    return Node(tag, [tree(wire.tlv(*item)) for item in wire.items(content)] if tag & 0x20
                else content)


ODD_CONTENTS = [b"", b"\0", b"\1", b"\3", b"\4", b"\5", b"\7", b"\xff", b"\x7f\xff\xff\xff",
                b"\0\x80\0\0\0", b"\1\0\0\0\1", b"\1\0\0\0\3", b"\0\0\0\1", bytes(8), bytes(9),
                b"x" * 16, b"x" * 17, b"x" * 32, b"x" * 33, b"x" * 49, b"x" * 65, b"x" * 300,
                b"ops", b"open", b"open\0x", ENGINE, FOREIGN, PROBE_CONTEXT]
ODD_TAGS = [0x02, 0x04, 0x05, 0x24, 0x30, 0x40, 0x41, 0x44, *range(0xa0, 0xaa)]


def damage_tree(rng, root):
    siblings, at = rng.choice([([root], 0)] + [
        (node.content, at) for node in root.parents() for at in range(len(node.content))])
    node = siblings[at]
    how = rng.randrange(10)
    if how == 0:
        node.tag = rng.choice(ODD_TAGS)
    elif how == 1:
        node.length_error = rng.choice([-9, -2, -1, 1, 2, 200])
    elif how == 2:
        node.length_octets = rng.choice([1, 2, 4, 8, 9])
    elif how == 3:
        siblings[at:at + 1] = rng.choice([[], [node, Node(node.tag, node.content)]])
    elif how < 6 and isinstance(node.content, bytes):
        node.content = rng.choice([node.content[:-1], node.content + b"\0", b"\0" + node.content])
    else:
        node.content = rng.choice(ODD_CONTENTS)


def damage_octets(rng, octets):
    at = rng.randrange(len(octets))
    return rng.choice([octets[:at] + bytes([octets[at] ^ 1 << rng.randrange(8)]) + octets[at + 1:]]
                      * 4 + [octets[:at] + octets[at + 1:], octets[:at + 1],
                             octets + rng.randbytes(3)])


@dataclasses.dataclass
class Case:
    user: wire.User
    raw: bytes


def mutant(rng):
    """Damaged in its ScopedPDU before encryption, in its envelope before signing, or at the end."""
    user = rng.choice(USERS)
    stages = rng.choices(["pdu", "envelope", "envelope", "octets", "signed"],
                         k=rng.choice([1, 1, 2]))
    kind = rng.choice([wire.GET] * 6 + [wire.GET_NEXT, wire.SET, wire.INFORM, wire.TRAP])
    scoped = tree(wire.tlv(0x30, wire.octets(ENGINE) + wire.octets("")
                           + wire.pdu(kind, request_id=7)))
    for _ in range(stages.count("pdu")):
        damage_tree(rng, scoped)
    salt = rng.randbytes(8 if user.priv else 0)
    root = tree(wire.encode(user, ENGINE, None, 1, TIME, msg_id=9, salt=salt,
                            scoped=scoped.encode() if user.priv else None,
                            reportable=rng.random() < 0.9))
    if not user.priv:
        root.content[3] = scoped
    root.content[2].content = [tree(root.content[2].content)]
    mac = root.content[2].content[0].content[4]
    mark = mac.content = b"M" * len(mac.content)
    for _ in range(stages.count("envelope")):
        damage_tree(rng, root)
    raw = root.encode()
    if "octets" in stages:
        raw = damage_octets(rng, raw)
    if mark:
        tag = user.mac(ENGINE, raw.replace(mark, bytes(len(mark)), 1))
        raw = raw.replace(mark, tag[:len(mark)], 1)
    return Case(user, damage_octets(rng, raw) if "signed" in stages else raw)


def expect(data, *tags):
    """The contents of the values with these tags, then what follows them."""
    contents = []
    for wanted in tags:
        if data[0] != wanted or data[1] == 0x80 or data[1] > 0x88:
            raise ValueError("another tag, or a length that is indefinite or overlong")
        _, content, data = wire.take(data)
        if wanted == 2 and (content[0] > 127 or wire.number(content) >= 2**31):
            raise ValueError("an integer out of range")
        contents.append(content)
    return *contents, data


Envelope = collections.namedtuple("Envelope", "flags engine boots time user salt data")


def envelope(raw):
    """The fields, if they are laid out as RFC 3412 and RFC 3414 say. Else None."""
    try:
        _, header, wrapper, data = expect(expect(raw, 0x30)[0], 2, 0x30, 4)
        _, _, flags, _, after_header = expect(header, 2, 2, 4, 2)
        fields, after_fields = expect(wrapper, 0x30)
        engine, boots, time, user, _, salt, after_salt = expect(fields, 4, 2, 2, 4, 4, 4)
        if not after_header + after_fields + after_salt:
            return Envelope(flags[0], engine, wire.number(boots), wire.number(time), user, salt,
                            data)
    except (ValueError, IndexError):
        pass
    return None


def holds_scoped_pdu(case):
    fields = envelope(case.raw)
    try:
        data = fields.data
        if fields.flags & 2:
            cipher = case.user.cipher(ENGINE, fields.boots, fields.time, fields.salt)
            data = cipher.decryptor().update(expect(data, 4)[0])
        pdu = expect(expect(data, 0x30)[0], 4, 4)[2]
        return wire.GET <= pdu[0] <= wire.REPORT and bool(expect(pdu, pdu[0]))
    except (ValueError, IndexError):
        return False


Verdict = collections.namedtuple("Verdict", "outcomes counted replies request_ids")


def verdict(agent, case):
    before = agent.stats
    replies = [wire.Message(raw, case.user) for raw in agent.exchange([case.raw])]
    agent.stats = agent.usm_stats()
    before["unknown-engine"] += 1  # exchange()'s own discovery
    return Verdict(
        [reply.outcome for reply in replies],
        [name for name in before for _ in range(agent.stats[name] - before[name])],
        [(r.msg_id, r.flags, r.engine, r.user, r.error, r.kind == wire.REPORT or r.bindings)
         for r in replies],
        [reply.request_id for reply in replies])


def is_dropped(ours):
    return ours[:2] == ([], ["parse-error"])


def is_refused(ours, name, stock=None):
    """The host reads a refused message's PDU too, and counts a bad one as it does under `stock`."""
    bad_pdu = ["parse-error"] if stock and "parse-error" in stock.counted else []
    return ours.outcomes in ([], [name]) and ours.counted in ([name], [name] + bad_pdu)


# The first that applies explains a disagreement. Each says what we do instead.
DIFFERENCES = {
    "an envelope that is not laid out as the RFCs say is dropped":
        lambda case, fields, stock, ours: not fields and is_dropped(ours),
    "a request under another engine's ID is refused":
        lambda case, fields, stock, ours: fields.engine == FOREIGN
        and is_refused(ours, "unknown-engine"),
    "a name with NUL matches nobody":
        lambda case, fields, stock, ours: b"\0" in fields.user
        and is_refused(ours, "unknown-user", stock),
    "an inactive user is counted as unknown":
        lambda case, fields, stock, ours: fields.user == b"asleep"
        and is_refused(ours, "unknown-user"),
    "what decrypts to no ScopedPDU is a decryption error":
        lambda case, fields, stock, ours: fields.flags & 2 and not holds_scoped_pdu(case)
        and is_refused(ours, "decryption-error"),
    "a body that is no ScopedPDU is dropped":
        lambda case, fields, stock, ours: not holds_scoped_pdu(case) and is_dropped(ours),
    "a refused RFC 5343 probe gets the Report alone":
        lambda case, fields, stock, ours: PROBE_CONTEXT in fields.data and len(ours.counted) == 1
        and is_refused(ours, ours.counted[0]),
    "a malformed message is counted alike, but its Report or request-id may be absent on one side":
        lambda case, fields, stock, ours: stock.counted == ours.counted
        and (len(fields.salt) > 16 or not holds_scoped_pdu(case)),
}


def saved_user(user, engine, status):
    return (f'usmUser {status} 3 0x{engine.hex()} "{user.name}" "{user.name}" NULL '
            f'.1.3.6.1.6.3.10.1.1.3 0x{user.auth_key(engine).hex()} .1.3.6.1.6.3.10.1.2.1 "" ""')


@pytest.fixture(scope="module")
def agents(shared_lab):
    """They show one constant object, so that no answer depends on the moment."""
    config = [saved_user(AUTH, FOREIGN, 1), saved_user(ASLEEP, ENGINE, 2)]
    for user in USERS:
        config += [user.line(), f"rouser {user.name} noauth {wire.SYS_LOCATION}"]
    pair = [shared_lab.agent(config, usm, engine=ENGINE) for usm in ("stock", "dlmod")]
    for agent in pair:
        agent.stats = agent.usm_stats()
    return pair


def without_padding(case):
    """We judge the message alone, where stock takes what follows it under the MAC."""
    try:
        return Case(case.user, case.raw.removesuffix(expect(case.raw, 0x30)[1]))
    except (ValueError, IndexError):
        return case


def compare(agents, case):
    """Our verdict, and the name of the difference from stock's if there is one."""
    stock, ours = verdict(agents[0], without_padding(case)), verdict(agents[1], case)
    if stock == ours:
        return ours, None
    story = f"{case.user.name} {case.raw.hex()}\nstock: {stock}\nours:  {ours}"
    assert "response" not in ours.outcomes, story
    fields = envelope(case.raw)
    for name, applies in list(DIFFERENCES.items())[:None if fields else 1]:
        if applies(case, fields, stock, ours):
            return ours, name
    pytest.fail(story)


def test_mutations(agents):
    rng = random.Random(SEED)
    seen = collections.Counter()
    for _ in range(COUNT):
        case = mutant(rng)
        fields = envelope(case.raw)
        if not fields or fields.time not in UNSETTLED_TIMES:
            ours, difference = compare(agents, case)
            seen[difference or "agree"] += 1
            seen.update(set(ours.outcomes + ours.counted))
    print(*(f"{count:7} {name}" for name, count in seen.most_common()), sep="\n")
    assert all(seen[name] for name in ["response", "parse-error", *wire.REPORTS.values()])
    assert seen["agree"] > COUNT * 0.7


def request(user, engine=ENGINE, body=None, **options):
    return Case(user, wire.encode(user, engine, body, 1, TIME, **options))


def test_each_difference_is_real(agents):
    loose = tree(request(OPEN).raw)
    loose.content[1].length_error = 1
    opaque_context = wire.tlv(0x30, wire.tlv(0x44, ENGINE) + wire.octets("") + wire.pdu())
    probe = request(AUTH.but(auth_pass="not the right one"), context_engine=PROBE_CONTEXT,
                    body=wire.pdu(wire.GET, [(ENGINE_ID_OID, wire.NULL)]))
    cases = [Case(OPEN, loose.encode()), request(AUTH, FOREIGN), request(AUTH.but(name="auth\0x")),
             request(ASLEEP), Case(OPS, request(OPS.but(priv_pass="not the right one")).raw),
             request(OPEN, scoped=opaque_context), Case(AUTH, probe.raw),
             request(OPEN, salt=bytes(17))]
    assert [compare(agents, case)[1] for case in cases] == list(DIFFERENCES)
