"""CP-SAT as an outside solver: one no-overlap for each link, started from LFF and the load bound."""

import argparse
import json
import math
import subprocess
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Json = dict[str, Any]


def ask_slotproof(slotproof: str, instance: str, *flags: str) -> Json:
    run = subprocess.run([slotproof, "solve", instance, "--json", *flags], stdout=subprocess.PIPE, check=False)
    result: Json = json.loads(run.stdout)
    return result


def best_clique(slotproof: str, instance: str, bound: int) -> list[str]:
    """The heaviest clique that Slotproof finds, or none if no clique is above the load bound."""
    clique: list[str] = []
    while True:
        # With a capacity, it answers with the first clique that is above it.
        result = ask_slotproof(slotproof, instance, "--capacity", str(bound), "--time-limit", "0.5")
        if result["status"] != "infeasible" or result["certificate"]["kind"] != "clique":
            return clique
        clique, bound = result["certificate"]["demands"], result["lower_bound"]


def solve(instance: Json, lff: Json, clique: list[str], seconds: float, threads: int) -> Json:
    guard = instance.get("guard_slots", 0)
    widths = {demand["id"]: demand["slots"] for demand in instance["demands"]}
    starts = {placement["id"]: placement["start"] for placement in lff["allocation"]}
    users: dict[str, list[str]] = defaultdict(list)
    for demand in instance["demands"]:
        for link in demand["links"]:
            users[link].append(demand["id"])
    bound = max(lff["load_bound"], sum(widths[name] + guard for name in clique) - guard)

    model = cp_model.CpModel()
    makespan = model.new_int_var(bound, lff["makespan"], "makespan")
    variables = {name: model.new_int_var(0, lff["makespan"] - width, "") for name, width in widths.items()}
    intervals = {name: model.new_fixed_size_interval_var(variables[name], widths[name] + guard, "") for name in widths}
    for name, start in variables.items():
        model.add(start + widths[name] <= makespan)
        model.add_hint(start, starts[name])
    model.add_hint(makespan, lff["makespan"])
    for stack in [*users.values(), clique]:
        model.add_no_overlap([intervals[name] for name in stack])
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    began = time.perf_counter()
    status = solver.solve(model)
    elapsed = time.perf_counter() - began
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        starts = {name: solver.value(start) for name, start in variables.items()}
        bound = max(bound, math.ceil(solver.best_objective_bound - 1e-6))
    elif status != cp_model.UNKNOWN:
        raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
    allocation = [{"id": name, "start": start} for name, start in starts.items()]
    return {"lower_bound": bound, "seconds": elapsed, "allocation": allocation}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance")
    parser.add_argument("seconds", type=float)
    parser.add_argument("threads", type=int)
    parser.add_argument("--slotproof", default="slotproof", help="the binary that gives LFF and the clique")
    parser.add_argument("--clique", action="store_true", help="add Slotproof's best clique, found off the clock")
    args = parser.parse_args()
    instance = json.loads(Path(args.instance).read_text(encoding="utf-8"))
    lff = ask_slotproof(args.slotproof, args.instance, "--method", "lff")
    clique = best_clique(args.slotproof, args.instance, lff["load_bound"]) if args.clique else []
    print(json.dumps(solve(instance, lff, clique, args.seconds, args.threads)))


if __name__ == "__main__":
    main()
