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


def variables(env: Env) -> dict[str, Value]:
    """List the variables of this very scope."""
    names, values, _ = env
    return {name: get(env, name) for name in (values if names is None else names)}
