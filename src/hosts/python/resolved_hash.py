from __future__ import annotations

from collections.abc import Sequence

Value = object  # Your type of value.
UNBOUND = object()
# The side table of depths: how many scopes lie between each use of a local variable and its definition.
DEPTHS: dict[Use, int] = {}


class Use:
    """Stands for the syntax node of a variable."""

    def __init__(self, name: str) -> None:
        self.name = name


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

    def variables(self, scope: Scope) -> dict[str, Value]:
        """List the variables of this very scope."""
        return dict(self.table)

    def _table_of(self, use: Use) -> dict[str, Value]:
        depth, env = DEPTHS.get(use), self
        if depth is None:
            return self.globals
        for _ in range(depth):
            env = env.parent
        return env.table
