"""What the models for CP-SAT and for CP Optimizer share: the problem as they get it, and their command line.

They take fixed and listed demands under the objectives makespan, blocked and moves, as the benchmark has them.
"""

import argparse
import json
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Json = dict[str, Any]


@dataclass(frozen=True)
class Way:
    """A route of a demand, its place of today, or being blocked, which has no links."""

    slots: int
    links: list[str]
    cost: int = 0
    route: int | None = None
    """Its index, if the demand lists routes."""
    start: int | None = None
    """The only start that it allows, if it is the place of today."""


Allocation = dict[str, tuple[int, int]]
"""For each demand, the index of its way and its start."""


@dataclass
class Problem:
    ways: dict[str, list[Way]]
    guard: int
    height: int
    """No demand needs to end above it."""
    occupied: list[Json]
    minimises_makespan: bool
    bound: int
    hint: Allocation
    """LFF's allocation, which is empty if LFF finds none."""
    clique: list[str] = field(default_factory=list)
    """Demands that conflict in pairs."""


@dataclass
class Answer:
    allocation: Allocation | None
    bound: int
    seconds: float


def ask_slotproof(slotproof: str, instance: str, *flags: str) -> Json:
    solved = subprocess.run([slotproof, "solve", instance, "--json", *flags], stdout=subprocess.PIPE, check=False)
    result: Json = json.loads(solved.stdout)
    return result


def best_clique(slotproof: str, instance: str, bound: int) -> tuple[list[str], int]:
    """The heaviest clique above `bound` that Slotproof finds, if it finds any, and the bound that then holds."""
    clique: list[str] = []
    while True:
        # Asked whether the demands fit, it answers with the first clique that does not.
        result = ask_slotproof(slotproof, instance, "--fits-in", str(bound), "--time-limit", "0.2")
        if result["status"] != "infeasible" or result["certificate"]["kind"] != "clique":
            return clique, bound
        clique = result["certificate"]["demands"]
        bound = result["lower_bound"]


def is_modelled(instance: Json) -> bool:
    """Whether the peers' models are exact for it. They know no guard that reaches into occupied slots, for example."""
    objective = instance.get("objective", "makespan")
    routes = [route for demand in instance["demands"] for route in (demand, *demand.get("routes", ()))]
    return (
        objective in ("makespan", "blocked", "moves")
        and ("band" in instance) == (objective != "makespan")
        and not (instance.get("occupied") and (objective == "makespan" or instance.get("guard_slots")))
        and all("links" in demand or "routes" in demand for demand in instance["demands"])
        and not any(key in route for route in routes for key in ("start", "required", "within"))
    )


def ways_of(demand: Json, objective: str) -> list[Way]:
    value = demand.get("value", 1)
    now = demand.get("now") if objective == "moves" else None
    routes = enumerate(demand["routes"]) if "routes" in demand else [(None, demand)]
    ways = [Way(route["slots"], route["links"], value if now else 0, index) for index, route in routes]
    if now:
        today = ways[now.get("route", 0)]
        ways.insert(0, Way(today.slots, today.links, 0, today.route, now["start"]))
    return [*ways, Way(0, [], value)] if objective == "blocked" else ways


def allocation_in(result: Json, ways: dict[str, list[Way]]) -> Allocation:
    allocation = {name: (len(ways[name]) - 1, 0) for name in result.get("blocked") or ()}
    for entry in result["allocation"] or ():
        fits = [way.route == entry.get("route") and way.start in (None, entry["start"]) for way in ways[entry["id"]]]
        allocation[entry["id"]] = (fits.index(True), entry["start"])
    return allocation


def has_one_way_each(instance: Json) -> bool:
    """Whether only the starts are to be chosen, so that a clique bounds the makespan."""
    are_fixed = all("links" in demand or len(demand.get("routes", ())) == 1 for demand in instance["demands"])
    return are_fixed and instance.get("objective", "makespan") == "makespan"


def problem_of(instance: Json, path: str, slotproof: str) -> Problem:
    objective = instance.get("objective", "makespan")
    lff = ask_slotproof(slotproof, path, "--method", "lff")
    ways = {demand["id"]: ways_of(demand, objective) for demand in instance["demands"]}
    problem = Problem(
        ways,
        guard=instance.get("guard_slots", 0),
        height=lff["makespan"] if objective == "makespan" else instance["band"],
        occupied=instance.get("occupied", []),
        minimises_makespan=objective == "makespan",
        bound=lff["load_bound"] if objective == "makespan" else 0,
        hint=allocation_in(lff, ways),
    )
    if has_one_way_each(instance):
        problem.clique, problem.bound = best_clique(slotproof, path, problem.bound)
    return problem


def result_of(problem: Problem, answer: Answer) -> Json:
    """A peer that finds nothing keeps the allocation that it was given."""
    allocation = answer.allocation or problem.hint
    if not allocation:
        return {"status": "unknown", "seconds": answer.seconds}
    entries = []
    blocked = []
    for name, (index, start) in allocation.items():
        way = problem.ways[name][index]
        if way.links:
            entries.append({"id": name, "start": start} | ({} if way.route is None else {"route": way.route}))
        else:
            blocked.append(name)
    bound = max(problem.bound, answer.bound)
    return {"lower_bound": bound, "seconds": answer.seconds, "allocation": entries, "blocked": blocked}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Solves an instance with a peer, and prints the result.")
    parser.add_argument("instance")
    parser.add_argument("seconds", type=float)
    parser.add_argument("threads", type=int)
    parser.add_argument("--slotproof", default="slotproof", help="the binary that gives LFF and the clique")
    return parser.parse_args()


def main(solve: Callable[[Problem, float, int], Answer | None]) -> None:
    """`solve` takes the seconds and the threads too, and returns `None` if it refuses the problem."""
    args = parse_arguments()
    instance = json.loads(Path(args.instance).read_text(encoding="utf-8"))
    result: Json = {"status": "unknown"}
    if is_modelled(instance):
        problem = problem_of(instance, args.instance, args.slotproof)
        if answer := solve(problem, args.seconds, args.threads):
            result = result_of(problem, answer)
    print(json.dumps(result))
