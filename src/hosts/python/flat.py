"""Design: flat. One array for each call. A closure copies only the variables that it uses.

You must write a resolver: one walk over the syntax tree before it runs, which uses Scope below.
- Start from Scope(), the top level. Wherever your interpreter makes an environment, take
  scope.function(parameters) or scope.block(names), and store that in the node.
- Store scope.declare(name) in each definition, and scope.resolve(name) in each read and each assignment. Store
  them in the node itself: a side table loses most of the saving.

When you declare a name decides what programs mean, so follow what you have now.
- If you search a chain of tables as the program runs, as Monkey, mal and lis.py do: on making a Scope, first
  declare every name that its body may bind. Look inside ifs and loops, but not inside inner scopes. A name is
  unset until its definition has run, and until then the search goes on outwards, so `let x = x + 1` reads the
  outer x.
- If you have a resolver already, as Lox has: declare a name where that does, on reaching its definition.

Globals: they are in the top-level Scope, so keep that one for the whole session. To add a built-in, define it at
top.declare(name). Nil is a value like any other: get returns UNBOUND for a name that is not bound. A spare
argument is dropped, a missing one leaves its name unbound, and of two parameters with one name the last counts.

What it cannot do: bind a local name that the resolver did not see, as eval, run-time macros and JavaScript's
`with` can. With those, use list or chained-vector. It has no way to delete a variable, and no locks for threads.
A continuation may not resume one call twice, since blocks share its array.

Interface: 2, which tells `envbench pick --current` how to call this file.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

Value = object  # Your type of value.
UNBOUND = object()
Env = list[Any]  # Values and cells, and the captured cells last. A cell is a list of one value, which closures share.


@dataclass(eq=False, slots=True)
class Address:
    scope: Scope
    index: int
    outer: Address | None  # Where to go on while it is unset. None for a global.
    in_cell: bool = False
    cell: Any = None  # A global's.


class Scope:
    """What the resolver knows of a function, a block or the top level."""

    def __init__(self, parent: Scope | None = None, parameters: Sequence[str] = (), is_block: bool = False) -> None:
        self.parent: Scope | None = parent
        self.arity = len(parameters)
        # A block uses the array of the call around it, unless it is at the top level.
        self.call: Scope = parent.call if is_block and parent and parent.parent else self
        self.own: dict[str, Address] = {}
        self.indices: list[int] = []
        self.cells: list[int] = []
        self.unset: list[Value] = []  # Of a call: a place for each variable of it and of its blocks.
        self.captures: dict[Address, Address] = {}  # Of a call: from the address outside to the one inside.
        for name in parameters:
            self._add(name)

    def function(self, parameters: Sequence[str]) -> Scope:
        return Scope(self, parameters)

    def block(self, names: Sequence[str] = ()) -> Scope:
        return Scope(self, names, is_block=True)

    def declare(self, name: str) -> Address:
        return self.own.get(name) or self._add(name)

    def resolve(self, name: str) -> Address:
        scope = self
        while scope.parent and name not in scope.own:
            scope = scope.parent
        return self.call._reach(scope.declare(name))

    def _add(self, name: str) -> Address:
        if self.parent is None:
            self.own[name] = Address(self, 0, None, cell=[UNBOUND])
        else:
            self.own[name] = Address(self, len(self.call.unset), self.resolve(name))
            self.indices.append(len(self.call.unset))
            self.call.unset.append(UNBOUND)
        return self.own[name]

    def _reach(self, address: Address) -> Address:
        """Return a variable's address in this call. The functions on the way capture it, and those that it hides."""
        if address.outer is None or address.scope.call is self or self.parent is None:
            return address
        outside = self.parent.call._reach(address)
        if not outside.in_cell:
            outside.in_cell = True
            outside.scope.cells.append(outside.index)
        if outside not in self.captures:
            outer = self._reach(outside.outer or outside)
            self.captures[outside] = Address(self, -1 - len(self.captures), outer, in_cell=True)
        return self.captures[outside]


def empty() -> Env:
    return []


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
    else:
        (address.cell or env)[address.index] = value


def _read(env: Env, address: Address) -> Value:
    return env[address.index][0] if address.in_cell else (address.cell or env)[address.index]


def has_own(env: Env, scope: Scope, name: str) -> bool:
    """Tell whether this very scope has the name yet."""
    return name in scope.own and _read(env, scope.own[name]) is not UNBOUND


def get(env: Env, address: Address) -> Value:
    while address.outer:
        value = env[address.index][0] if address.in_cell else env[address.index]
        if value is not UNBOUND:
            return value
        address = address.outer
    return address.cell[0]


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
    return [env[outside.index] for outside in reversed(function.captures)]
