"""A first interpreter, as the books teach it. docs/guide.md traces it and makes it faster."""

from __future__ import annotations

import operator
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

Value = Any  # An integer, or a closure: a Function with its Env.

PROGRAM = """
(def fib (fn (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))))
(def sum (fn (n f) (if (< 0 n) (+ (f n) (sum (- n 1) f)) 0)))
(def table (fn (k) (sum 80 (fn (i) (sum 80 (fn (j) (+ k (- i j))))))))
(+ (fib 20) (sum 3 table))
"""


class Env:
    def __init__(self, parent: Env | None = None) -> None:
        self.values: dict[str, Value] = {}
        self.parent = parent

    def define(self, name: str, value: Value) -> None:
        self.values[name] = value

    def get(self, name: str) -> Value:
        if name in self.values:
            return self.values[name]
        if self.parent is None:
            raise NameError(name)
        return self.parent.get(name)


@dataclass
class Number:
    value: int

    def evaluate(self, env: Env) -> Value:
        return self.value


@dataclass
class Variable:
    name: str

    def evaluate(self, env: Env) -> Value:
        return env.get(self.name)


@dataclass
class Define:
    """Only at the top level."""

    name: str
    value: Expr

    def evaluate(self, env: Env) -> Value:
        env.define(self.name, self.value.evaluate(env))


@dataclass
class Binary:
    operation: Callable[[int, int], int]
    left: Expr
    right: Expr

    def evaluate(self, env: Env) -> Value:
        return self.operation(self.left.evaluate(env), self.right.evaluate(env))


@dataclass
class If:
    test: Expr
    yes: Expr
    no: Expr

    def evaluate(self, env: Env) -> Value:
        return (self.yes if self.test.evaluate(env) else self.no).evaluate(env)


@dataclass
class Function:
    parameters: list[str]
    body: Expr

    def evaluate(self, env: Env) -> Value:
        return self, env


@dataclass
class Call:
    callee: Expr
    arguments: list[Expr]

    def evaluate(self, env: Env) -> Value:
        function, closed = self.callee.evaluate(env)
        values = [argument.evaluate(env) for argument in self.arguments]
        scope = Env(closed)
        for name, value in zip(function.parameters, values):
            scope.define(name, value)
        return function.body.evaluate(scope)


Expr = Number | Variable | Define | Binary | If | Function | Call
Form = str | list["Form"]
OPERATIONS: dict[str, Callable[[int, int], int]] = {"+": operator.add, "-": operator.sub, "<": operator.lt}


def read(tokens: Iterator[str]) -> list[Form]:
    forms: list[Form] = []
    while (token := next(tokens, ")")) != ")":
        forms.append(read(tokens) if token == "(" else token)
    return forms


def parse(form: Form) -> Expr:
    match form:
        case str():
            return Number(int(form)) if form.isdigit() else Variable(form)
        case ["def", str(name), value]:
            return Define(name, parse(value))
        case ["fn", list(parameters), body]:
            return Function([str(name) for name in parameters], parse(body))
        case ["if", test, yes, no]:
            return If(parse(test), parse(yes), parse(no))
        case [str(sign), left, right] if sign in OPERATIONS:
            return Binary(OPERATIONS[sign], parse(left), parse(right))
    return Call(parse(form[0]), [parse(argument) for argument in form[1:]])


def main() -> None:
    program = [parse(form) for form in read(iter(PROGRAM.replace("(", " ( ").replace(")", " ) ").split()))]
    env = Env()
    start = time.perf_counter()
    values = [expr.evaluate(env) for expr in program]
    print(f"{values[-1]} in {1000 * (time.perf_counter() - start):.0f}ms")


if __name__ == "__main__":
    main()
