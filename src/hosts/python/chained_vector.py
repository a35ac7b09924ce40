"""Design: chained-vector. The names and values of each scope side by side, and the scope around it.

Most scopes are so small that a short array is cheaper than a hash table. It is a drop-in for a chain of tables:
a use of a name finds the nearest definition that has run by then, even one that ran after the closure was made.

Globals: empty() makes the top level, which holds them in a hash table. Every call and every block must enter a
scope, even a block at the top level, or what it defines is global.

Nil is a value like any other: get returns UNBOUND for a name that is not bound. A spare argument is dropped, a
missing one leaves its name unbound, and of two parameters with one name the last counts.

What it cannot do: replace a resolver, as Lox has, under which a closure never sees a later definition. It allows
eval, but has no way to delete a variable, no `with`, and no locks for threads. A scope with dozens of names is
slow to search.

Interface: 2, which tells `envbench pick --current` how to call this file.
"""

from collections.abc import Sequence
from typing import Any

Value = object  # Your type of value.
UNBOUND = object()

# A scope is (names, values, enclosing scope), and the top level is (None, dict of globals, None). A tuple is far
# quicker to make than an instance of a class, and that is much of the saving.
Env = tuple[Any, Any, Any]


def empty() -> Env:
    return None, {}, None


def enter(env: Env, names: Sequence[str], values: Sequence[Value]) -> Env:
    """Start the scope of a call or a block, with its parameters bound."""
    if len(names) != len(values):
        names, values = names[: len(values)], values[: len(names)]
    # Reversed, so that a search meets the last of two parameters with one name.
    return [*names][::-1], [*values][::-1], env


def define(env: Env, name: str, value: Value) -> None:
    names, values, _ = env
    if names is None:
        values[name] = value
    elif name in names:
        values[names.index(name)] = value
    else:
        names.append(name)
        values.append(value)


def has_own(env: Env, name: str) -> bool:
    """Tell whether this very scope has the name."""
    names, values, _ = env
    return name in (values if names is None else names)


def get(env: Env, name: str) -> Value:
    names, values, env = env
    while names is not None:
        if name in names:
            return values[names.index(name)]
        names, values, env = env
    return values.get(name, UNBOUND)


def assign(env: Env, name: str, value: Value) -> bool:
    """Return False if the name is not bound."""
    names, values, env = env
    while names is not None:
        if name in names:
            values[names.index(name)] = value
            return True
        names, values, env = env
    if name in values:
        values[name] = value
    return name in values


def close(env: Env) -> Env:
    """Return what a closure keeps. Each of its calls enters a scope inside that."""
    return env
