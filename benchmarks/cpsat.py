"""CP-SAT as an outside solver, with one no-overlap for each link and one for the clique.

A demand that has several ways has an optional interval for each, and each link's load is then bounded too.
"""

import math
import time
from collections import defaultdict

from ortools.sat.python import cp_model
from peer import Answer, Problem, Way, main


class Model:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.model = cp_model.CpModel()
        lowest_top = problem.bound if problem.minimises_makespan else problem.height
        self.top = self.model.new_int_var(lowest_top, problem.height, "top")
        self.model.add_hint(self.top, problem.height)
        self.starts: dict[str, cp_model.IntVar] = {}
        self.choices: dict[str, list[cp_model.IntVar]] = {}
        self.stacks: dict[str | None, list[cp_model.IntervalVar]] = defaultdict(list)
        self.loads: dict[str, list[cp_model.LinearExprT]] = defaultdict(list)
        self.costs: list[cp_model.LinearExprT] = []

        for taken in problem.occupied:
            self.stacks[taken["link"]].append(
                self.model.new_fixed_size_interval_var(taken["start"], taken["slots"], "")
            )
            self.loads[taken["link"]].append(taken["slots"])
        for name, ways in problem.ways.items():
            self.add_demand(name, ways)
        for stack in self.stacks.values():
            self.model.add_no_overlap(stack)
        for load in self.loads.values() if self.choices else ():
            self.model.add(sum(load) <= self.top + problem.guard)
        self.model.minimize(self.top if problem.minimises_makespan else sum(self.costs))

    def add_demand(self, name: str, ways: list[Way]) -> None:
        model = self.model
        start = self.starts[name] = model.new_int_var(0, self.problem.height - min(way.slots for way in ways), "")
        if len(ways) > 1:
            self.choices[name] = [model.new_bool_var("") for _ in ways]
            model.add_exactly_one(self.choices[name])
        if hint := self.problem.hint.get(name):
            model.add_hint(start, hint[1])
            for index, is_taken in enumerate(self.choices.get(name, ())):
                model.add_hint(is_taken, index == hint[0])
        for index, way in enumerate(ways):
            self.add_way(name, way, self.choices[name][index] if name in self.choices else None)

    def add_way(self, name: str, way: Way, is_taken: cp_model.IntVar | None) -> None:
        model = self.model
        start = self.starts[name]
        size = way.slots + self.problem.guard
        rules = [model.add(start + way.slots <= self.top)]
        if way.start is not None:
            rules.append(model.add(start == way.start))
        if is_taken is None:
            interval = model.new_fixed_size_interval_var(start, size, "")
        else:
            place = start if way.start is None else way.start
            interval = model.new_optional_fixed_size_interval_var(place, size, is_taken, "")
            self.costs.append(way.cost * is_taken)
            for rule in rules:
                rule.only_enforce_if(is_taken)
        for link in way.links:
            self.stacks[link].append(interval)
            self.loads[link].append(size if is_taken is None else size * is_taken)
        if name in self.problem.clique:
            self.stacks[None].append(interval)


def solve(problem: Problem, seconds: float, threads: int) -> Answer:
    model = Model(problem)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = threads
    began = time.perf_counter()
    status = solver.solve(model.model)
    elapsed = time.perf_counter() - began
    bound = math.ceil(max(0, solver.best_objective_bound) - 1e-6)
    if status == cp_model.UNKNOWN:
        return Answer(None, bound, elapsed)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT ended with {solver.status_name(status)}")
    taken = {name: [solver.value(literal) for literal in own].index(1) for name, own in model.choices.items()}
    allocation = {name: (taken.get(name, 0), solver.value(start)) for name, start in model.starts.items()}
    return Answer(allocation, bound, elapsed)


if __name__ == "__main__":
    main(solve)
