"""A solver for Slotproof to test: first fit, widest first. It claims nothing but its allocation.

A listed demand takes the route on which it ends lowest, and a free one takes a path of the fewest links. A demand that
finds no room is blocked where that is allowed. Otherwise the solver gives up. It keeps to windows, but it pays no heed to
prices or to where a demand is now, so it is far from the optimum under the objectives cost and moves.
"""

import json
import math
import sys
from collections import defaultdict, deque
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Option = tuple[list[str], Json, Json]
"""The links of a route, the route or mode that has its slots and its window, and how a result names it."""
Taken = dict[str, list[tuple[int, int]]]
"""For each link, the ranges of slots that a further demand must keep out of."""


def fewest_links(network: Json, source: str, target: str) -> list[Json] | None:
    exits = defaultdict(list)
    for link in network["links"]:
        exits[str(link["source"])].append((link, str(link["target"])))
        if not network.get("directed"):
            exits[str(link["target"])].append((link, str(link["source"])))
    paths: dict[str, list[Json]] = {source: []}
    queue = deque([source])
    while queue:
        node = queue.popleft()
        for link, other in exits[node]:
            if other not in paths:
                paths[other] = [*paths[node], link]
                queue.append(other)
    return paths.get(target)


def options(instance: Json, demand: Json) -> list[Option]:
    if "routes" in demand:
        return [(route["links"], route, {"route": at}) for at, route in enumerate(demand["routes"])]
    if "links" in demand:
        return [(demand["links"], demand, {})]
    path = fewest_links(instance["network"], str(demand["source"]), str(demand["target"])) or []
    links = [link["id"] for link in path]
    km = round(sum(link.get("km", 0) for link in path), 3)
    modes = demand.get("modes", [demand])
    reaching = [at for at, mode in enumerate(modes) if links and km <= mode.get("reach_km", math.inf)]
    if "modes" in demand and any("within" in mode or "cost" in mode for mode in modes):
        return [(links, modes[at], {"links": links, "mode": at}) for at in reaching]
    return [(links, modes[at], {"links": links}) for at in sorted(reaching, key=lambda at: modes[at]["slots"])[:1]]


def lowest_start(taken: Taken, links: list[str], slots: int, start: int) -> int:
    for low, high in sorted(run for link in links for run in taken[str(link)]):
        if start + slots > low:
            start = max(start, high)
    return start


def place(instance: Json, demand: Json, taken: Taken) -> Json | None:
    """The demand's entry in the allocation, unless it finds no room."""
    fitting = []
    for links, shape, named in options(instance, demand):
        slots = shape["slots"]
        window = shape.get("within", {"start": 0, "slots": math.inf})
        start = lowest_start(taken, links, slots, max(window["start"], demand.get("start", 0)))
        top = min(window["start"] + window["slots"], instance.get("band", math.inf))
        if start + slots <= top and start == demand.get("start", start):
            fitting.append((start + slots, start, links, named))
    if not fitting:
        return None
    end, start, links, named = min(fitting, key=lambda fit: fit[0])
    guard = instance.get("guard_slots", 0)
    for link in links:
        taken[str(link)].append((start - guard, end + guard))
    return {"id": demand["id"], "start": start, **named}


def first_fit(instance: Json) -> Json:
    taken: Taken = defaultdict(list)
    for occupied in instance.get("occupied", []):
        taken[str(occupied["link"])].append((occupied["start"], occupied["start"] + occupied["slots"]))

    def may_block(demand: Json) -> bool:
        return instance.get("objective") == "blocked" and not demand.get("required") and "start" not in demand

    def turn(demand: Json) -> tuple[bool, bool, int]:
        width = next((shape["slots"] for _, shape, _ in options(instance, demand)), 0)
        return "start" not in demand, may_block(demand), -width

    allocation = []
    blocked = []
    for demand in sorted(instance["demands"], key=turn):
        if entry := place(instance, demand, taken):
            allocation.append(entry)
        elif may_block(demand):
            blocked.append(demand["id"])
        else:
            return {"status": "unknown"}
    return {"allocation": allocation, "blocked": blocked}


def main(path: str) -> None:
    instance = json.loads(Path(path).read_text(encoding="utf-8"))
    if instance.get("version", 1) > 4:
        sys.exit("this solver knows the instance format only up to version 4")
    print(json.dumps(first_fit(instance)))


if __name__ == "__main__":
    main(sys.argv[1])
