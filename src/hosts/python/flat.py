from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

Value = object  # Your type of value.
UNBOUND = object()
# Values and cells, then the captured cells, and last the dict of globals. A cell is a list of one value, which
# closures share.
Env = list[Any]


@dataclass(eq=False, slots=True)
class Address:
    name: str
    scope: Scope
    index: int
    outer: Address | None  # Where to go on while it is unset. None for a global.
    in_cell: bool = False


class Scope:
    """What the resolver knows of a function, a block or the top level."""

    def __init__(self, parent: Scope | None = None, parameters: Sequence[str] = (), is_block: bool = False) -> None:
        self.parent: Scope | None = parent
        self.top: Scope = parent.top if parent else self
        self.arity = len(parameters)
        # A block uses the array of the call around it, unless it is at the top level.
        self.call: Scope = parent.call if is_block and parent and parent.parent else self
        self.own: dict[str, Address] = {}
        self.indices: list[int] = []
        self.cells: list[int] = []
        self.unset: list[Value] = []  # Of a call: a place for each variable of it and of its blocks.
        self.captures: dict[Address, Address] = {}  # Of a call: from the address outside to the one inside.
        self.kept = [-1]  # Of a call: what its closure takes from the array outside.
        for name in parameters:
            self._add(name, self.top)

    def function(self, parameters: Sequence[str]) -> Scope:
        return Scope(self, parameters)

    def block(self, names: Sequence[str] = ()) -> Scope:
        return Scope(self, names, is_block=True)

    def declare(self, name: str) -> Address:
        return self.own.get(name) or self._add(name, self)

    def declare_hiding(self, name: str) -> Address:
        """Declare a name that hides the outer local variables even while it is unset."""
        return self.own.get(name) or self._add(name, self.top)

    def resolve(self, name: str) -> Address:
        scope = self
        while scope.parent and name not in scope.own:
            scope = scope.parent
        return self.call._reach(scope.declare(name))

    def _add(self, name: str, fallback: Scope) -> Address:
        if self.parent is None:
            self.own[name] = Address(name, self, 0, None)
        else:
            self.own[name] = Address(name, self, len(self.call.unset), fallback.resolve(name))
            self.indices.append(len(self.call.unset))
            self.call.unset.append(UNBOUND)
        return self.own[name]

    def _reach(self, address: Address) -> Address:
        """Return a variable's address in this call. The functions on the way capture it, and its outer ones."""
        if address.outer is None or address.scope.call is self or self.parent is None:
            return address
        outside = self.parent.call._reach(address)
        if not outside.in_cell:
            outside.in_cell = True
            outside.scope.cells.append(outside.index)
        if outside not in self.captures:
            outer = self._reach(outside.outer or outside)
            self.captures[outside] = Address(address.name, self, -1 - len(self.kept), outer, in_cell=True)
            self.kept.insert(0, outside.index)
        return self.captures[outside]


def empty() -> Env:
    return [{}]


def enter(env: Env, scope: Scope, values: Sequence[Value]) -> Env:
    """Start a call from what its closure keeps, or a block in the array of its call."""
    if len(values) != scope.arity:
        values = [*values, *[UNBOUND] * scope.arity][: scope.arity]
    if scope.call is scope:
        env = [*values, *scope.unset[scope.arity :], *env]
    else:
        for place, index in enumerate(scope.indices):
            env[index] = values[place] if place < scope.arity else UNBOUND
    for index in scope.cells:
        env[index] = [env[index]]
    return env


def define(env: Env, address: Address, value: Value) -> None:
    if address.in_cell:
        env[address.index][0] = value
    elif address.outer:
        env[address.index] = value
    else:
        env[-1][address.name] = value


def _read(env: Env, address: Address) -> Value:
    if address.outer is None:
        return env[-1].get(address.name, UNBOUND)
    return env[address.index][0] if address.in_cell else env[address.index]


def has_own(env: Env, scope: Scope, name: str) -> bool:
    """Tell whether this very scope has the name yet."""
    return name in scope.own and _read(env, scope.own[name]) is not UNBOUND


def get(env: Env, address: Address) -> Value:
    while address.outer:
        value = env[address.index][0] if address.in_cell else env[address.index]
        if value is not UNBOUND:
            return value
        address = address.outer
    return env[-1].get(address.name, UNBOUND)


def assign(env: Env, address: Address, value: Value) -> bool:
    """Return False if the name is not bound."""
    while _read(env, address) is UNBOUND:
        if address.outer is None:
            return False
        address = address.outer
    define(env, address, value)
    return True


def close(env: Env, function: Scope) -> Env:
    """Return what a closure keeps: the cells of the outer variables that it uses."""
    return [env[index] for index in function.kept]


def variables(env: Env, scope: Scope) -> dict[str, Value]:
    """List the variables that this very scope has so far."""
    return {name: _read(env, address) for name, address in scope.own.items() if has_own(env, scope, name)}
