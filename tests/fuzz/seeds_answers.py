"""Conversations for fuzz_answers.c, which fills in the IDs, encrypts and signs."""
import wire

ID = int.from_bytes(b"IDID", "big")


def message(flags, body, engine=bytes.fromhex("80000009030000112233aabb")):
    scoped = wire.tlv(0x30, wire.octets(engine) + wire.octets(b"") + body)
    header = wire.integer(ID) + wire.integer(1472) + wire.octets(bytes([flags])) + wire.integer(3)
    fields = (wire.octets(engine) + wire.integer(1) + wire.integer(1000) + wire.octets("ops")
              + wire.octets(bytes(12 * (flags & 1))) + wire.octets(bytes(4 * (flags & 2))))
    return b"\3" + wire.tlv(0x30, wire.integer(3) + wire.tlv(0x30, header)
                            + wire.octets(wire.tlv(0x30, fields))
                            + (wire.octets(scoped) if flags & 2 else scoped))


def report(counter, flags=0):
    return message(flags, wire.pdu(wire.REPORT, [(f"{wire.USM_STATS}.{counter}.0", wire.NULL)], ID))


def response(*values, error=0):
    bindings = [(wire.SYS_LOCATION, value) for value in values]
    return message(3, wire.pdu(wire.RESPONSE, bindings, ID, error))


def seeds():
    read = response(wire.octets("x"), wire.integer(7), wire.oid(wire.COLD_START))
    talks = [[read], [report(2, 1), read], [response(b"\x80\0"), read], [b"", report(2, 1), b""],
             [response(wire.NULL, error=16)], *([report(n)] * 3 for n in wire.REPORTS)]
    for settings in (0, 5, 7):
        for talk in talks:
            yield bytes([settings]) + b"CUT!".join([report(4), *talk, report(4)])
