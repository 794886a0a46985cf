"""CP Optimizer as an outside solver, with the same model as CP-SAT. Its free edition refuses a large one."""

import math
import shutil
import sysconfig
from collections import defaultdict
from typing import Any

from docplex.cp import modeler
from docplex.cp.expression import interval_var
from docplex.cp.model import CpoModel
from docplex.cp.solver.solver import CpoSolverException
from peer import Answer, Problem, Way, main

Expression = Any


def interval_of(way: Way, problem: Problem, is_optional: bool) -> Expression:
    starts = (0, problem.height - way.slots) if way.start is None else (way.start, way.start)
    interval = interval_var(start=(starts[0], max(starts)), size=way.slots + problem.guard, optional=is_optional)
    if way.slots > problem.height:
        interval.set_absent()
    return interval


def model_of(problem: Problem) -> tuple[CpoModel, dict[str, list[Expression]]]:
    """The model, and the interval of each way of each demand."""
    model = CpoModel()
    stacks: dict[str | None, list[Expression]] = defaultdict(list)
    loads: dict[str, list[Expression]] = defaultdict(list)
    for taken in problem.occupied:
        stacks[taken["link"]].append(interval_var(start=taken["start"], size=taken["slots"]))
        loads[taken["link"]].append(taken["slots"])
    intervals = {}
    costs = []
    ends = []
    hint = model.create_empty_solution()
    for name, ways in problem.ways.items():
        intervals[name] = [interval_of(way, problem, len(ways) > 1) for way in ways]
        whole = intervals[name][0]
        if len(ways) > 1:
            whole = interval_var()
            model.add(modeler.alternative(whole, intervals[name]))
        ends.append(modeler.end_of(whole))
        for index, (way, interval) in enumerate(zip(ways, intervals[name], strict=True)):
            costs.append(way.cost * modeler.presence_of(interval))
            for link in way.links:
                stacks[link].append(interval)
                loads[link].append((way.slots + problem.guard) * modeler.presence_of(interval))
            if name in problem.clique:
                stacks[None].append(interval)
            if name in problem.hint:
                is_taken = index == problem.hint[name][0]
                hint.add_interval_var_solution(interval, is_taken, problem.hint[name][1] if is_taken else None)
    top = problem.height
    if problem.minimises_makespan:
        top = modeler.max(ends) - problem.guard
        model.add(top >= problem.bound)
    model.add(modeler.no_overlap(stack) for stack in stacks.values())
    if any(len(ways) > 1 for ways in problem.ways.values()):
        model.add(modeler.sum(load) <= top + problem.guard for load in loads.values())
    model.add(modeler.minimize(top if problem.minimises_makespan else modeler.sum(costs)))
    if problem.hint:
        model.set_starting_point(hint)
    return model, intervals


def solve(problem: Problem, seconds: float, threads: int) -> Answer | None:
    model, intervals = model_of(problem)
    program = shutil.which("cpoptimizer", path=sysconfig.get_path("scripts")) or "cpoptimizer"
    limits = {"TimeLimit": seconds, "Workers": threads, "RelativeOptimalityTolerance": 0}
    try:
        solved = model.solve(execfile=program, LogVerbosity="Quiet", **limits)
    except CpoSolverException as error:
        if "size limit exceeded" in str(error):
            return None
        raise
    elapsed = solved.get_solver_infos().get_solve_time()
    bound = math.ceil(max(0, solved.get_objective_bound() or 0) - 1e-6)
    if not solved.is_solution():
        return Answer(None, bound, elapsed)
    allocation = {}
    for name, own in intervals.items():
        values = [solved.get_var_solution(interval) for interval in own]
        allocation[name] = next((index, way.get_start()) for index, way in enumerate(values) if way.is_present())
    return Answer(allocation, bound, elapsed)


if __name__ == "__main__":
    main(solve)
