"""Writes run.trace for `envbench pick`. Give each environment a Traced, and tell it what happens."""

from __future__ import annotations

import atexit
import itertools
import re

_out = open("run.trace", "w", encoding="utf-8")  # noqa: SIM115
_ids = itertools.count()
atexit.register(_out.close)
print("envtrace 3", file=_out)


def _token(name: str) -> str:
    """Escape white space, which would split a name in two."""
    return re.sub(r"[\s\\]", lambda found: f"\\{ord(found[0])};", name) or "\\"


class Traced:
    def __init__(self, parent: Traced | None = None, free: list[str] | None = None) -> None:
        """Make the outermost scope, a scope inside `parent`, or a closure with these `free` variables."""
        self.id = next(_ids)
        if parent is None:
            print("new", self.id, file=_out)
        else:
            print("scope" if free is None else "capture", self.id, parent.id, *map(_token, free or []), file=_out)

    def add(self, *names: str) -> None:
        print("add", self.id, *map(_token, names), file=_out)

    def lookup(self, name: str) -> None:
        """Call it once for each read, on the scope where the search starts."""
        print("lookup", self.id, _token(name), file=_out)

    def assign(self, name: str) -> None:
        """The same for an assignment."""
        print("assign", self.id, _token(name), file=_out)
