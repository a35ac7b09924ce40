"""Design: flat. One array for each call. A closure copies only the variables that it uses.

What you must build besides is a resolver: one pass over the syntax tree, before the program runs.
- For each function it lists the captures: the outer local variables that the function, or one
  inside it, uses. It stores their indices in the function's node.
- It numbers each function's variables from 0: captures, then parameters, then those of all its
  blocks. A block enters no scope of its own, and only defines its variables.
- It stores an Address in each node that uses a local variable. Keep the globals in a dict.
- A captured variable must be in a cell if it is ever assigned, or is captured before it has its
  value, as a recursive function is. Define it when its scope starts, and assign it later. For a
  parameter, that is define(env, address, env[address.index]).

What it cannot do: use a local name that the resolver did not see, as eval or a run-time macro can.
Each call copies the captures, so a function with dozens of them is better off with frames.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

# Your type of value. A variable holds None until it is defined.
Value = object

# Each item is a value, or a cell: a list of one value, which closures share.
Env = list[Any]


@dataclass(frozen=True, slots=True)
class Address:
    index: int
    in_cell: bool = False


def empty() -> Env:
    return []


def enter(captures: Env, size: int, values: Sequence[Value]) -> Env:
    """Start a call with `size` variables in all, from what its closure keeps and its arguments."""
    env = [*captures, *values]
    if size > len(env):
        env += [None] * (size - len(env))
    return env


def define(env: Env, address: Address, value: Value) -> None:
    env[address.index] = [value] if address.in_cell else value


def get(env: Env, address: Address) -> Value:
    return env[address.index][0] if address.in_cell else env[address.index]


def assign(env: Env, address: Address, value: Value) -> None:
    if address.in_cell:
        env[address.index][0] = value
    else:
        env[address.index] = value


def close(env: Env, captures: Sequence[int]) -> Env:
    """Return what a closure keeps. A cell is copied as a pointer, so both sides see assignments."""
    return [env[index] for index in captures]
