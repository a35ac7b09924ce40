"""Design: list. A node for each variable, which points to the next one to try.

There are two ways to bind a name. They give programs different meanings, so follow what you have now.
- If you search a chain of tables as the program runs, as Monkey, mal and lis.py do, call define. The list is
  then a drop-in: a closure sees a definition that runs after it was made.
- If you have a resolver, as Lox has, call extend, and use the environment that it returns for the rest of the
  scope. A closure then never sees a later definition. So for a function or a class that may refer to itself,
  extend with nil first, then make it, then assign it.

Globals: empty() makes the top level, which holds them in a hash table. Every call and every block must enter a
scope, even a block at the top level, or what it defines is global.

Nil is a value like any other: get returns UNBOUND for a name that is not bound. A spare argument is dropped, a
missing one leaves its name unbound, and of two parameters with one name the last counts.

What it cannot do: it allows eval, but has no way to delete a variable, no `with`, and no locks for threads. A
scope with dozens of names is slow to search.

Interface: 2, which tells `envbench pick --current` how to call this file.
"""

from collections.abc import Sequence
from typing import Any

Value = object  # Your type of value.
UNBOUND = object()

# A node is [name, value, next node, whether it is the last of its scope]. The top level ends every list, and is
# [None, dict of globals, None, True]. A list is far quicker to make than an instance of a class, and that is much of
# the saving.
Env = list[Any]


def empty() -> Env:
    return [None, {}, None, True]


def enter(env: Env, names: Sequence[str], values: Sequence[Value]) -> Env:
    """Start the scope of a call or a block, with its parameters bound."""
    if len(values) < len(names):
        names = names[: len(values)]
    index = 0  # For a few names, counting takes half the time of zip.
    for name in names:
        env = [name, values[index], env, index == 0]
        index += 1
    # A scope with no name yet needs a node too, for define to fill.
    return env if index else [None, None, env, True]


def define(env: Env, name: str, value: Value) -> None:
    if env[2] is None:
        env[1][name] = value
    elif env[0] is None:
        env[0], env[1] = name, value
    elif node := _own_node(env, name):
        node[1] = value
    else:
        # Closures and inner scopes point to the first node, so they see one that goes in behind it.
        env[2], env[3] = [name, value, env[2], env[3]], False


def extend(env: Env, name: str, value: Value) -> Env:
    """Return the same scope with one more name, which the closures made so far do not see unless it is global."""
    if env[2] is None:
        env[1][name] = value
        return env
    return [name, value, env, False]


def has_own(env: Env, name: str) -> bool:
    """Tell whether this very scope has the name."""
    return name in env[1] if env[2] is None else _own_node(env, name) is not None


def get(env: Env, name: str) -> Value:
    while env[0] != name:
        if env[2] is None:
            return env[1].get(name, UNBOUND)
        env = env[2]
    return env[1]


def assign(env: Env, name: str, value: Value) -> bool:
    """Return False if the name is not bound."""
    while env[0] != name:
        if env[2] is None:
            if name in env[1]:
                env[1][name] = value
            return name in env[1]
        env = env[2]
    env[1] = value
    return True


def close(env: Env) -> Env:
    """Return what a closure keeps. Each of its calls enters a scope inside that."""
    return env


def _own_node(node: Env, name: str) -> Env | None:
    while node[0] != name:
        if node[3]:
            return None
        node = node[2]
    return node
