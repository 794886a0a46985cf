"""A solver for Slotproof to test: first fit, widest first. It claims nothing but its allocation."""

import json
import sys
from collections import defaultdict
from pathlib import Path


def main(path: str) -> None:
    instance = json.loads(Path(path).read_text(encoding="utf-8"))
    guard = instance.get("guard_slots", 0)
    taken: dict[str, list[tuple[int, int]]] = defaultdict(list)
    allocation = []
    for demand in sorted(instance["demands"], key=lambda demand: -demand["slots"]):
        links, size = demand["links"], demand["slots"] + guard
        start = 0
        for low, high in sorted(run for link in links for run in taken[link]):
            if start + size > low:
                start = max(start, high)
        for link in links:
            taken[link].append((start, start + size))
        allocation.append({"id": demand["id"], "start": start})
    print(json.dumps({"allocation": allocation}))


if __name__ == "__main__":
    main(sys.argv[1])
