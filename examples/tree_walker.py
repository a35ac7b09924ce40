"""A tree-walking interpreter that runs on every Python recipe.

    envbench recipe frames --host python > env.py
    python3 examples/tree_walker.py env.py '(def twice (fn (x) (+ x x))) (twice 21)'

Its language has integers, `(fn (x ...) body ...)`, `(def x value)`, `(set x value)`, `(if test yes no)`
and calls. An interpreter of your own needs only the branches for its own design.
"""

from __future__ import annotations

import operator
import runpy
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any

Form = str | list["Form"]
Env = Any  # The recipe's type.
Value = object

NIL = object()


@dataclass(frozen=True)
class Place:
    """Where a local variable is, under each design that needs a resolver."""

    depth: int
    index: int
    flat_index: int
    in_cell: bool


@dataclass(frozen=True)
class Variable:
    name: str
    is_local: bool
    key: Any  # What the recipe finds it by: its name, or an Address.


@dataclass(frozen=True)
class Function:
    parameters: list[str]
    variables: list[Variable]  # The parameters, and then what the body defines.
    captures: list[int]
    body: list[Expr]


@dataclass(frozen=True)
class Compound:
    kind: str  # def, set, if or call.
    parts: list[Expr]


Expr = int | Variable | Function | Compound


@dataclass(frozen=True)
class Closure:
    function: Function
    env: Env


def read(tokens: Iterator[str]) -> list[Form]:
    forms: list[Form] = []
    while (token := next(tokens, ")")) != ")":
        forms.append(read(tokens) if token == "(" else token)
    return forms


def walk(form: Form, into_functions: bool = True) -> Iterator[Form]:
    yield form
    if isinstance(form, list) and (into_functions or form[:1] != ["fn"]):
        for part in form:
            yield from walk(part, into_functions)


def targets(forms: Iterator[Form], *keywords: str) -> list[str]:
    """Return the x of each (keyword x value)."""
    return [str(form[1]) for form in forms if isinstance(form, list) and form and form[0] in keywords]


class Interpreter:
    def __init__(self, recipe_path: str) -> None:
        names = runpy.run_path(recipe_path)
        self.design: str = names["__doc__"].removeprefix("Design: ").split(".")[0]
        self.by_name = "Address" not in names
        self.address = names.get("Address", str)
        # chained-hash is a class, and its methods can be called as the other recipes' functions are.
        self.recipe = SimpleNamespace(**names) if "enter" in names else names["Env"]
        self.outermost = names.get("empty", names["Env"])()
        self.globals: dict[str, Value] = {}

    def resolve(self, form: Form, visible: dict[str, Place]) -> Expr:
        match form:
            case str():
                return int(form) if form.lstrip("-").isdigit() else self.variable(form, visible)
            case ["fn", list(parameters), *body]:
                return self.function([str(name) for name in parameters], body, visible)
            case ["def" | "set" | "if" as kind, *parts]:
                return Compound(str(kind), [self.resolve(part, visible) for part in parts])
        return Compound("call", [self.resolve(part, visible) for part in form])

    def variable(self, name: str, visible: dict[str, Place]) -> Variable:
        place = visible.get(name)
        if place is None or self.by_name:
            return Variable(name, place is not None, name)
        if self.design == "frames":
            return Variable(name, True, self.address(place.depth, place.index))
        return Variable(name, True, self.address(place.flat_index, place.in_cell))

    def function(self, parameters: list[str], body: list[Form], outer: dict[str, Place]) -> Function:
        # All are numbered before the body is resolved, so that a closure can use one that is defined after it.
        own = list(dict.fromkeys(parameters + targets(walk(body, into_functions=False), "def")))
        # Going by the spelling alone may capture a variable that an inner one hides, which does no harm.
        captured = [name for name in outer if name not in own and name in walk(body)]
        visible = {
            name: replace(outer[name], depth=outer[name].depth + 1, flat_index=flat_index)
            for flat_index, name in enumerate(captured)
        }
        inner: Form = [form for form in walk(body) if form[:1] == ["fn"]]
        for index, name in enumerate(own):
            in_cell = name in walk(inner) and name in targets(walk(body), "def", "set")
            visible[name] = Place(0, index, len(visible), in_cell)
        variables = [self.variable(name, visible) for name in own]
        captures = [outer[name].flat_index for name in captured]
        return Function(parameters, variables, captures, [self.resolve(form, visible) for form in body])

    def enter(self, closure: Closure, arguments: list[Value]) -> Env:
        function, recipe = closure.function, self.recipe
        if self.design == "frames":
            return recipe.enter(closure.env, len(function.variables), arguments)
        if self.design == "flat":
            env = recipe.enter(closure.env, len(function.captures) + len(function.variables), arguments)
            # A cell must be there before any closure copies it, so all are made now.
            for address in (variable.key for variable in function.variables if variable.key.in_cell):
                recipe.define(env, address, env[address.index])
            return env
        env = recipe.enter(closure.env, function.parameters, arguments)
        if self.design == "list":
            # A closure would not see a later node, so every variable gets its node now, and its value later.
            for variable in function.variables[len(arguments) :]:
                env = recipe.define(env, variable.name, NIL)
        return env

    def define(self, env: Env, variable: Variable, value: Value) -> None:
        if not variable.is_local and self.design != "chained-hash":
            self.globals[variable.name] = value
        elif self.design in ("list", "flat"):
            self.recipe.assign(env, variable.key, value)
        else:
            self.recipe.define(env, variable.key, value)

    def get(self, env: Env, variable: Variable) -> Value:
        value: Value = self.recipe.get(env, variable.key) if self.by_name or variable.is_local else None
        return self.globals[variable.name] if value is None else value

    def assign(self, env: Env, variable: Variable, value: Value) -> None:
        if variable.is_local and not self.by_name:
            self.recipe.assign(env, variable.key, value)
        elif not (self.by_name and self.recipe.assign(env, variable.key, value)):
            self.globals[variable.name] = value

    def evaluate(self, expr: Expr, env: Env) -> Value:
        match expr:
            case Variable():
                return self.get(env, expr)
            case Function() if self.design == "flat":
                return Closure(expr, self.recipe.close(env, expr.captures))
            case Function():
                return Closure(expr, self.recipe.close(env))
            case Compound("def" | "set" as kind, [Variable() as variable, value]):
                (self.define if kind == "def" else self.assign)(env, variable, self.evaluate(value, env))
                return NIL
            case Compound("if", [test, yes, no]):
                return self.evaluate(yes if self.evaluate(test, env) else no, env)
            case Compound(_, parts):
                callee, *arguments = (self.evaluate(part, env) for part in parts)
                if isinstance(callee, Closure):
                    return self.sequence(callee.function.body, self.enter(callee, arguments))
                if not callable(callee):
                    raise TypeError(f"{callee} is not a function")
                return callee(*arguments)
        return expr

    def sequence(self, body: list[Expr], env: Env) -> Value:
        return [NIL, *(self.evaluate(expr, env) for expr in body)][-1]

    def run(self, text: str) -> Value:
        for name, primitive in ("+", operator.add), ("<", operator.lt):
            self.define(self.outermost, self.variable(name, {}), primitive)
        forms = read(iter(text.replace("(", " ( ").replace(")", " ) ").split()))
        return self.sequence([self.resolve(form, {}) for form in forms], self.outermost)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    for program in sys.argv[2:]:
        print(Interpreter(sys.argv[1]).run(program))
