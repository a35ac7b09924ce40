"""A tiny CEK machine with de Bruijn indices, which prints a trace of its environment operations.

    python3 examples/tiny_interpreter.py | envbench pick - --value-bytes 40 --current vector

The trace goes to standard output and the program's value to standard error. All the tracing is in `Env`.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

Expr = Any  # An integer, a name, or a list of expressions.
Term = Any  # The same, with each variable an `Index` and each lambda a `Lambda`.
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
    """An array of values. The trace names each by its level, which is its place from the oldest."""

    def __init__(self, values: list[Value], verb: str = "new", *fields: int) -> None:
        self.values = values
        print(verb, id(self), *fields)

    def level(self, index: int) -> int:
        return len(self.values) - 1 - index

    def copy(self) -> Env:
        return Env(list(self.values), "copy", id(self))

    def capture(self, free: list[int]) -> Env:
        """Keeps everything, and still says what the closure needs."""
        return Env(list(self.values), "capture", id(self), *map(self.level, free))

    def add(self, values: list[Value]) -> Env:
        print("add", id(self), *range(len(self.values), len(self.values) + len(values)))
        self.values += values
        return self

    def lookup(self, index: int) -> Value:
        print("lookup", id(self), self.level(index))
        return self.values[self.level(index)]

    def __del__(self) -> None:
        print("drop", id(self))


@dataclass
class Index:
    index: int


@dataclass
class Lambda:
    is_recursive: bool
    free: list[int]
    body: Term


@dataclass
class Closure:
    code: Lambda
    env: Env


@dataclass
class Frame:
    """A call or an `if` that waits for its next part, with the environment for the parts after that."""

    term: Term
    done: list[Value]
    env: Env


def resolve(expr: Expr, scope: list[str], used: set[int]) -> Term:
    """Adds to `used` the levels that `expr` mentions."""
    match expr:
        case int() | "if":
            return expr
        case str() if expr in scope:
            index = scope[::-1].index(expr)
            used.add(len(scope) - 1 - index)
            return Index(index)
        case str():
            return PRIMITIVES[expr]
        case ["let", name, value, body]:
            return resolve([["lambda", [name], body], value], scope, used)
        case ["lambda" | "rec" as keyword, *own_name, parameters, body]:
            inner: set[int] = set()
            term = resolve(body, [*scope, *own_name, *parameters], inner)
            free = sorted(level for level in inner if level < len(scope))
            used.update(free)
            return Lambda(keyword == "rec", [len(scope) - 1 - level for level in free], term)
    return [resolve(part, scope, used) for part in expr]


def run(term: Term) -> Value:
    env, frames = Env([]), list[Frame]()
    while True:
        match term:
            case ["if", first, *_] | [first, *_]:
                # The frame's copy is the one that is easy to forget.
                frames.append(Frame(term, [], env.copy()))
                term = first
                continue
            case Index(index):
                value = env.lookup(index)
            case Lambda():
                value = Closure(term, env.capture(term.free))
            case _:
                value = term
        while True:
            if not frames:
                return value
            frame = frames.pop()
            frame.done.append(value)
            function, *arguments = frame.done
            if frame.term[0] == "if":
                term, env = frame.term[2 if value else 3], frame.env
            elif len(frame.done) < len(frame.term):
                term, env = frame.term[len(frame.done)], frame.env.copy()
                frames.append(frame)
            elif isinstance(function, Closure):
                bound = frame.done if function.code.is_recursive else arguments
                term, env = function.code.body, function.env.copy().add(bound)
            else:
                value = function(*arguments)
                continue
            break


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
    print(run(resolve(program, [], set())), file=sys.stderr)


if __name__ == "__main__":
    main()
