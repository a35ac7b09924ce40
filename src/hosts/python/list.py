"""Design: list. A node for each variable, which points to the variable defined before it.

What you must build besides:
- Keep the globals in a dict, and look there when get returns None or assign returns False.
- define returns a new environment, so pass that on to the statements that follow.
- A local function that calls itself must be bound first and filled in afterwards:
      env = define(env, name, NIL)
      assign(env, name, Closure(code, close(env)))

What it cannot do: a closure does not see a local name that is defined after the closure was made.
If your language allows that, define all the names of a block at its start, and assign them later.
"""

from collections.abc import Sequence
from typing import Any

# Your type of value. None means "not bound", so give your language's nil an object of its own.
Value = object

# A node is [name, value, older node], and the last is []. A list is far quicker to make than an
# instance of a class, and that is much of the saving.
Env = list[Any]


def empty() -> Env:
    return []


def enter(env: Env, names: Sequence[str], values: Sequence[Value]) -> Env:
    """Start the scope of a call or a block, with its parameters bound."""
    index = 0  # For a few names, counting takes half the time of zip.
    for name in names:
        env = [name, values[index], env]
        index += 1  # noqa: SIM113
    return env


def define(env: Env, name: str, value: Value) -> Env:
    return [name, value, env]


def get(env: Env, name: str) -> Value | None:
    while env:
        if env[0] == name:
            value: Value = env[1]
            return value
        env = env[2]
    return None


def assign(env: Env, name: str, value: Value) -> bool:
    """Return False if the name is not bound."""
    while env:
        if env[0] == name:
            env[1] = value
            return True
        env = env[2]
    return False


def close(env: Env) -> Env:
    """Return what a closure keeps. Each of its calls enters a scope inside that."""
    return env
