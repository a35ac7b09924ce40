"""Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.

This is what the books teach. It needs nothing else from your interpreter, and it allows everything:
assignment, recursion, eval, and names that are defined after a closure was made. The outermost
scope, Env(), holds the globals.

Its price is a new table for each call, and a search of one table after another for each variable.
"""

from __future__ import annotations

from collections.abc import Sequence

# Your type of value. None means "not bound", so give your language's nil an object of its own.
Value = object


class Env:
    def __init__(self, parent: Env | None = None) -> None:
        self.table: dict[str, Value] = {}
        self.parent = parent

    def enter(self, names: Sequence[str], values: Sequence[Value]) -> Env:
        """Start the scope of a call or a block, with its parameters bound."""
        scope = Env(self)
        for name, value in zip(names, values):
            scope.define(name, value)
        return scope

    def define(self, name: str, value: Value) -> None:
        self.table[name] = value

    def get(self, name: str) -> Value | None:
        scope = self._find(name)
        return None if scope is None else scope.table[name]

    def assign(self, name: str, value: Value) -> bool:
        """Return False if the name is not bound."""
        scope = self._find(name)
        if scope is not None:
            scope.table[name] = value
        return scope is not None

    def close(self) -> Env:
        """Return what a closure keeps. Each of its calls enters a scope inside that."""
        return self

    def _find(self, name: str) -> Env | None:
        if name in self.table:
            return self
        return None if self.parent is None else self.parent._find(name)
