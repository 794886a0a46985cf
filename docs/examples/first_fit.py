"""A solver for Slotproof to test: first fit, widest first. It claims nothing but its allocation.

A listed demand takes the route on which it ends lowest, and a free one takes a path of the fewest links. A demand that
finds no room is blocked where that is allowed. Otherwise the solver gives up.
"""

import json
import math
import sys
from collections import defaultdict, deque
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Option = tuple[list[str], int, Json]
"""The links and the width of a route, and how a result names it."""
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
        return [(route["links"], route["slots"], {"route": at}) for at, route in enumerate(demand["routes"])]
    if "links" in demand:
        return [(demand["links"], demand["slots"], {})]
    path = fewest_links(instance["network"], str(demand["source"]), str(demand["target"])) or []
    links = [link["id"] for link in path]
    km = round(sum(link.get("km", 0) for link in path), 3)
    widths = [mode["slots"] for mode in demand.get("modes", [demand]) if km <= mode.get("reach_km", math.inf)]
    return [(links, min(widths), {"links": links})] if links and widths else []


def lowest_start(taken: Taken, links: list[str], slots: int, start: int) -> int:
    for low, high in sorted(run for link in links for run in taken[str(link)]):
        if start + slots > low:
            start = max(start, high)
    return start


def place(instance: Json, demand: Json, taken: Taken) -> Json | None:
    """The demand's entry in the allocation, unless it finds no room."""
    fitting = []
    for links, slots, named in options(instance, demand):
        start = lowest_start(taken, links, slots, demand.get("start", 0))
        if start + slots <= instance.get("band", math.inf) and start == demand.get("start", start):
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
        width = next((slots for _, slots, _ in options(instance, demand)), 0)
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
    if instance.get("version", 1) > 3:
        sys.exit("this solver knows the instance format only up to version 3")
    print(json.dumps(first_fit(instance)))


if __name__ == "__main__":
    main(sys.argv[1])
