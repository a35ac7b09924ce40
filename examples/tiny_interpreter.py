"""A tiny interpreter that prints a trace of its environment operations.

    python3 examples/tiny_interpreter.py | envbench pick -

The trace goes to standard output and the program's value to standard error. All the tracing is in `Env`.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

Expr = Any  # An integer, a name, or a list of expressions.
Value = Any

# Counts the primes below 200 with a sieve of lazy streams. `(rec f (x) body)` is a lambda that can call itself.
PROGRAM = """
(let from (rec from (n) (cons n (lambda () (from (+ n 1)))))
(let filter (lambda (keep? stream)
              ((rec next (s) (let head (car s)
                               (if (keep? head) (cons head (lambda () (next ((cdr s))))) (next ((cdr s))))))
               stream))
(let sieve (rec sieve (s)
             (let prime (car s)
               (cons prime (lambda () (sieve (filter (lambda (n) (< 0 (% n prime))) ((cdr s))))))))
(let limit 200
  ((rec count (s total) (if (< (car s) limit) (count ((cdr s)) (+ total 1)) total))
   (sieve (from 2)) 0)))))
"""

PRIMITIVES: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "%": operator.mod,
    "<": operator.lt,
    "cons": lambda first, rest: (first, rest),
    "car": operator.itemgetter(0),
    "cdr": operator.itemgetter(1),
}


class Env:
    """An environment, with one print statement for each of the six operations."""

    def __init__(self, bindings: dict[str, Value]) -> None:
        self.bindings = bindings

    @staticmethod
    def new() -> Env:
        env = Env({})
        print("new", id(env))
        return env

    def copy(self) -> Env:
        env = Env(dict(self.bindings))
        print("copy", id(env), id(self))
        return env

    def add(self, names: list[str], values: list[Value]) -> Env:
        print("add", id(self), *names)
        self.bindings.update(zip(names, values, strict=True))
        return self

    def lookup(self, name: str) -> Value:
        print("lookup", id(self), name)
        return self.bindings[name]

    def capture(self, free: list[str]) -> Env:
        env = Env({name: self.bindings[name] for name in free})
        print("capture", id(env), id(self), *free)
        return env

    def __del__(self) -> None:
        print("drop", id(self))


@dataclass
class Closure:
    own_name: str | None
    parameters: list[str]
    body: Expr
    env: Env

    def __call__(self, *arguments: Value) -> Value:
        names, values = self.parameters, list(arguments)
        if self.own_name:
            names, values = [self.own_name, *names], [self, *values]
        return evaluate(self.body, self.env.copy().add(names, values))


def free_variables(expr: Expr) -> set[str]:
    match expr:
        case int():
            return set()
        case str():
            return set() if expr in PRIMITIVES else {expr}
        case ["lambda", parameters, body]:
            return free_variables(body) - set(parameters)
        case ["rec", name, parameters, body]:
            return free_variables(body) - {name, *parameters}
        case ["let", name, value, body]:
            return free_variables(value) | (free_variables(body) - {name})
        case ["if", *parts] | [*parts]:
            return {name for part in parts for name in free_variables(part)}
    raise SyntaxError(expr)


def evaluate(expr: Expr, env: Env) -> Value:
    match expr:
        case int():
            return expr
        case str():
            return PRIMITIVES.get(expr) or env.lookup(expr)
        case ["lambda", parameters, body]:
            return Closure(None, parameters, body, env.capture(sorted(free_variables(expr))))
        case ["rec", name, parameters, body]:
            return Closure(name, parameters, body, env.capture(sorted(free_variables(expr))))
        case ["let", name, value, body]:
            bound = evaluate(value, env)
            return evaluate(body, env.copy().add([name], [bound]))
        case ["if", test, yes, no]:
            return evaluate(yes if evaluate(test, env) else no, env)
        case [function, *operands]:
            return evaluate(function, env)(*[evaluate(operand, env) for operand in operands])
    raise SyntaxError(expr)


def parse(tokens: Iterator[str]) -> list[Expr]:
    """The expressions up to the next closing parenthesis."""
    return [
        parse(tokens) if token == "(" else int(token) if token.isdigit() else token
        for token in iter(lambda: next(tokens, ")"), ")")
    ]


def main() -> None:
    sys.setrecursionlimit(10_000)
    [program] = parse(iter(PROGRAM.replace("(", " ( ").replace(")", " ) ").split()))
    print("envtrace 1")
    print(evaluate(program, Env.new()), file=sys.stderr)


if __name__ == "__main__":
    main()
