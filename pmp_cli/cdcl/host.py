"""The program of the child process, which holds solvers by number. `process.py` starts it.

It imports as little as it can, and nothing of pmp's, because its start is most of what a small formula costs.
A request is a marshaled list of (solver, method, arguments) behind its length. So is the reply, which is for
the last of them: (None, value), or (error text, None).
"""

import fcntl
import marshal
import posix
import sys

LENGTH_BYTES = 8
CHANNEL, LIFELINE, NOWHERE = 0, 1, 2  # The descriptors that it starts with.


class Host:
    def __init__(self, libraries: dict[str, type]) -> None:
        self.libraries = libraries
        self.solvers: dict[int, object] = {}

    def open(self, number: int, path: list[str], modules: list[str], *arguments: object) -> str:
        """Make a solver from the first of these libraries that loads, and return its name."""
        sys.path[:], faults = path, []
        for module in modules:
            try:
                self.solvers[number] = self.libraries[module](*arguments)
            except ImportError as fault:
                faults.append(f"{module}: {fault}")
            else:
                return module
        raise ImportError("; ".join(faults))

    def obey(self, number: int, method: str, arguments: tuple[object, ...]) -> object:
        if method == "open":
            return self.open(number, *arguments)  # type: ignore[arg-type]
        if method == "close":
            return self.solvers.pop(number, None) is not None
        return getattr(self.solvers[number], method)(*arguments)


def _follow_parent() -> None:
    """Hold none of the parent's files open, and end when it does: closing the lifeline raises SIGIO."""
    try:
        last = max(map(int, posix.listdir("/dev/fd")))
    except OSError:
        last = 255
    posix.closerange(NOWHERE + 1, last + 1)
    lifeline = posix.dup(LIFELINE)
    posix.dup2(NOWHERE, LIFELINE)  # The libraries print to it.
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, posix.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, posix.O_ASYNC)


def serve(libraries: dict[str, type]) -> None:
    _follow_parent()
    host = Host(libraries)
    with open(CHANNEL, "rb") as requests, open(CHANNEL, "wb", closefd=False) as replies:
        replies.write(b"\0")  # It has started.
        replies.flush()
        while length := int.from_bytes(requests.read(LENGTH_BYTES)):
            try:
                values = [host.obey(*request) for request in marshal.loads(requests.read(length))]
                reply = marshal.dumps((None, values[-1]))  # type: ignore[arg-type]
            except Exception as error:
                reply = marshal.dumps((f"{type(error).__name__}: {error}", None))
            replies.write(len(reply).to_bytes(LENGTH_BYTES) + reply)
            replies.flush()
        posix._exit(0)
