"""Takes the tests' Lox through its plan, and sets each step's true saving beside the promised one.

python3 benches/lox.py rust|python [ENVBENCH]
"""

import json
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

SOURCES = Path(__file__).resolve().parent.parent / "tests" / "lox"
HOST, ENVBENCH = [*sys.argv[1:], "envbench"][:2]
EXTENSION = {"rust": "rs", "python": "py"}[HOST]
ROUNDS, RUNS = 15, {"rust": 20, "python": 2}[HOST]


def run(folder: Path, *words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, check=True)


def build(folder: Path, code: str, *options: str) -> list[str]:
    """Build the Lox on what the command `code` prints, and return the command that runs its program."""
    shutil.copytree(SOURCES, folder)
    words = code.split()[1:]
    (folder / f"env.{EXTENSION}").write_text(run(folder, ENVBENCH, *words).stdout)
    (folder / f"recorder.{EXTENSION}").write_text(run(folder, ENVBENCH, "recipe", "recorder", "--host", HOST).stdout)
    if HOST == "python":
        return [sys.executable, str(folder / "lox.py"), str(folder / "work.lox")]
    typed = ["--cfg=typed"] if {"--keys", "--hasher"} & set(words) else []
    run(folder, "rustc", "--edition=2021", "-O", "lox.rs", f'--cfg=design="{words[1]}"', *typed, *options)
    return [str(folder / "lox"), str(folder / "work.lox")]


def main(scratch: Path) -> None:
    start = f"envbench recipe resolved-hash --host {HOST}"
    run(scratch, *build(scratch / "traced", start, "--cfg=traced"), "1", "trace")
    types = ["--value-bytes=16", "--keys=string", "--hasher=sip"] if HOST == "rust" else []
    options = ["--json", "--budget=35s", "--current=resolved-hash", f"--host={HOST}", *types]
    advice = run(scratch, ENVBENCH, "pick", "run.trace", *options)
    steps: list[dict[str, Any]] = [{"code": start, "saving_ns": 0}, *json.loads(advice.stdout)["plan"]]
    commands = [build(scratch / str(place), step["code"]) for place, step in enumerate(steps)]
    best = [float("inf")] * len(steps)
    for _ in range(ROUNDS):
        for place in random.sample(range(len(steps)), len(steps)):
            best[place] = min(best[place], float(run(scratch, *commands[place], str(RUNS)).stderr))
    print(f"The run takes {best[0] / 1e6:.2f} ms. Milliseconds saved so far, promised and true:")
    for step, time in zip(steps[1:], best[1:]):
        print(f"{step['saving_ns'] / 1e6:8.2f} {(best[0] - time) / 1e6:8.2f}  {step['code']}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
