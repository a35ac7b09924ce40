"""Compares the advice of `envbench pick` with what happened when real interpreters were rebuilt.

    python3 benches/field.py FOLDER [ENVBENCH]

FOLDER holds NAME.trace.gz files, and truth.csv with the columns trace, strategy, keys, hasher and ns_best: the whole run
time of the interpreter under each design. The exit status is 1 if any figure misses its target.
"""

from __future__ import annotations

import csv
import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

# A recommendation may be this many times slower than the truly fastest, and a saving off by this factor.
SLOWER = 1.15
FACTOR = 2.0


class Design(NamedTuple):
    strategy: str
    keys: str = "interned"
    hasher: str = "fast"


# By the start of a trace's name: what its author would say of the interpreter.
INTERPRETERS = {
    "uplc": (Design("cow-vector"), ["--value-bytes", "40"]),
    "mal": (Design("chained-hash", "string", "sip"), ["--value-bytes", "40", "--no-restrict"]),
}


def pick(envbench: str, trace: Path, own: Design, options: list[str]) -> Any:
    described = ["--current", own.strategy, "--keys", own.keys, "--hasher", own.hasher]
    command = [envbench, "pick", str(trace), "--json", *described, *options]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def compare(label: str, own: Design, advice: Any, truth: dict[Design, float]) -> bool:
    """Prints the recommendation, and each saving that has a true figure. Tells whether all meet their targets."""
    best = advice["recommendation"]
    times = [ns for design, ns in truth.items() if design.strategy == best]
    slower = min(times) / min(truth.values()) if times else None
    is_met = slower is not None and slower <= SLOWER
    print(f"{label}: {best}, " + (f"truly {slower:.2f} times the fastest" if slower else "never built"), mark(is_met))
    savings = {Design(best, own.keys, own.hasher): advice["ranking"][0]["saving_ns"]}
    savings |= {Design(row["strategy"], row["keys"], row["hasher"]): row["saving_ns"] for row in advice["options"]}
    for design, saving in savings.items():
        if design in truth and design != own and saving is not None:
            true = truth[own] - truth[design]
            is_near = 1 / FACTOR <= saving / true <= FACTOR
            is_met &= is_near
            figures = f"predicted {saving / 1e6:6.2f} ms, true {true / 1e6:6.2f} ms, ratio {saving / true:.2f}"
            print(f"    {' '.join(design):32} {figures}", mark(is_near))
    return is_met


def mark(is_met: bool) -> str:
    return "" if is_met else "MISSED"


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    folder, envbench = Path(sys.argv[1]), sys.argv[2] if len(sys.argv) == 3 else "target/release/envbench"
    with (folder / "truth.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    met = []
    for trace in sorted(folder.glob("*.trace.gz")):
        name = trace.name.split(".")[0]
        own, options = INTERPRETERS[name.split("-")[0]]
        truth = {
            Design(row["strategy"], row["keys"], row["hasher"]): float(row["ns_best"])
            for row in rows
            if row["trace"] == name
        }
        met.append(compare(trace.name.removesuffix(".trace.gz"), own, pick(envbench, trace, own, options), truth))
    sys.exit(0 if met and all(met) else 1)


if __name__ == "__main__":
    main()
