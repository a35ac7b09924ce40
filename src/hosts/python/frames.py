"""Design: frames. An array of values for each scope, with a pointer to the scope around it.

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

Interface: 2, which tells `envbench pick --current` how to call this file.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

Value = object  # Your type of value.
UNBOUND = object()
Env = list[Any]  # The values, and last the enclosing frame. A list is far quicker to make than an object.


@dataclass(frozen=True, slots=True)
class Address:
    depth: int  # How many scopes lie between the use and the variable.
    index: int
    outer: Address | None  # Where to go on from there while it is unset. None for a global.
    cell: Any = None  # A global's value, in a list of one.


class Scope:
    """What the resolver knows of a function, a block or the top level."""

    def __init__(self, parent: Scope | None = None, parameters: Sequence[str] = ()) -> None:
        self.parent, self.arity = parent, len(parameters)
        self.own: dict[str, Address] = {}
        self.unset: list[Value] = []  # A place for each variable after the parameters.
        for index, name in enumerate(parameters):
            self.own[name] = Address(0, index, self.resolve(name))

    def block(self, names: Sequence[str] = ()) -> Scope:
        return Scope(self, names)

    function = block

    def declare(self, name: str) -> Address:
        if name not in self.own and self.parent is None:
            self.own[name] = Address(0, 0, None, [UNBOUND])
        elif name not in self.own:
            self.own[name] = Address(0, self.arity + len(self.unset), self.resolve(name))
            self.unset.append(UNBOUND)
        return self.own[name]

    def resolve(self, name: str) -> Address:
        scope, depth = self, 0
        while scope.parent is not None and name not in scope.own:
            scope, depth = scope.parent, depth + 1
        return replace(scope.declare(name), depth=depth)


def empty() -> Env:
    return []


def enter(env: Env, scope: Scope, values: Sequence[Value]) -> Env:
    """Start the scope of a call or a block, with its parameters bound."""
    if len(values) != scope.arity:
        values = [*values, *[UNBOUND] * scope.arity][: scope.arity]
    return [*values, *scope.unset, env]


def define(env: Env, address: Address, value: Value) -> None:
    (address.cell or env)[address.index] = value


def has_own(env: Env, scope: Scope, name: str) -> bool:
    """Tell whether this very scope has the name yet."""
    address = scope.own.get(name)
    return address is not None and (address.cell or env)[address.index] is not UNBOUND


def get(env: Env, address: Address) -> Value:
    while address.outer:
        depth = address.depth
        while depth:
            env, depth = env[-1], depth - 1
        if (value := env[address.index]) is not UNBOUND:
            return value
        address = address.outer
    return address.cell[0]


def assign(env: Env, address: Address, value: Value) -> bool:
    """Return False if the name is not bound."""
    while address.outer:
        for _ in range(address.depth):
            env = env[-1]
        if env[address.index] is not UNBOUND:
            break
        address = address.outer
    place = address.cell or env
    if is_bound := place[address.index] is not UNBOUND:
        place[address.index] = value
    return is_bound


def close(env: Env, function: Scope) -> Env:
    """Return what a closure keeps. Each of its calls enters a scope inside that."""
    return env
