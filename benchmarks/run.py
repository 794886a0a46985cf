"""Runs Slotproof beside its peers, with equal threads and limits, and prints a Markdown table."""

import argparse
import importlib.util
import shlex
import shutil
import sys
from pathlib import Path

import chuffed
from comparison import Summary, cell, compare, parse_arguments, write_instances

OUR_METHODS = ["auto", "rsap"]
COLUMNS = {
    "auto": "`auto`",
    "rsap": "`rsap`",
    "cpsat": "CP-SAT",
    "chuffed": "Chuffed",
    "cpoptimizer": "CP Optimizer",
    "ilp": "HiGHS",
}


def installed_peers(slotproof: str) -> dict[str, str]:
    """The command of each peer that `install-peers` has put into this environment."""
    is_installed = {
        "cpsat": importlib.util.find_spec("ortools"),
        "chuffed": chuffed.PACKAGE.is_dir() and shutil.which("node"),
        "cpoptimizer": importlib.util.find_spec("docplex"),
    }
    arguments = ["{}", "{time}", "{threads}", "--slotproof", slotproof]
    scripts = {name: Path(__file__).with_name(f"{name}.py") for name, is_there in is_installed.items() if is_there}
    return {name: shlex.join([sys.executable, str(script), *arguments]) for name, script in scripts.items()}


def line(family: str, summaries: dict[str, Summary]) -> str:
    cells = [cell(summaries[name]) if name in summaries else "not installed" for name in COLUMNS]
    return f"| {family} | {summaries['auto']['instances']} | {' | '.join(cells)} |"


def main(args: argparse.Namespace) -> None:
    peers = installed_peers(args.slotproof)
    lines = [f"| family | instances | {' | '.join(COLUMNS.values())} |", "|---|" + "--:|" * (1 + len(COLUMNS))]
    for family in args.families:
        instances = write_instances(family, args)
        lines.append(line(family, compare(instances, [*OUR_METHODS, "ilp"], peers, args.out / family, args)))
    print("\n".join(lines))


if __name__ == "__main__":
    main(parse_arguments(__doc__, time_limit=10))
