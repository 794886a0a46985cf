"""Runs each family without each strategy that works on it, and prints a Markdown table of what that costs."""

import argparse
import json
import shlex
import subprocess
from collections import defaultdict
from pathlib import Path

from comparison import Summary, cell, compare, parse_arguments, write_instances

# A strategy that has had less time than this on each instance of a family cannot have mattered there.
LEAST_SECONDS = 0.005
# The families in which a strategy is missed most are shown, up to so many.
SHOWN = 2


def solve(instance: Path, args: argparse.Namespace, *flags: str) -> subprocess.CompletedProcess[bytes]:
    command = [args.slotproof, "solve", instance, "--json", "--threads", str(args.threads), *flags]
    return subprocess.run(command, capture_output=True, check=False)


def strategies_at_work(instances: list[Path], args: argparse.Namespace) -> list[str]:
    """Those that take time on these instances, and that a run can do without."""
    names = set()
    for instance in instances:
        result = json.loads(solve(instance, args, "--stats", "--time-limit", str(args.time_limit)).stdout)
        names |= {row["strategy"] for row in result["stats"] if row["seconds"] >= LEAST_SECONDS}
    # The status 2 is the refusal.
    return sorted(
        name for name in names if solve(instances[0], args, "--disable", name, "--time-limit", "0").returncode != 2
    )


def loss(whole: Summary, reduced: Summary) -> tuple[int, float, float]:
    """The proofs that are lost, then the growth of the gap in steps of 0.1%, and then that of the time."""
    gap = (reduced["mean_gap"] or 0) - (whole["mean_gap"] or 0)
    return whole["proved"] - reduced["proved"], round(gap, 3), reduced["total_seconds"] - whole["total_seconds"]


def main(args: argparse.Namespace) -> None:
    solver = shlex.join([args.slotproof, "solve", "{}", "--json", "--time-limit", "{time}", "--threads", "{threads}"])
    runs: dict[str, dict[str, tuple[Summary, Summary]]] = defaultdict(dict)
    for family in args.families:
        instances = write_instances(family, args)
        solvers = {f"no-{name}": f"{solver} --disable {name}" for name in strategies_at_work(instances, args)}
        summaries = compare(instances, ["auto"], solvers, args.out / family, args)
        for name in solvers:
            runs[name.removeprefix("no-")][family] = (summaries["auto"], summaries[name])

    print("| strategy | family | with it | without it |\n|---|---|--:|--:|")
    for strategy, families in sorted(runs.items()):
        for family, (whole, reduced) in sorted(families.items(), key=lambda run: loss(*run[1]), reverse=True)[:SHOWN]:
            print(f"| `{strategy}` | {family} | {cell(whole)} | {cell(reduced)} |")


if __name__ == "__main__":
    main(parse_arguments(__doc__, time_limit=4))
