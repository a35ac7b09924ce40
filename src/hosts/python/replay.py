"""Replays a trace on one environment. envbench's src/hosts/program.rs describes the arguments."""

import functools
import gc
import importlib.machinery
import importlib.util
import itertools
import os
import re
import struct
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

# The kind, the register to fill, the register to read, the argument, the values.
Step = tuple[int, int, int, Any, tuple[int, ...]]
Site = tuple[int, Any, tuple[int, ...]]
Run = Callable[[Iterable[Step], list[Any]], object]

GET, ENTER, DEFINE, CLOSE, ASSIGN, EXTEND, NOTHING, SCOPE = range(8)


def load_module(path: str) -> ModuleType:
    """Import the file as its project would: as a module of its package if it is in one, and otherwise as a script."""
    folder, project = Path(path).parent, Path.cwd()
    os.chdir(os.environ["ENVBENCH_SCRATCH"])
    # A package need not have an __init__.py, but only a module of a package imports from dots.
    dots = max(map(len, re.findall(rb"^\s*from\s+(\.+)", Path(path).read_bytes(), re.MULTILINE)), default=0)
    root = folder
    while root != root.parent and ((root / "__init__.py").exists() or len(folder.parts) - len(root.parts) < dots):
        root = root.parent
    if not folder.is_relative_to(Path(__file__).parent):
        # An interpreter often has an ast.py or a token.py. Beside a script they hide the standard ones, which must by
        # then have been loaded for the standard library's own use.
        importlib.import_module("dataclasses")
        for own in root.glob("[!_]*.py"):
            sys.modules.pop(own.stem, None)
        sys.path[:] = [str(root), *sys.path[1:], *map(str, [folder, project, project / "src"])]
    name = ".".join([*folder.relative_to(root).parts, "replayed_env"])
    loader = importlib.machinery.SourceFileLoader(name, path)
    spec = importlib.machinery.ModuleSpec(name, loader, origin=path)
    spec.has_location = True
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module


def read_site(line: str, scopes: list[Any]) -> Site:
    [word], numbers, names = ([word for word in field.split(" ") if word] for field in line.split("\t"))
    kind, places = int(word), tuple(map(int, numbers))
    argument: Any = tuple(names) if kind == ENTER else names[0] if names else None
    if scopes and kind != NOTHING:
        argument = scopes[places[0]]
        if kind == SCOPE:
            scopes.append((argument.function if places[1] else argument.block)(names[: places[2]]))
            for own in names:
                scopes[-1].declare(own)
        elif kind not in (ENTER, CLOSE):
            argument = argument.declare(names[0]) if kind == DEFINE else argument.resolve(names[0])
    return kind, argument, tuple(range(1, len(names) + 1))


def read_steps(path: str, sites: list[Site]) -> list[Step]:
    @functools.cache
    def step(site: int, to: int, source: int) -> Step:
        kind, argument, values = sites[site]
        return kind, to, source, argument, values

    with open(path, "rb") as file:
        return list(itertools.starmap(step, struct.iter_unpack("<3i", file.read())))


def runner(operations: Any) -> Run:
    get, enter, close, define = operations.get, operations.enter, operations.close, operations.define
    assign: Any = getattr(operations, "assign", None)
    extend: Any = getattr(operations, "extend", None)

    # The numbers are written out, since looking up their names would slow every step.
    def run(steps: Iterable[Step], envs: list[Any]) -> object:
        found = None
        for kind, to, source, argument, values in steps:
            if kind == 0:
                found = get(envs[source], argument)
            elif kind == 1:
                envs[to] = enter(envs[source], argument, values)
            elif kind == 6:
                pass
            elif kind == 4:
                assign(envs[source], argument, values[0])
            elif kind == 2:
                define(envs[source], argument, values[0])
            elif kind == 5:
                envs[to] = extend(envs[source], argument, values[0])
            else:
                envs[to] = close(envs[source]) if argument is None else close(envs[source], argument)
        return found

    return run


def check(run: Run, steps: list[Step], envs: list[Any], path: str) -> None:
    numbers = itertools.count(1)
    with open(path, "wb") as answers:
        for step in steps:
            found = run([(*step[:4], tuple(itertools.islice(numbers, 0 if step[0] == GET else len(step[4]))))], envs)
            answers.write(struct.pack("<i", found if type(found) is int and 0 < found < 2**31 else 0))


def serve(one_pass: Callable[[], object]) -> None:
    # The steps are no part of an interpreter's heap, so the collector must not spend time on them.
    if hasattr(gc, "freeze"):  # PyPy has none.
        gc.freeze()
    for request in sys.stdin:
        start = time.process_time_ns()
        for _ in range(int(request)):
            one_pass()
        print(f"\nenvbench-time {time.process_time_ns() - start}", file=sys.__stdout__, flush=True)


def main() -> None:
    source, convention, registers, sites_path, steps_path, *answers = sys.argv[1:]
    sys.setrecursionlimit(1_000_000)
    module = load_module(source)
    run, empty = (runner(module), module.empty) if hasattr(module, "enter") else (runner(module.Env), module.Env)
    scopes = [module.Scope()] if convention == "resolved" else []
    with open(sites_path, encoding="utf-8", newline="\n") as file:
        steps = read_steps(steps_path, [read_site(line[:-1], scopes) for line in file])
    if answers:
        check(run, steps, [empty()] * int(registers), answers[0])
    else:
        serve(lambda: run(steps, [empty()] * int(registers)))


if __name__ == "__main__":
    main()
