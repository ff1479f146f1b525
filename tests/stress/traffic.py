"""Good and bad messages for a daemon, and a thread that keeps sending them."""
import concurrent.futures
import contextlib
import random
import threading

import wire

USER = wire.User("ops", "SHA", priv="AES")
WRONG = "not the right one"


def bad_messages(daemon, user, rng):
    """One of each kind that is refused."""
    whole = daemon.message(user)
    return [daemon.message(user.but(auth_pass=WRONG)), daemon.message(user.but(priv_pass=WRONG)),
            daemon.message(user.but(name=rng.randbytes(8).hex())), daemon.message(user, mac_len=1),
            daemon.message(user, salt=b"short"), wire.encode(user, daemon.engine, boots=99),
            wire.encode(user, rng.randbytes(12)), whole.replace(b"\x04\x08", b"\x04\x7f")]


@contextlib.contextmanager
def traffic(agent, others=()):
    """Meanwhile USER must get every answer. `others` send too, with no promise."""
    done = threading.Event()

    def send():
        rng = random.Random(1)
        rounds = 0
        while not done.wait(0.005):
            agent.exchange(bad_messages(agent, USER, rng) + [agent.message(u) for u in others])
            assert agent.outcome_for(USER) == "response"
            rounds += 1
        return rounds

    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        sender = pool.submit(send)
        try:
            yield
        finally:
            done.set()
        assert sender.result() > 0
