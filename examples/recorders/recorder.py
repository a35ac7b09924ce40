"""Writes run.trace for `envbench pick`. Give each environment a Traced, and tell it what happens."""

from __future__ import annotations

import atexit
import itertools
import re
import threading

_out = open("run.trace", "w", encoding="utf-8")  # noqa: SIM115
_ids = itertools.count()
_lock = threading.Lock()
atexit.register(_out.close)
print("envtrace 3", file=_out)


def _token(name: str) -> str:
    """Escape white space, which would split a name in two."""
    return re.sub(r"[\s\\]", lambda found: f"\\{ord(found[0])};", name) or "\\"


def _print(*words: object) -> None:
    """Write a line in one call, so that neither another thread nor a RecursionError can come between its words."""
    line = " ".join(map(str, words)) + "\n"
    with _lock:
        _out.write(line)


class Traced:
    def __init__(self, parent: Traced | None = None, free: list[str] | None = None) -> None:
        """Make the outermost scope, a scope inside `parent`, or a closure with these `free` variables."""
        self.id = next(_ids)
        if parent is None:
            _print("new", self.id)
        else:
            _print("scope" if free is None else "capture", self.id, parent.id, *map(_token, free or []))

    def add(self, *names: str) -> None:
        _print("add", self.id, *map(_token, names))

    def lookup(self, name: str) -> None:
        """Call it once for each read, on the scope that the code is running in."""
        _print("lookup", self.id, _token(name))

    def assign(self, name: str) -> None:
        """The same for an assignment."""
        _print("assign", self.id, _token(name))
