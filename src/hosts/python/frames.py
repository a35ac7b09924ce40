from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

Value = object  # Your type of value.
UNBOUND = object()
# The values, the enclosing frame, and last the dict of globals. A list is far quicker to make than an object.
Env = list[Any]


@dataclass(frozen=True, slots=True)
class Address:
    depth: int  # How many scopes lie between the use and the variable.
    index: int
    outer: Address | None  # Where to go on from there while it is unset. None for a global.
    name: str


class Scope:
    """What the resolver knows of a function, a block or the top level."""

    def __init__(self, parent: Scope | None = None, parameters: Sequence[str] = ()) -> None:
        self.parent, self.arity = parent, len(parameters)
        self.own: dict[str, Address] = {}
        self.unset: list[Value] = []  # A place for each variable after the parameters.
        for index, name in enumerate(parameters):
            self.own[name] = Address(0, index, self.resolve(name), name)

    def block(self, names: Sequence[str] = ()) -> Scope:
        return Scope(self, names)

    function = block

    def declare(self, name: str) -> Address:
        if name not in self.own and self.parent is None:
            self.own[name] = Address(0, 0, None, name)
        elif name not in self.own:
            self.own[name] = Address(0, self.arity + len(self.unset), self.resolve(name), name)
            self.unset.append(UNBOUND)
        return self.own[name]

    def resolve(self, name: str) -> Address:
        scope, depth = self, 0
        while scope.parent is not None and name not in scope.own:
            scope, depth = scope.parent, depth + 1
        return replace(scope.declare(name), depth=depth)


def empty() -> Env:
    return [None, {}]


def enter(env: Env, scope: Scope, values: Sequence[Value]) -> Env:
    """Start the scope of a call or a block, with its parameters bound."""
    if len(values) != scope.arity:
        values = [*values, *[UNBOUND] * scope.arity][: scope.arity]
    return [*values, *scope.unset, env, env[-1]]


def define(env: Env, address: Address, value: Value) -> None:
    if address.outer:
        env[address.index] = value
    else:
        env[-1][address.name] = value


def has_own(env: Env, scope: Scope, name: str) -> bool:
    """Tell whether this very scope has the name yet."""
    if scope.parent is None:
        return name in env[-1]
    return name in scope.own and env[scope.own[name].index] is not UNBOUND


def get(env: Env, address: Address) -> Value:
    while address.outer:
        depth = address.depth
        while depth:
            env, depth = env[-2], depth - 1
        if (value := env[address.index]) is not UNBOUND:
            return value
        address = address.outer
    return env[-1].get(address.name, UNBOUND)


def assign(env: Env, address: Address, value: Value) -> bool:
    """Return False if the name is not bound."""
    while address.outer:
        depth = address.depth
        while depth:
            env, depth = env[-2], depth - 1
        if env[address.index] is not UNBOUND:
            env[address.index] = value
            return True
        address = address.outer
    if is_bound := address.name in env[-1]:
        env[-1][address.name] = value
    return is_bound


def close(env: Env, function: Scope) -> Env:
    """Return what a closure keeps. Each of its calls enters a scope inside that."""
    return env


def variables(env: Env, scope: Scope) -> dict[str, Value]:
    """List the variables that this very scope has so far."""
    return {name: get(env, address) for name, address in scope.own.items() if has_own(env, scope, name)}
