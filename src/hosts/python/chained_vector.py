"""Design: chained-vector. The names and values of each scope side by side, and the scope around it.

Most scopes are so small that two short lists are cheaper than a hash table.

What you must build besides: keep the globals in a dict, and look there when get returns None or
assign returns False. Assignment, recursion, eval and late definitions all work as with tables.

What it cannot do: a scope with dozens of names is slow to search.
"""

from collections.abc import Sequence

# Your type of value. None means "not bound", so give your language's nil an object of its own.
Value = object

# The names, their values and the enclosing scope. A tuple is far quicker to make than an instance
# of a class, and that is much of the saving.
Env = tuple[list[str], list[Value], "Env"] | None


def empty() -> Env:
    return None


def enter(env: Env, names: Sequence[str], values: Sequence[Value]) -> Env:
    """Start the scope of a call or a block, with its parameters bound."""
    return [*names], [*values], env


def define(env: Env, name: str, value: Value) -> None:
    assert env is not None, "a global belongs in the dict"
    names, values, _ = env
    if name in names:
        values[names.index(name)] = value
    else:
        names.append(name)
        values.append(value)


def get(env: Env, name: str) -> Value | None:
    while env is not None:
        names, values, env = env
        if name in names:
            return values[names.index(name)]
    return None


def assign(env: Env, name: str, value: Value) -> bool:
    """Return False if the name is not bound."""
    while env is not None:
        names, values, env = env
        if name in names:
            values[names.index(name)] = value
            return True
    return False


def close(env: Env) -> Env:
    """Return what a closure keeps. Each of its calls enters a scope inside that."""
    return env
