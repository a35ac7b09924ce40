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
    """Return the scope with a name that the closures so far do not see, unless it is global or was there already."""
    if env[2] is None:
        env[1][name] = value
    elif node := _own_node(env, name):
        node[1] = value
    else:
        return [name, value, env, False]
    return env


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


def variables(env: Env) -> dict[str, Value]:
    """List the variables of this very scope."""
    if env[2] is None:
        return dict(env[1])
    nodes = [env]
    while not nodes[-1][3]:
        nodes.append(nodes[-1][2])
    return {node[0]: node[1] for node in reversed(nodes) if node[0] is not None}


def _own_node(node: Env, name: str) -> Env | None:
    while node[0] != name:
        if node[3]:
            return None
        node = node[2]
    return node
