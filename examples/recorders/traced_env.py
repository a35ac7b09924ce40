"""Design: chained-hash. The books' environment, with the four lines that trace it.

python3 examples/tree_walker.py examples/recorders/traced_env.py PROGRAM
"""

from __future__ import annotations

from recorder import Traced


class Env:
    def __init__(self, parent: Env | None = None) -> None:
        self.table: dict[str, object] = {}
        self.parent = parent
        self.traced: Traced = Traced(parent.traced if parent else None)  # Traces a new scope.

    def enter(self, names: list[str], values: list[object]) -> Env:
        scope = Env(self)
        for name, value in zip(names, values):
            scope.define(name, value)
        return scope

    def define(self, name: str, value: object) -> None:
        self.traced.add(name)  # Traces a binding.
        self.table[name] = value

    def get(self, name: str) -> object:
        self.traced.lookup(name)  # Traces a read, once, on the scope where the search starts.
        return self._find(name).table.get(name)

    def assign(self, name: str, value: object) -> bool:
        self.traced.lookup(name)  # Traces an assignment, which searches as a read does.
        self._find(name).table[name] = value
        return True

    def close(self) -> Env:
        return self

    def _find(self, name: str) -> Env:
        return self if name in self.table or self.parent is None else self.parent._find(name)
