"""CP-SAT as an outside solver: one no-overlap for each link, started from LFF and the load bound.

A demand that lists routes has an optional interval for each, and each link's load is then bounded too. Under the
objective `blocked`, each interval is optional, and occupied slots are fixed ones.
"""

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
    solved = subprocess.run([slotproof, "solve", instance, "--json", *flags], stdout=subprocess.PIPE, check=False)
    result: Json = json.loads(solved.stdout)
    return result


def best_clique(slotproof: str, instance: str, bound: int) -> list[str]:
    """The heaviest clique that Slotproof finds, or none if no clique is above the load bound."""
    clique: list[str] = []
    while True:
        # With a capacity, it answers with the first clique that is above it.
        result = ask_slotproof(slotproof, instance, "--capacity", str(bound), "--time-limit", "0.5")
        if result["status"] != "infeasible" or result["certificate"]["kind"] != "clique":
            return clique
        clique = result["certificate"]["demands"]
        bound = result["lower_bound"]


def solve(instance: Json, lff: Json, clique: list[str], seconds: float, threads: int) -> Json:
    guard = instance.get("guard_slots", 0)
    routes = {demand["id"]: demand.get("routes", [demand]) for demand in instance["demands"]}
    placements = {placement["id"]: placement for placement in lff["allocation"]}
    bound = max(lff["load_bound"], sum(routes[name][0]["slots"] + guard for name in clique) - guard)

    model = cp_model.CpModel()
    makespan = model.new_int_var(bound, lff["makespan"], "makespan")
    starts: dict[str, cp_model.IntVar] = {}
    choices: dict[str, list[cp_model.IntVar]] = {}
    stacks: dict[str | None, list[cp_model.IntervalVar]] = defaultdict(list)
    loads: dict[str, list[cp_model.LinearExprT]] = defaultdict(list)
    for name, own in routes.items():
        start = starts[name] = model.new_int_var(0, lff["makespan"] - min(route["slots"] for route in own), "")
        model.add_hint(start, placements[name]["start"])
        if "route" in placements[name]:
            choices[name] = [model.new_bool_var("") for _ in own]
            model.add_exactly_one(choices[name])
        for index, route in enumerate(own):
            size = route["slots"] + guard
            taken = choices[name][index] if name in choices else None
            ends_below = model.add(start + route["slots"] <= makespan)
            if taken is None:
                interval = model.new_fixed_size_interval_var(start, size, "")
            else:
                interval = model.new_optional_fixed_size_interval_var(start, size, taken, "")
                ends_below.only_enforce_if(taken)
                model.add_hint(taken, index == placements[name]["route"])
            for link in route["links"]:
                stacks[link].append(interval)
                loads[link].append(size if taken is None else size * taken)
            if name in clique:
                stacks[None].append(interval)
    model.add_hint(makespan, lff["makespan"])
    for stack in stacks.values():
        model.add_no_overlap(stack)
    for load in loads.values() if choices else ():
        model.add(sum(load) <= makespan + guard)
    model.minimize(makespan)

    return run(model, starts, choices, placements, bound, seconds, threads)


def block_least(instance: Json, lff: Json, seconds: float, threads: int) -> Json:
    """For fixed and listed demands without guards, as the benchmark has them."""
    band = instance["band"]
    placements = {placement["id"]: placement for placement in lff["allocation"]}
    model = cp_model.CpModel()
    starts: dict[str, cp_model.IntVar] = {}
    choices: dict[str, list[cp_model.IntVar]] = {}
    stacks: dict[str, list[cp_model.IntervalVar]] = defaultdict(list)
    loads: dict[str, list[cp_model.LinearExprT]] = defaultdict(list)
    for taken in instance.get("occupied", ()):
        stacks[taken["link"]].append(model.new_fixed_size_interval_var(taken["start"], taken["slots"], ""))
        loads[taken["link"]].append(taken["slots"])
    lost = []
    for demand in instance["demands"]:
        name = demand["id"]
        own = demand.get("routes", [demand])
        start = starts[name] = model.new_int_var(0, band, "")
        choices[name] = [model.new_bool_var("") for _ in own]
        model.add_hint(start, placements.get(name, {}).get("start", 0))
        model.add_at_most_one(choices[name])
        lost.append(demand.get("value", 1) * (1 - sum(choices[name])))
        for index, (route, is_taken) in enumerate(zip(own, choices[name], strict=True)):
            model.add_hint(is_taken, name in placements and index == placements[name].get("route", 0))
            model.add(start + route["slots"] <= band).only_enforce_if(is_taken)
            interval = model.new_optional_fixed_size_interval_var(start, route["slots"], is_taken, "")
            for link in route["links"]:
                stacks[link].append(interval)
                loads[link].append(route["slots"] * is_taken)
    for link, stack in stacks.items():
        model.add_no_overlap(stack)
        model.add(sum(loads[link]) <= band)
    model.minimize(sum(lost))
    result = run(model, starts, choices, placements, 0, seconds, threads)
    served = {placement["id"] for placement in result["allocation"]}
    return result | {"blocked": [name for name in starts if name not in served]}


def run(
    model: cp_model.CpModel,
    starts: dict[str, cp_model.IntVar],
    choices: dict[str, list[cp_model.IntVar]],
    placements: Json,
    bound: int,
    seconds: float,
    threads: int,
) -> Json:
    """The result, which keeps `placements` if CP-SAT finds none."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    began = time.perf_counter()
    status = solver.solve(model)
    elapsed = time.perf_counter() - began
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        placements = {name: {"id": name, "start": solver.value(start)} for name, start in starts.items()}
        for name, literals in choices.items():
            taken = [solver.value(literal) for literal in literals]
            if any(taken):
                placements[name]["route"] = taken.index(1)
            else:
                del placements[name]
        bound = max(bound, math.ceil(solver.best_objective_bound - 1e-6))
    elif status != cp_model.UNKNOWN:
        raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
    return {"lower_bound": bound, "seconds": elapsed, "allocation": list(placements.values())}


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
    if instance.get("objective") == "blocked":
        print(json.dumps(block_least(instance, lff, args.seconds, args.threads)))
    else:
        print(json.dumps(solve(instance, lff, clique, args.seconds, args.threads)))


if __name__ == "__main__":
    main()
