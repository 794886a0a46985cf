"""The benchmark's instances, made from seeds alone."""

import itertools
import json
import math
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Draw:
    """One instance of a family: its place in it, and its seed."""

    slotproof: str
    index: int
    seed: int

    def in_turn(self, *choices: T) -> T:
        return choices[self.index % len(choices)]

    def generate(self, flags: str, links: str = "") -> str:
        command = [self.slotproof, "generate", "--seed", str(self.seed), *flags.split()]
        if links:
            command += ["--network", "-"]
        return subprocess.run(command, input=links, capture_output=True, text=True, check=True).stdout

    def records(self, flags: str, seed: int) -> list[dict[str, Any]]:
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "records.jsonl")
            command = [self.slotproof, "dataset", "--seed", str(seed), "--out", str(out), *flags.split()]
            run = subprocess.run(command, capture_output=True, check=False)
            # Status 3 means that some records are not proved.
            if run.returncode != 3:
                run.check_returncode()
            return [json.loads(line) for line in out.read_text(encoding="utf-8").splitlines()]

    def endless_records(self, flags: str) -> Iterator[dict[str, Any]]:
        for batch in itertools.count(1_000 * self.seed):
            yield from self.records(flags, batch)


def gabriel_graph(nodes: int, seed: int) -> str:
    """Random points, joined where no third lies in the circle between them: much like a backbone."""
    draws = random.Random(seed)
    points = [(draws.random(), draws.random()) for _ in range(nodes)]
    lines = ["source,target"]
    for (i, a), (j, b) in itertools.combinations(enumerate(points), 2):
        centre = ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)
        radius = math.dist(a, b) / 2
        if all(math.dist(centre, other) >= radius for other in points if other not in (a, b)):
            lines.append(f"{i},{j}")
    return "\n".join(lines)


def small(draw: Draw) -> str:
    return draw.generate(f"--network ring:{draw.in_turn(5, 7, 9)} --demands 20 --widths 2..12 --routing balanced")


def above(draw: Draw) -> str:
    """An instance whose optimum is above the load bound, so that the proof is the hard part."""
    flags = draw.in_turn("--network ring:7 --demands 20", "--network ring:9 --demands 30", "--demands 40")
    record = draw.records(f"--count 1 --only above-load-bound --routing balanced {flags}", draw.seed)[0]
    return json.dumps(record["instance"])


def tight(draw: Draw) -> str:
    """An instance that our own search leaves open after a fixed number of steps: about one in a hundred."""
    flags = "--count 50 --demands 70 --traffic high --routing balanced --time-limit 0.3"
    records = draw.endless_records(flags)
    return json.dumps(next(record["instance"] for record in records if record["result"]["status"] != "optimal"))


def paper(draw: Draw) -> str:
    return draw.generate(f"--traffic {draw.in_turn('uniform', 'low', 'high')}")


def balanced(draw: Draw) -> str:
    flags, nodes = draw.in_turn(("--traffic high", 0), ("--widths 2..12", 0), ("", 17), ("", 22), ("", 28))
    return draw.generate(f"--routing balanced {flags}", gabriel_graph(nodes, draw.seed) if nodes else "")


def rings(draw: Draw) -> str:
    return draw.generate(f"--network ring:{draw.in_turn(13, 17, 25)} --widths 2..12 --routing balanced")


def tori(draw: Draw) -> str:
    side = draw.in_turn(4, 5)
    nodes = itertools.product(range(side), repeat=2)
    links = [f"{x}-{y},{a % side}-{b % side}" for x, y in nodes for a, b in ((x + 1, y), (x, y + 1))]
    return draw.generate("--widths 2..12 --routing balanced", "\n".join(["source,target", *links]))


def choice(draw: Draw) -> str:
    flags, nodes = draw.in_turn(("--demands 30", 0), ("", 0), ("-k 5 --widths 2..12 --guard-slots 1", 0), ("", 22))
    return draw.generate(f"--routing choose {flags}", gabriel_graph(nodes, draw.seed) if nodes else "")


def large(draw: Draw) -> str:
    flags, nodes = draw.in_turn(("", 50), ("", 100), ("", 300), ("--routing balanced --widths 2..12", 100))
    return draw.generate(flags, gabriel_graph(nodes, draw.seed))


def blocking(draw: Draw) -> str:
    """More traffic than the band holds, on an empty band and on one that live traffic has broken up."""
    load = draw.in_turn("--band 50", "--band 100 --fragment 0.5 --demands 60 --widths 2..8")
    value = "count" if draw.index % 4 < 2 else "slots"
    return draw.generate(f"--routing choose --objective blocked --value {value} {load}")


def overload(draw: Draw) -> str:
    """Very many free demands, of which about a fifth must be blocked."""
    demands = draw.in_turn(1_000, 10_000, 100_000)
    flags = f"--routing any --objective blocked --widths 1..8 --demands {demands} --band {demands // 5}"
    return draw.generate(flags, gabriel_graph(50, draw.seed))


def moves(draw: Draw) -> str:
    """A live NSFNet, with new requests for which first fit finds no room or moves too much."""
    state = "--band 100 --fragment 0.6 --widths 2..8 --routing choose --objective moves"
    flags = f"--count 1 --only lff-above-optimum --time-limit 0.3 {state} --demands {draw.in_turn(1, 4, 8)}"
    records = draw.endless_records(flags)
    return json.dumps(next(record["instance"] for record in records if record["result"]["allocation"]))


def free(draw: Draw) -> str:
    nodes, demands = draw.in_turn((50, 1_000), (100, 5_000), (150, 10_000))
    return draw.generate(f"--routing any --demands {demands}", gabriel_graph(nodes, draw.seed))


def packing(draw: Draw) -> str:
    """A rectangle of 60 links by 256 slots, cut into 150 pieces and shuffled: each link is full."""
    draws = random.Random(draw.seed)
    pieces = [(0, 60, 256)]
    while len(pieces) < 150:
        pieces.sort(key=lambda piece: (piece[1] - piece[0]) * piece[2])
        first, end, slots = pieces.pop()
        if slots > 1 and (end - first == 1 or draws.random() < 0.6):
            cut = draws.randrange(1, slots)
            pieces += [(first, end, cut), (first, end, slots - cut)]
        else:
            cut = draws.randrange(first + 1, end)
            pieces += [(first, cut, slots), (cut, end, slots)]
    draws.shuffle(pieces)
    return json.dumps({"demands": [{"slots": slots, "links": list(range(first, end))} for first, end, slots in pieces]})


# Each family's maker, and how many instances it has by default.
FAMILIES: dict[str, tuple[Callable[[Draw], str], int]] = {
    "small": (small, 30),
    "above": (above, 15),
    "paper": (paper, 30),
    "balanced": (balanced, 15),
    "tight": (tight, 6),
    "rings": (rings, 6),
    "tori": (tori, 4),
    "large": (large, 4),
    "packing": (packing, 4),
    "choice": (choice, 8),
    "blocking": (blocking, 8),
    "moves": (moves, 6),
    "free": (free, 3),
    "overload": (overload, 3),
}
