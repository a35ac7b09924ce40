"""A tree-walking interpreter that runs on every Python recipe, under either scoping rule.

    envbench recipe frames --host python > env.py
    echo '(def twice (fn (x) (+ x x))) (twice 21)' | python3 examples/tree_walker.py env.py runs

Each line of its input is a program, and it prints the value of each form. With `runs`, a name means the nearest
definition that has run, as in Monkey. With `written`, the one that the text puts in scope, as in Lox.

Its language has integers, `nil`, calls, `(fn (x ...) body ...)`, `(block body ...)`, `(def x value)`, `(set x value)`,
`(if test yes no)`, `(repeat count body ...)`, `(own x)`, which asks whether this very scope has x, and `(locals)`,
which adds up the numbers in this very scope.

`resolve` and `declare_definitions` are the part that you write yourself for frames or flat.
"""

from __future__ import annotations

import runpy
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

Form = str | list["Form"]
Value = object

# The recipe's types.
Env = Any
Scope = Any
Address = Any


@dataclass(frozen=True)
class Node:
    kind: str
    parts: Sequence[Node] = ()
    word: str = ""
    scope: Scope = None
    address: Address = None


@dataclass(frozen=True)
class Closure:
    function: Node
    env: Env


class ProgramError(Exception):
    pass


def read(tokens: Iterator[str]) -> list[Form]:
    forms: list[Form] = []
    while (token := next(tokens, ")")) != ")":
        forms.append(read(tokens) if token == "(" else token)
    return forms


def declare_definitions(forms: list[Form], scope: Scope) -> None:
    """Declare every name that the forms may define in this scope: inside ifs and loops too, but not inner scopes."""
    for form in forms:
        if isinstance(form, list) and form[:1] not in (["fn"], ["block"]):
            if form[:1] == ["def"]:
                scope.declare(form[1])
            declare_definitions(form, scope)


def resolve(form: Form, scope: Scope, as_it_runs: bool) -> Node:
    """Make the syntax tree, with a Scope in each function and block, and an address wherever a variable is used."""

    def each(forms: list[Form], scope: Scope = scope) -> list[Node]:
        return [resolve(form, scope, as_it_runs) for form in forms]

    def body(kind: str, forms: list[Form], inner: Scope) -> Node:
        if as_it_runs:
            declare_definitions(forms, inner)
        return Node(kind, each(forms, inner), scope=inner)

    # Under flat, a closure need not keep a variable that is hidden as it is written.
    declare = scope.declare if as_it_runs else getattr(scope, "declare_hiding", scope.declare)
    match form:
        case str(word) if word == "nil" or word.lstrip("-").isdigit():
            return Node("constant", word=word)
        case str(name):
            return Node("get", word=name, address=scope.resolve(name))
        case ["fn", list(parameters), *forms]:
            return body("fn", forms, scope.function(parameters))
        case ["block", *forms]:
            return body("block", forms, scope.block())
        case ["def", str(name), ["fn", *_] as function] if not as_it_runs:
            # A function may call itself, so its name comes into scope before it does.
            address = declare(name)
            return Node("recursive def", each([function]), name, address=address)
        case ["def", str(name), value]:
            return Node("def", each([value]), name, address=declare(name))
        case ["set", str(name), value]:
            return Node("set", each([value]), name, address=scope.resolve(name))
        case ["own", str(name)]:
            return Node("own", word=name, scope=scope)
        case ["locals"]:
            return Node("locals", scope=scope)
        case ["if" | "repeat" as kind, *forms]:
            return Node(str(kind), each(forms))
    return Node("call", each(list(form)))


def number(value: Value) -> int:
    if not isinstance(value, int):
        raise ProgramError("not a number")
    return value


def show(value: Value = None, *_: Value) -> Value:
    print("nil" if value is None else value if isinstance(value, int) else "function")
    return value


PRIMITIVES = {
    "+": lambda a=None, b=None, *_: number(a) + number(b),
    "<": lambda a=None, b=None, *_: int(number(a) < number(b)),
    "show": show,
}


class Interpreter:
    def __init__(self, recipe: Any) -> None:
        self.recipe = recipe

    def evaluate(self, node: Node, env: Env) -> Value:
        recipe = self.recipe
        match node.kind:
            case "constant":
                return None if node.word == "nil" else int(node.word)
            case "get":
                if (value := recipe.get(env, node.address)) is recipe.UNBOUND:
                    raise ProgramError(f"{node.word} is unbound")
                return value
            case "fn":
                return Closure(node, recipe.close(env, node.scope))
            case "block":
                return self.sequence(node.parts, recipe.enter(env, node.scope, []))
            case "def":
                recipe.define(env, node.address, self.sequence(node.parts, env))
            case "recursive def" | "set":
                if node.kind == "recursive def":
                    recipe.define(env, node.address, None)
                if not recipe.assign(env, node.address, self.sequence(node.parts, env)):
                    raise ProgramError(f"{node.word} is unbound")
            case "own":
                return int(recipe.has_own(env, node.scope, node.word))
            case "locals":
                return sum(value for value in recipe.variables(env, node.scope).values() if isinstance(value, int))
            case "if":
                return self.evaluate(node.parts[1 if self.evaluate(node.parts[0], env) else 2], env)
            case "repeat":
                for _ in range(number(self.evaluate(node.parts[0], env))):
                    self.sequence(node.parts[1:], env)
            case _:
                callee, *values = (self.evaluate(part, env) for part in node.parts)
                if isinstance(callee, Closure):
                    return self.sequence(callee.function.parts, recipe.enter(callee.env, callee.function.scope, values))
                if not callable(callee):
                    raise ProgramError("not a function")
                return callee(*values)
        return None

    def sequence(self, nodes: Sequence[Node], env: Env) -> Value:
        return [None, *(self.evaluate(node, env) for node in nodes)][-1]

    def run(self, text: str, as_it_runs: bool) -> None:
        top, env = self.recipe.Scope(), self.recipe.empty()
        for name, primitive in PRIMITIVES.items():
            self.recipe.define(env, top.declare(name), primitive)
        for form in read(iter(text.replace("(", " ( ").replace(")", " ) ").split())):
            try:
                show(self.evaluate(resolve(form, top, as_it_runs), env))
            except ProgramError as error:
                print(error)


class Parameters:
    """A recipe that searches by name needs no resolver. This stands in for a Scope, and a name is its own address."""

    def __init__(self, names: Sequence[str] = ()) -> None:
        self.names = names

    def function(self, names: Sequence[str] = ()) -> Parameters:
        return Parameters(names)

    def declare(self, name: str) -> str:
        return name

    block, resolve = function, declare


def by_name(recipe: Any, as_it_runs: bool) -> SimpleNamespace:
    """Give such a recipe the operations of the others. An environment is boxed, so that extend can replace it."""

    def define(box: list[Env], name: str, value: Value) -> None:
        if as_it_runs:
            recipe.define(box[0], name, value)
        else:
            box[0] = recipe.extend(box[0], name, value)

    return SimpleNamespace(
        UNBOUND=recipe.UNBOUND,
        Scope=Parameters,
        empty=lambda: [recipe.empty()],
        enter=lambda box, scope, values: [recipe.enter(box[0], scope.names, values)],
        define=define,
        has_own=lambda box, _, name: recipe.has_own(box[0], name),
        variables=lambda box, _: recipe.variables(box[0]),
        get=lambda box, name: recipe.get(box[0], name),
        assign=lambda box, name, value: recipe.assign(box[0], name, value),
        close=lambda box, _: [recipe.close(box[0])],
    )


def load(path: str, as_it_runs: bool) -> SimpleNamespace:
    names = runpy.run_path(path)
    if "enter" not in names:
        # The books' designs are classes, whose methods can be called as the other recipes' functions are.
        names = {**names, **vars(names["Env"]), "empty": names["Env"]}
    recipe = SimpleNamespace(**names)
    return recipe if "Scope" in names else by_name(recipe, as_it_runs)


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[2] not in ("runs", "written"):
        sys.exit(__doc__)
    interpreter = Interpreter(load(sys.argv[1], sys.argv[2] == "runs"))
    for program in sys.stdin:
        interpreter.run(program, sys.argv[2] == "runs")
