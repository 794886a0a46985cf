"""A solver for Slotproof to test: first fit, widest first. It claims nothing but its allocation.

A listed demand takes the route on which it ends lowest, and a free one takes a path of the fewest links.
"""

import json
import sys
from collections import defaultdict, deque
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def fewest_links(network: Json, source: str, target: str) -> list[str]:
    exits = defaultdict(list)
    for link in network["links"]:
        exits[str(link["source"])].append((link["id"], str(link["target"])))
        if not network.get("directed"):
            exits[str(link["target"])].append((link["id"], str(link["source"])))
    paths: dict[str, list[str]] = {source: []}
    queue = deque([source])
    while queue:
        node = queue.popleft()
        for link, other in exits[node]:
            if other not in paths:
                paths[other] = [*paths[node], link]
                queue.append(other)
    return paths[target]


def options(instance: Json, demand: Json) -> list[tuple[list[str], int, Json]]:
    """The links and the width of each route to try, and how a result names it."""
    if "routes" in demand:
        return [(route["links"], route["slots"], {"route": at}) for at, route in enumerate(demand["routes"])]
    if "links" in demand:
        return [(demand["links"], demand["slots"], {})]
    links = fewest_links(instance["network"], str(demand["source"]), str(demand["target"]))
    return [(links, demand["slots"], {"links": links})]


def lowest_start(taken: dict[str, list[tuple[int, int]]], links: list[str], size: int) -> int:
    start = 0
    for low, high in sorted(run for link in links for run in taken[str(link)]):
        if start + size > low:
            start = max(start, high)
    return start


def main(path: str) -> None:
    instance = json.loads(Path(path).read_text(encoding="utf-8"))
    if instance.get("version", 1) > 2:
        sys.exit("this solver knows no band, and no objective but the makespan")
    guard = instance.get("guard_slots", 0)
    taken: dict[str, list[tuple[int, int]]] = defaultdict(list)
    allocation = []
    for demand in sorted(instance["demands"], key=lambda demand: -options(instance, demand)[0][1]):
        tried = options(instance, demand)
        starts = [lowest_start(taken, links, slots + guard) for links, slots, _ in tried]
        start, (links, slots, named) = min(zip(starts, tried, strict=True), key=lambda pair: pair[0] + pair[1][1])
        for link in links:
            taken[str(link)].append((start, start + slots + guard))
        allocation.append({"id": demand["id"], "start": start, **named})
    print(json.dumps({"allocation": allocation}))


if __name__ == "__main__":
    main(sys.argv[1])
