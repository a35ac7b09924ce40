"""Design: resolved-hash. A hash table for each scope, and a side table that says which one to ask.

This is the design of Crafting Interpreters. It is here to measure your interpreter against, and is never the one
to change to. A use of a name finds the definition that the text puts in scope there.

A resolver walks the syntax tree before it runs, from Scope(). It takes scope.function or scope.block wherever an
environment will be made, calls declare on reaching a definition, and resolve for each read and each assignment.
Each returns the Use to store in the node.

Globals: a name that the resolver finds in no scope is in the table of Env().

Nil is a value like any other: get returns UNBOUND for a name that is not bound. A spare argument is dropped, a
missing one leaves its name unbound, and of two parameters with one name the last counts.

What it cannot do: bind a local name that the resolver did not see, as eval and `with` can, or delete a variable.
It has no locks for threads.

Interface: 2, which tells `envbench pick --current` how to call this file.
"""

from __future__ import annotations

from collections.abc import Sequence

Value = object  # Your type of value.
UNBOUND = object()


class Use:
    """Stands for the syntax node of a variable."""

    def __init__(self, name: str) -> None:
        self.name = name


# The side table: how many scopes lie between each use of a local variable and its definition.
DEPTHS: dict[Use, int] = {}


class Scope:
    """What the resolver knows of a function, a block or the top level."""

    def __init__(self, parent: Scope | None = None, parameters: Sequence[str] = ()) -> None:
        self.parent, self.parameters, self.names = parent, parameters, set(parameters)

    def function(self, parameters: Sequence[str]) -> Scope:
        return Scope(self, parameters)

    def block(self, names: Sequence[str] = ()) -> Scope:
        return Scope(self, names)

    def declare(self, name: str) -> Use:
        self.names.add(name)
        return self.resolve(name)

    def resolve(self, name: str) -> Use:
        use, scope, depth = Use(name), self, 0
        while scope.parent is not None and name not in scope.names:
            scope, depth = scope.parent, depth + 1
        if scope.parent is not None:
            DEPTHS[use] = depth
        return use


class Env:
    def __init__(self, parent: Env | None = None) -> None:
        self.table: dict[str, Value] = {}
        self.parent: Env = parent or self
        self.globals: dict[str, Value] = parent.globals if parent else self.table

    def enter(self, scope: Scope, values: Sequence[Value]) -> Env:
        """Start the scope of a call or a block, with its parameters bound."""
        env = Env(self)
        for name, value in zip(scope.parameters, values):
            env.table[name] = value
        return env

    def define(self, use: Use, value: Value) -> None:
        self.table[use.name] = value

    def has_own(self, scope: Scope, name: str) -> bool:
        """Tell whether this very scope has the name."""
        return name in self.table

    def get(self, use: Use) -> Value:
        return self._table_of(use).get(use.name, UNBOUND)

    def assign(self, use: Use, value: Value) -> bool:
        """Return False if the name is not bound."""
        table = self._table_of(use)
        if use.name in table:
            table[use.name] = value
        return use.name in table

    def close(self, function: Scope) -> Env:
        """Return what a closure keeps. Each of its calls enters a scope inside that."""
        return self

    def _table_of(self, use: Use) -> dict[str, Value]:
        depth, env = DEPTHS.get(use), self
        if depth is None:
            return self.globals
        for _ in range(depth):
            env = env.parent
        return env.table
