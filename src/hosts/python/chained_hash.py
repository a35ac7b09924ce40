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

    def variables(self) -> dict[str, Value]:
        """List the variables of this very scope."""
        return dict(self.table)

    def _find(self, name: str) -> Env | None:
        scope: Env | None = self
        while scope is not None and name not in scope.table:
            scope = scope.parent
        return scope
