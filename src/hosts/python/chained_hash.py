"""Design: chained-hash. A hash table for each scope, with a pointer to the scope around it.

This is what most books teach. A use of a name finds the nearest definition that has run by then, even one that
ran after the closure was made. Its price is a new table for each call, and a search of one table after another
for each variable.

Globals: Env() makes the top level, which holds them. Every call and every block must enter a scope, even a block
at the top level, or what it defines is global.

Nil is a value like any other: get returns UNBOUND for a name that is not bound. A spare argument is dropped, a
missing one leaves its name unbound, and of two parameters with one name the last counts.

What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It allows
eval, but has no way to delete a variable, no `with`, and no locks for threads.

Interface: 2, which tells `envbench pick --current` how to call this file.
"""

from __future__ import annotations

from collections.abc import Sequence

Value = object  # Your type of value.
UNBOUND = object()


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

    def has_own(self, name: str) -> bool:
        """Tell whether this very scope has the name."""
        return name in self.table

    def get(self, name: str) -> Value:
        scope = self._find(name)
        return UNBOUND if scope is None else scope.table[name]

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
        scope: Env | None = self
        while scope is not None and name not in scope.table:
            scope = scope.parent
        return scope
