"""Design: frames. An array of values for each scope, with a pointer to the scope around it.

What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
- It numbers the variables of each scope from 0, parameters first, and stores their count in the
  node of the function or block.
- It stores an Address in each node that uses a local variable. Store it in the node itself: a side
  table, as in Crafting Interpreters, costs a hash lookup for each use and loses most of the saving.
- A name that it finds in no scope is a global. Keep those in a dict.
For recursion and late definitions, number all the names of a scope before you resolve its body.

What it cannot do: bind a local name that the resolver did not see, as eval or a run-time macro can.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

# Your type of value. A variable holds None until it is defined.
Value = object

# The values, and last the enclosing frame. A list is far quicker to make than an instance of a
# class, and that is much of the saving.
Env = list[Any]


@dataclass(frozen=True, slots=True)
class Address:
    depth: int  # How many scopes lie between the use and the definition.
    index: int  # The variable's number in its scope.


def empty() -> Env:
    return []


def enter(env: Env, size: int, values: Sequence[Value]) -> Env:
    """Start a scope of `size` variables, of which the first are the parameters."""
    if size == len(values):
        return [*values, env]
    return [*values, *[None] * (size - len(values)), env]


def define(env: Env, address: Address, value: Value) -> None:
    env[address.index] = value


def get(env: Env, address: Address) -> Value:
    depth = address.depth
    while depth:
        env = env[-1]
        depth -= 1
    return env[address.index]


def assign(env: Env, address: Address, value: Value) -> None:
    for _ in range(address.depth):
        env = env[-1]
    env[address.index] = value


def close(env: Env) -> Env:
    """Return what a closure keeps. Each of its calls enters a scope inside that."""
    return env
