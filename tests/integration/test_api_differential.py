"""Random sequences of API calls against devices that misbehave, once on stock and once on us.

Whatever works on stock must work on us, but for what docs/compatibility.md lists.
USMKIT_SEED chooses the sequences, and USMKIT_SEQUENCES their number.
"""
import collections
import contextlib
import os
import random

import wire
from api import Crashed, Device, Program, Quirks
from lab import engine_id

SEED = os.environ.get("USMKIT_SEED", "1")
SEQUENCES = int(os.environ.get("USMKIT_SEQUENCES", 30))
STEPS, SLOTS = 70, 3
USERS = [wire.User("ops", "SHA", priv="AES"), wire.User("ops", "SHA-256", priv="AES-256")]

Session = collections.namedtuple("Session", "device has_wrong_keys has_given_clock signs")
# A step that has a result. `session` is None for a look at the host's clock table.
Step = collections.namedtuple("Step", "name device works session")


class World:
    """One program and its devices. No choice depends on a result, so two worlds stay in step."""

    def __init__(self, program, devices, rng):
        self.program, self.devices, self.rng = program, devices, rng
        self.sessions = {}

    def open(self, device):
        rng = self.rng
        user = rng.choice([device.user] * 5 + [device.user.but(auth_pass="not the right one"),
                                               *USERS])
        has_keys = rng.random() < 0.85
        has_wrong_keys = has_keys and user != device.user
        options = rng.choice([{}, {}, {"engine": device.engine}])
        options.update(rng.choice([{}, {}, {"boots": 1, "time": 5},
                                   {"boots": device.boots, "time": device.time}]))
        user = rng.choice([user] * 3 + [user.but(priv=None), wire.User(user.name)])
        slot = rng.randrange(SLOTS)
        self.sessions[slot] = Session(device, has_wrong_keys, {"engine", "boots"} <= set(options),
                                      has_keys and user.auth)
        had_user = self.has_user(device)
        self.program.open(device.address, user, keys=has_keys, slot=slot,
                          retries=rng.randrange(2), **options)
        step = self.get(device, slot)
        if had_user and not self.has_user(device):
            raise Crashed("opening a session has freed a user in the table")
        return step._replace(name="open")

    def has_user(self, device):
        return self.program.show_user(user=device.user.name, engine=device.engine) != "none"

    def get(self, _, slot=None):
        slot = self.rng.randrange(SLOTS) if slot is None else slot
        if not (session := self.sessions.get(slot)):
            return None
        return Step("get", self.devices.index(session.device),
                    self.program.ask(session.device, slot) == "ok", session)

    def close(self, _):
        slot = self.rng.randrange(SLOTS)
        self.sessions.pop(slot, None)
        self.program.close(slot=slot)

    def add_user(self, device):
        self.program.add(self.rng.choice([device.user] * 3 + USERS), device.engine)

    def remove_user(self, device):
        self.program.remove_user(user=device.user.name, engine=device.engine)

    def knows_time(self, device):
        shown = self.program.get_time(engine=device.engine, authentic=self.rng.randrange(2))
        boots, time = map(int, shown.replace("none", "-1 -1").split())
        return Step("time", self.devices.index(device),
                    boots == device.boots and abs(time - device.time) <= 150, None)

    def set_time(self, device):
        boots, time = self.rng.choice([(device.boots, device.time)] * 3 + [(1, 1), (99, 9)])
        self.program.set_time(engine=device.engine, boots=boots, time=time,
                              authentic=self.rng.randrange(2))

    def free_time(self, device):
        self.program.free_time(engine=self.rng.choice([device.engine, None]))

    def restart(self, _):
        self.sessions.clear()
        self.program.restart()

    def reboot(self, device):
        device.boots += self.rng.choice([1, 1, 0])
        device.time = self.rng.choice([1, 1, 9000])

    def replace(self, device):
        device.engine = engine_id(self.rng.randrange(1000, 2**40))

    ACTIONS = {open: 6, get: 12, close: 2, add_user: 1, remove_user: 1, knows_time: 5, set_time: 2,
               free_time: 2, restart: 0.5, reboot: 2, replace: 0.3}

    def step(self):
        action, = self.rng.choices(list(self.ACTIONS), list(self.ACTIONS.values()))
        return action(self, self.rng.choice(self.devices))


def play(lab, seed, ours):
    """A Step or None for each action. Stock's list ends where it crashes."""
    rng = random.Random(seed)
    steps = []
    with contextlib.ExitStack() as stack:
        if not ours:
            stack.enter_context(contextlib.suppress(Crashed, AssertionError))
        devices = [stack.enter_context(Device(
            rng.choice(USERS), engine_id(n), boots=3, time=5000, quirks=Quirks(
                unsigned_time_report=rng.random() < 0.3, blank_discovery=rng.random() < 0.3,
                padding=b"\0" * (rng.random() < 0.2), nameless_reports=rng.random() < 0.2)))
            for n in range(2)]
        name = rng.choice(["api", "snmptrapd"])
        # Stock damages its own heap in some sequences, which is no finding of ours.
        env = {} if ours else {"ASAN_OPTIONS": "detect_leaks=0", "UBSAN_OPTIONS": ""}
        world = World(stack.enter_context(Program(lab, ours, name=name, env=env)), devices, rng)
        for _ in range(STEPS):
            steps.append(world.step())
    return steps


def comparable(stock, ours):
    """The pairs of steps that no listed difference bears on."""
    told_apart = set()  # devices that may have told the two their time in different ways
    for at, (theirs, mine) in enumerate(zip(stock, ours)):
        if not mine:
            continue
        session = mine.session
        if not (session.has_wrong_keys if session else mine.device in told_apart):
            yield at, theirs, mine
        if session and session.signs and theirs.works and mine.works:
            told_apart.discard(mine.device)
        elif session and (theirs.works != mine.works or session.has_wrong_keys
                          or session.has_given_clock):
            told_apart.add(mine.device)


def test_sequences(lab):
    seen = collections.Counter()
    for number in range(SEQUENCES):
        seed = f"{SEED}/{number}"
        stock, ours = play(lab, seed, False), play(lab, seed, True)
        assert len(ours) == STEPS
        for at, theirs, mine in comparable(stock, ours):
            assert mine.works or not theirs.works, f"seed {seed}, step {at}: {mine}"
            seen[mine.name, theirs.works, mine.works] += 1
    print(*sorted(seen.items()), sep="\n")
    assert all(seen[name, works, works] for name in ("open", "get", "time") for works in (0, 1))
    assert seen["open", False, True] and seen["get", False, True]
