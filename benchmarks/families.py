"""The benchmark's instances, made from seeds alone."""

import itertools
import json
import math
import random
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Draw:
    """One instance of a family: its place in it, and its seed."""

    slotproof: str
    index: int
    seed: int

    def in_turn(self, *choices: T) -> T:
        return choices[self.index % len(choices)]

    def generate(self, flags: str, mesh_nodes: int = 0) -> str:
        command = [self.slotproof, "generate", "--seed", str(self.seed), *flags.split()]
        if mesh_nodes:
            command += ["--network", "-"]
        network = gabriel_graph(mesh_nodes, self.seed)
        return subprocess.run(command, input=network, capture_output=True, text=True, check=True).stdout


def gabriel_graph(nodes: int, seed: int) -> str:
    """Random points, joined where no third lies in the circle between them: much like a backbone."""
    draws = random.Random(seed)
    points = [(draws.random(), draws.random()) for _ in range(nodes)]
    lines = ["source,target"]
    for (i, a), (j, b) in itertools.combinations(enumerate(points), 2):
        centre, radius = ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2), math.dist(a, b) / 2
        if all(math.dist(centre, other) >= radius for other in points if other not in (a, b)):
            lines.append(f"{i},{j}")
    return "\n".join(lines)


def small(draw: Draw) -> str:
    return draw.generate(f"--network ring:{draw.in_turn(5, 7, 9)} --demands 20 --widths 2..12 --routing balanced")


def above(draw: Draw) -> str:
    """An instance whose optimum is above the load bound, so that the proof is the hard part."""
    flags = draw.in_turn("--network ring:7 --demands 20", "--network ring:9 --demands 30", "--demands 40")
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "one.jsonl")
        command = [draw.slotproof, "dataset", "--count", "1", "--seed", str(draw.seed), "--out", str(out)]
        command += ["--only", "above-load-bound", "--routing", "balanced", *flags.split()]
        subprocess.run(command, capture_output=True, check=True)
        return json.dumps(json.loads(out.read_text(encoding="utf-8"))["instance"])


def paper(draw: Draw) -> str:
    return draw.generate(f"--traffic {draw.in_turn('uniform', 'low', 'high')}")


def balanced(draw: Draw) -> str:
    flags, nodes = draw.in_turn(("--traffic high", 0), ("--widths 2..12", 0), ("", 17), ("", 22), ("", 28))
    return draw.generate(f"--routing balanced {flags}", nodes)


def rings(draw: Draw) -> str:
    return draw.generate(f"--network ring:{draw.in_turn(13, 17, 25)} --widths 2..12 --routing balanced")


def large(draw: Draw) -> str:
    return draw.generate("", draw.in_turn(50, 100, 300))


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
    "rings": (rings, 6),
    "large": (large, 3),
    "packing": (packing, 4),
}
