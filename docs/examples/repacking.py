"""Blocking against load, with first fit and with exact repacking of all live demands. See docs/repacking.md."""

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
Method = Literal["ff", "auto"]

SLOTS = 100
RATES = range(25, 101)
# The reach in km of each spectral efficiency.
EFFICIENCIES = ((625, 4), (1250, 3), (2500, 2), (math.inf, 1))
NAMES: dict[Method, str] = {"ff": "first fit", "auto": "exact repacking"}


@dataclass(frozen=True)
class Run:
    network: str
    paths: int
    requests: int
    time_limit: float
    method: Method
    erlang: float
    seed: int


@dataclass
class Tally:
    blocked: int = 0
    undecided: int = 0
    seconds: list[float] = field(default_factory=list)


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


def simulate(run: Run) -> Tally:
    pairs = slotproof.route(run.network, widths=(1, 1), routing="choose", paths=run.paths, directed=True)
    live = slotproof.Instance({"demands": []})
    placed: slotproof.Result | None = None
    departures: list[tuple[float, int]] = []
    gone: list[int] = []
    tally = Tally()
    for now, leaving, demand in arrivals(run, pairs.to_dict()["demands"]):
        while departures and departures[0][0] <= now:
            gone.append(heapq.heappop(departures)[1])
        asked = live.changed(add=[demand], remove=gone)
        # From a start, first fit moves nothing and places the newcomer. The exact method may move everything.
        start = placed if departures else None
        result = slotproof.solve(
            asked, method=run.method, capacity=SLOTS, start=start, time_limit=run.time_limit, threads=1
        )
        if result.cost is not None:
            live = asked
            placed = result
            gone = []
            heapq.heappush(departures, (leaving, demand["id"]))
        if demand["id"] >= warm_up(run):
            is_undecided = result.status == "unknown" and run.method != "ff"
            tally.undecided += is_undecided
            tally.blocked += result.cost is None and not is_undecided
            tally.seconds.append(result.seconds)
    return tally


def draw(percents: dict[tuple[Method, float], list[tuple[float, float]]], path: str) -> None:
    """`percents` has for each seed the share that is surely blocked, and that share with the undecided."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(4.6, 3.1), layout="constrained")
    axes = figure.subplots()
    for method, style in zip(NAMES, ("o-", "s-"), strict=True):
        points = {load: seeds for (own, load), seeds in percents.items() if own == method}
        blocked = [[sure for sure, _ in seeds] for seeds in points.values()]
        means = [statistics.mean(shares) for shares in blocked]
        (line,) = axes.plot(list(points), means, style, label=NAMES[method])
        axes.vlines(list(points), list(map(min, blocked)), list(map(max, blocked)), color=line.get_color())
        at_most = [statistics.mean(share for _, share in seeds) for seeds in points.values()]
        if at_most != means:
            axes.plot(list(points), at_most, "k:", label="with the undecided")
    axes.set(xlabel="load (Erlang)", ylabel="blocked requests (%)", yscale="log")
    axes.grid(alpha=0.3)
    axes.yaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize="small")
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", nargs="?", default="nsfnet", help="a network with lengths")
    parser.add_argument("--paths", type=int, default=5, help="routes for each pair, those of fewest links")
    parser.add_argument("--first-fit", type=float, nargs="*", default=[150, 180, 210, 250], metavar="ERLANG")
    parser.add_argument("--exact", type=float, nargs="*", default=[230, 260, 290, 320], metavar="ERLANG")
    parser.add_argument("--requests", type=int, default=5_000, help="for each load and seed")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=0.25, help="seconds for each decision")
    parser.add_argument("--figure", help="where to draw it, which needs Matplotlib")
    given = parser.parse_args()
    loads: dict[Method, list[float]] = {"ff": given.first_fit, "auto": given.exact}
    runs = [
        Run(given.network, given.paths, given.requests, given.time_limit, method, erlang, seed)
        for method in loads
        for erlang in loads[method]
        for seed in range(given.seeds)
    ]
    tallies: dict[tuple[Method, float], list[Tally]] = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for run, tally in zip(runs, pool.map(simulate, runs), strict=True):
            tallies[run.method, run.erlang].append(tally)

    print("method,erlang,blocked_percent,lowest,highest,undecided_percent,median_ms")
    percent = 100 / given.requests
    percents = {}
    for (method, erlang), seeds in tallies.items():
        blocked = [percent * seed.blocked for seed in seeds]
        undecided = [percent * seed.undecided for seed in seeds]
        median = 1000 * statistics.median(seconds for seed in seeds for seconds in seed.seconds)
        figures = (statistics.mean(blocked), min(blocked), max(blocked), statistics.mean(undecided), median)
        print(f"{NAMES[method]},{erlang:g}," + ",".join(f"{figure:.3f}" for figure in figures))
        percents[method, erlang] = [(sure, sure + more) for sure, more in zip(blocked, undecided, strict=True)]
    if given.figure:
        draw(percents, given.figure)


if __name__ == "__main__":
    main()
