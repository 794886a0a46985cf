"""Chuffed as an outside solver, on the model that `slotproof export --format minizinc` writes.

Like the other peers, it gets our best clique, and keeps LFF's allocation if it finds none. It has only one thread.
"""

import json
import subprocess
import sys
from pathlib import Path

from peer import Json, ask_slotproof, best_clique, has_one_way_each, parse_arguments

PACKAGE = Path(sys.prefix, "node_modules", "minizinc")
# MiniZinc compiles no larger model within the time limit.
MOST_DEMANDS = 2_000


def clique_constraints(instance: Json, clique: list[str], bound: int) -> str:
    members = [number for number, demand in enumerate(instance["demands"], 1) if demand["id"] in clique]
    starts = f"[start[d] | d in {members}]"
    sizes = f"[width[d] + guard | d in {members}]"
    return f"constraint disjunctive({starts}, {sizes});\nconstraint makespan >= {bound};\n" if members else ""


def solve(path: str, seconds: float, slotproof: str) -> Json:
    instance = json.loads(Path(path).read_text(encoding="utf-8"))
    if len(instance["demands"]) > MOST_DEMANDS:
        return {"status": "unknown"}
    lff = ask_slotproof(slotproof, path, "--method", "lff")
    model = subprocess.check_output([slotproof, "export", path, "--format", "minizinc"], text=True)
    if has_one_way_each(instance):
        model += clique_constraints(instance, *best_clique(slotproof, path, lff["load_bound"]))
    command = ["node", str(Path(__file__).with_name("run_chuffed.cjs")), str(PACKAGE), str(round(1_000 * seconds))]
    try:
        # A little later `compare` would end this script too, and the allocation by LFF would be lost.
        result: Json = json.loads(subprocess.check_output(command, input=model, text=True, timeout=1.1 * seconds + 1.4))
    except subprocess.TimeoutExpired:
        result = {"status": "unknown"}
    if result["status"] == "unknown" and lff["allocation"]:
        return {"allocation": lff["allocation"], "blocked": lff.get("blocked", []), "seconds": seconds}
    return result


if __name__ == "__main__":
    args = parse_arguments()
    print(json.dumps(solve(args.instance, args.seconds, args.slotproof)))
