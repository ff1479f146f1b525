"""A command at a terminal of its own."""
import contextlib
import os
import pty
import termios

from lab import wait_for


class Terminal:
    def __init__(self, pid, fd):
        self.pid, self.fd, self.shown, self.has_ended = pid, fd, "", False

    def shows(self, text):
        try:
            self.shown += os.read(self.fd, 65536).decode().replace("\r", "")
        except BlockingIOError:
            pass
        except OSError:
            self.has_ended = True
        return text in self.shown

    def echoes(self):
        return termios.tcgetattr(self.fd)[3] & termios.ECHO

    def answer(self, prompt, text):
        wait_for(lambda: self.shows(prompt) and not self.echoes(), f"the prompt '{prompt}'")
        os.write(self.fd, text.encode() + b"\n")

    def status(self):
        wait_for(lambda: self.shows("") and self.has_ended, "the command's end")
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


@contextlib.contextmanager
def at_terminal(*command, stdin=None, width=200):
    """`stdin` is a file to read in place of the terminal."""
    pid, fd = pty.fork()
    if pid == 0:
        termios.tcsetwinsize(1, (24, width))
        if stdin:
            os.dup2(os.open(stdin, os.O_RDONLY), 0)
        os.execve(command[0], command, {k: v for k, v in os.environ.items() if k != "COLUMNS"})
    try:
        os.set_blocking(fd, False)
        yield Terminal(pid, fd)
    finally:
        os.close(fd)
