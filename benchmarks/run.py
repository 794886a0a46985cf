"""Runs Slotproof beside CP-SAT and HiGHS, with equal threads and limits, and prints a Markdown table."""

import argparse
import json
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

from families import FAMILIES, Draw

COLUMNS = {
    "auto": "auto",
    "rsap": "rsap",
    "sat": "sat",
    "cpsat": "CP-SAT",
    "cpsat-clique": "CP-SAT + clique",
    "ilp": "HiGHS",
}


def write_instances(family: str, args: argparse.Namespace) -> list[str]:
    make, default_count = FAMILIES[family]
    folder = args.out / family / "instances"
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{index}.json" for index in range(args.count or default_count)]
    for index, path in enumerate(paths):
        path.write_text(make(Draw(args.slotproof, index, 1_000_000 * args.seed + index)), encoding="utf-8")
    return [str(path) for path in paths]


def compare(family: str, args: argparse.Namespace) -> dict[str, Any]:
    """Each method's summary. An invalid or contradictory answer ends the benchmark."""
    script = Path(__file__).with_name("cpsat.py")
    cpsat = shlex.join([sys.executable, str(script), "{}", "{time}", "{threads}", "--slotproof", args.slotproof])
    command = [args.slotproof, "compare", *write_instances(family, args), "--methods", "auto,rsap,sat,ilp"]
    # CP-SAT's model needs routes that are listed, and a clique of demands needs them fixed.
    if family != "free":
        command += ["--solver", f"cpsat={cpsat}"]
    if family not in ("choice", "blocking", "free"):
        command += ["--solver", f"cpsat-clique={cpsat} --clique"]
    command += ["--time-limit", str(args.time_limit), "--threads", str(args.threads)]
    subprocess.run([*command, "--out", str(args.out / family), "--force"], stdout=sys.stderr, check=True)
    results = json.loads((args.out / family / "results.json").read_text(encoding="utf-8"))
    return {summary["method"]: summary for summary in results["summary"]}


def cell(summary: dict[str, Any]) -> str:
    gap = f", {summary['mean_gap']:.1%}" if summary["mean_gap"] else ""
    return f"{summary['proved']} in {summary['total_seconds']:.3g} s{gap}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--count", type=int, help="instances in each family")
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds for each instance and method")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--slotproof", default="slotproof", help="the binary")
    parser.add_argument("--out", type=Path, required=True, help="the folder for instances and reports")
    args = parser.parse_args()

    lines = [f"| family | instances | {' | '.join(COLUMNS.values())} |", "|---|" + "--:|" * (1 + len(COLUMNS))]
    for family in args.families:
        summaries = compare(family, args)
        cells = [cell(summaries[name]) if name in summaries else "–" for name in COLUMNS]
        lines.append(f"| {family} | {summaries['auto']['instances']} | {' | '.join(cells)} |")
    print("\n".join(lines))


if __name__ == "__main__":
    main()
