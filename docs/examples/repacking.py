"""Blocking against load, with first fit, greedy repacking and exact repacking. See docs/repacking.md."""

import argparse
import heapq
import math
import random
import statistics
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Literal

import slotproof

Json = dict[str, Any]
Policy = Literal["first fit", "greedy repacking", "exact repacking"]

SLOTS = 100
RATES = range(25, 101)
# The reach in km of each spectral efficiency.
EFFICIENCIES = ((625, 4), (1250, 3), (2500, 2), (math.inf, 1))


@dataclass(frozen=True)
class Run:
    network: str
    paths: int
    requests: int
    time_limit: float
    policy: Policy
    erlang: float
    seed: int


@dataclass
class Tally:
    blocked: int = 0
    undecided: int = 0
    admitted: int = 0
    moves: list[int] = field(default_factory=list)
    """For each admission that needs any: how many demands move."""
    unproved: int = 0
    """The admissions whose moves are not proved to be the fewest."""


def width(gbps: int, km: float) -> int:
    efficiency = next(efficiency for reach, efficiency in EFFICIENCIES if km <= reach)
    return math.ceil(gbps / (12.5 * efficiency)) + 1


def arrivals(run: Run, pairs: list[Json]) -> Iterator[tuple[float, float, Json]]:
    """The time at which each request comes, the time at which it leaves, and its demand."""
    draws = random.Random(run.seed)
    now = 0.0
    for number in range(warm_up(run) + run.requests):
        now += draws.expovariate(run.erlang)
        holding = next(time for time in iter(lambda: draws.expovariate(1), None) if time <= 2)
        gbps = draws.choice(RATES)
        pair = draws.choice(pairs)
        routes = [{"links": route["links"], "slots": width(gbps, route["km"])} for route in pair["routes"]]
        yield now, now + holding, {"id": number, "routes": routes}


def warm_up(run: Run) -> int:
    """No request stays longer than 2, so by then the network has forgotten that it was empty."""
    return round(3 * run.erlang)


def greedily_repacked(asked: slotproof.Instance) -> slotproof.Result:
    """From an empty band, the largest demand first, each on the shortest of its routes that has room."""

    def size(demand: Json) -> int:
        return int(demand["routes"][0]["slots"]) * len(demand["routes"][0]["links"])

    demands = sorted(asked.to_dict()["demands"], key=size, reverse=True)
    return slotproof.solve({"band": SLOTS, "objective": "hops", "demands": demands}, method="ff")


def exactly_repacked(asked: slotproof.Instance, live: list[Json], time_limit: float) -> slotproof.Result:
    """Asks whether all demands fit at all, and if they do, for the fewest moves within a tenth of the time."""
    fitting = slotproof.solve(asked, capacity=SLOTS, start=live, time_limit=time_limit, threads=1)
    if fitting.allocation is None:
        return fitting
    return slotproof.solve(asked, band=SLOTS, live=live, start=fitting, time_limit=time_limit / 10, threads=1)


def simulate(run: Run) -> Tally:
    pairs = slotproof.route(run.network, widths=(1, 1), routing="choose", paths=run.paths, directed=True)
    network = slotproof.Instance({"demands": []})
    placed: slotproof.Result | None = None
    departures: list[tuple[float, int]] = []
    gone: list[int] = []
    tally = Tally()
    for now, leaving, demand in arrivals(run, pairs.to_dict()["demands"]):
        if demand["id"] == warm_up(run):
            tally = Tally()
        while departures and departures[0][0] <= now:
            gone.append(heapq.heappop(departures)[1])
        asked = network.changed(add=[demand], remove=gone)
        # From a start, first fit moves nothing and places the newcomer.
        result = slotproof.solve(asked, method="ff", capacity=SLOTS, start=placed if departures else None)
        if result.cost is None and run.policy == "greedy repacking":
            result = greedily_repacked(asked)
        elif result.cost is None and run.policy == "exact repacking" and placed is not None:
            result = exactly_repacked(asked, [row for row in placed.rows() if row["id"] not in gone], run.time_limit)
            tally.undecided += result.status == "unknown"
            if result.moved:
                tally.moves.append(len(result.moved))
                tally.unproved += result.status != "optimal"
        if result.cost is None:
            tally.blocked += result.status == "infeasible" or run.policy != "exact repacking"
            continue
        tally.admitted += 1
        network = asked
        placed = result
        gone = []
        heapq.heappush(departures, (leaving, demand["id"]))
    return tally


def moves_of(seeds: list[Tally]) -> list[float]:
    """The percentages of the admissions with 0, 1, 2 and more moves, the most moves, and the percentage unproved."""
    percent = 100 / sum(seed.admitted for seed in seeds)
    moves = [count for seed in seeds for count in seed.moves]
    shares = [percent * moves.count(1), percent * moves.count(2), percent * sum(count > 2 for count in moves)]
    return [100 - sum(shares), *shares, max(moves, default=0), percent * sum(seed.unproved for seed in seeds)]


def draw(percents: dict[tuple[Policy, float], list[float]], least: float, path: str) -> None:
    """`percents` has the blocked share for each seed. `least` is that of one request, under which the axis ends."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(4.6, 3.1), layout="constrained")
    axes = figure.subplots()
    floor = least / 4
    for policy, marker in zip(dict.fromkeys(policy for policy, _ in percents), "o^s", strict=False):
        points = {load: seeds for (own, load), seeds in percents.items() if own == policy and any(seeds)}
        means = [statistics.mean(seeds) for seeds in points.values()]
        # A logarithmic axis has no place for a seed that blocks nothing, so its bar stops a little above the axis.
        below = [
            mean - max(min(seeds), min(mean, 1.2 * floor)) for mean, seeds in zip(means, points.values(), strict=True)
        ]
        above = [max(seeds) - mean for mean, seeds in zip(means, points.values(), strict=True)]
        axes.errorbar(list(points), means, yerr=[below, above], marker=marker, capsize=2, label=policy)
    axes.set(xlabel="load (Erlang)", ylabel="blocked requests (%)", yscale="log")
    top = 1.5 * max(least, *(max(seeds) for seeds in percents.values()))
    axes.set_yticks([digit * 10.0**power for power in range(-5, 2) for digit in (1, 2, 5)])
    axes.set_ylim(floor, top)
    axes.grid(alpha=0.3)
    axes.yaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize="small")
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", nargs="?", default="nsfnet", help="a network with lengths")
    parser.add_argument("--paths", type=int, default=5, help="routes for each pair, those of fewest links")
    parser.add_argument("--first-fit", type=float, nargs="*", default=[150, 180, 210, 250], metavar="ERLANG")
    parser.add_argument("--greedy", type=float, nargs="*", default=[200, 220, 240, 270], metavar="ERLANG")
    parser.add_argument("--exact", type=float, nargs="*", default=[230, 260, 290], metavar="ERLANG")
    parser.add_argument("--requests", type=int, default=5_000, help="for each load and seed")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=0.25, help="seconds for each decision")
    parser.add_argument("--figure", help="where to draw it, which needs Matplotlib")
    given = parser.parse_args()
    loads: dict[Policy, list[float]] = {
        "first fit": given.first_fit,
        "greedy repacking": given.greedy,
        "exact repacking": given.exact,
    }
    runs = [
        Run(given.network, given.paths, given.requests, given.time_limit, policy, erlang, seed)
        for policy in loads
        for erlang in loads[policy]
        for seed in range(given.seeds)
    ]
    tallies: dict[tuple[Policy, float], list[Tally]] = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for run, tally in zip(runs, pool.map(simulate, runs), strict=True):
            tallies[run.policy, run.erlang].append(tally)

    columns = "method,erlang,blocked_percent,lowest,highest,undecided_percent"
    print(
        columns + ",no_move_percent,one_move_percent,two_moves_percent,more_moves_percent,most_moves,unproved_percent"
    )
    percent = 100 / given.requests
    percents = {}
    for (policy, erlang), seeds in tallies.items():
        blocked = [percent * seed.blocked for seed in seeds]
        undecided = statistics.mean(percent * seed.undecided for seed in seeds)
        figures = [f"{figure:.3f}" for figure in (statistics.mean(blocked), min(blocked), max(blocked), undecided)]
        moves = [f"{figure:.4g}" for figure in moves_of(seeds)] if policy == "exact repacking" else [""] * 6
        print(",".join([policy, f"{erlang:g}", *figures, *moves]))
        percents[policy, erlang] = blocked
    if given.figure:
        draw(percents, percent, given.figure)


if __name__ == "__main__":
    main()
