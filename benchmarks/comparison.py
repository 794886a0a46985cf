"""What the benchmark and the ablation share: their flags, their instances, and the call of `slotproof compare`."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from families import FAMILIES, Draw

Summary = dict[str, Any]


def parse_arguments(description: str, time_limit: float) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--count", type=int, help="the instances in each family")
    parser.add_argument("--time-limit", type=float, default=time_limit, help="the seconds for each instance and method")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1, help="another seed draws other instances")
    parser.add_argument("--slotproof", default="slotproof", help="the binary")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the instances and the reports")
    return parser.parse_args()


def write_instances(family: str, args: argparse.Namespace) -> list[Path]:
    make, default_count = FAMILIES[family]
    folder = args.out / family / "instances"
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{index}.json" for index in range(args.count or default_count)]
    for index, path in enumerate(paths):
        path.write_text(make(Draw(args.slotproof, index, 1_000_000 * args.seed + index)), encoding="utf-8")
    return paths


def compare(
    instances: list[Path], methods: list[str], solvers: dict[str, str], out: Path, args: argparse.Namespace
) -> dict[str, Summary]:
    """The summary of each method and solver. An invalid or contradictory answer ends the run."""
    command = [args.slotproof, "compare", *instances, "--methods", ",".join(methods), "--out", out, "--force"]
    command += [f"--solver={name}={solver}" for name, solver in solvers.items()]
    command += ["--time-limit", str(args.time_limit), "--threads", str(args.threads)]
    subprocess.run(command, stdout=sys.stderr, check=True)
    results = json.loads((out / "results.json").read_text(encoding="utf-8"))
    return {summary["method"]: summary for summary in results["summary"]}


def cell(summary: Summary) -> str:
    if summary["unanswered"] == summary["instances"]:
        return "no answer"
    gap = f", {summary['mean_gap']:.1%}" if summary["mean_gap"] else ""
    unanswered = f" ({summary['unanswered']} unanswered)" if summary["unanswered"] else ""
    return f"{summary['proved']} in {summary['total_seconds']:.3g} s{gap}{unanswered}"
