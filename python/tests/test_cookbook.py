"""Each recipe of the cookbook, against a plain check of its own rule."""

import re
import runpy
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
import slotproof

PAGE = Path(__file__).parents[2] / "docs/cookbook.md"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    script = tmp_path_factory.mktemp("cookbook") / "recipes.py"
    script.write_text("\n".join(re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)))
    return runpy.run_path(str(script))


def overlap(a, b):
    return a["start"] < b["start"] + b["slots"] and b["start"] < a["start"] + a["slots"]


def overlapping(rows):
    pairs = [(a, b) for a, b in combinations(rows, 2) if overlap(a, b)]
    assert pairs
    return pairs


def count_of_paths(links, source, target):
    """How many paths that share no link these links hold. A link's id is its two nodes."""
    graph = nx.Graph(link.split("-") for link in links)
    return nx.edge_connectivity(graph, source, target) if source in graph and target in graph else 0


def cores(row):
    return {link: int(core) for link, core in (name.split("/") for name in row["links"] if "+" not in name)}


@pytest.mark.parametrize("recipe", ["same_core", "any_core", "apart"])
def test_lightpaths_on_one_slot_of_a_link_have_cores_that_the_rule_allows(book, recipe):
    rows = book[recipe].rows()
    for row, (source, target, slots) in zip(rows, book["traffic"], strict=True):
        assert count_of_paths(cores(row), source, target) == 1 and row["slots"] == slots
        assert recipe == "any_core" or len(set(cores(row).values())) == 1
    met = [(cores(a)[link], cores(b)[link]) for a, b in overlapping(rows) for link in cores(a).keys() & cores(b).keys()]
    assert met and all(first != second for first, second in met)
    assert recipe != "apart" or all(6 not in pair and (pair[0] - pair[1]) % 6 in (2, 3, 4) for pair in met)


def test_a_change_of_core_can_save_a_slot(book):
    # Each two of these share a link of a triangle, so one core each takes three cores or two slots.
    routes = [["0-1", "1-2"], ["1-2", "0-2"], ["0-2", "0-1"]]
    recipes = book["on_one_core"].__globals__
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(recipes, "paths", lambda source, _: [routes[source]])
        least = [
            book["solve"]([book[recipe](f"d{at}", at, at, 1, cores=2) for at in range(3)]).makespan
            for recipe in ("on_one_core", "on_any_cores")
        ]
    assert least == [2, 1]


def test_both_paths_of_a_pair_have_the_same_slots_to_themselves(book):
    rows = book["same_slots"].rows()
    assert all(count_of_paths(row["links"], *ends) == 2 for row, (*ends, _) in zip(rows, book["traffic"], strict=True))
    assert not any(set(a["links"]) & set(b["links"]) for a, b in overlapping(rows))


@pytest.mark.parametrize("recipe", ["own_slots", "shared"])
def test_each_demand_survives_the_failure_of_any_one_link(book, recipe):
    rows = [row | {"links": {name.split()[0] for name in row["links"]}} for row in book[recipe].rows()]
    working, backups = rows[::2], rows[1::2]
    for own, backup, (*ends, _) in zip(working, backups, book["traffic"], strict=True):
        assert [count_of_paths(row["links"], *ends) for row in (own, backup)] == [1, 1]
        assert not own["links"] & backup["links"]
    for failed in book["LINKS"]:
        needed = [backup for own, backup in zip(working, backups, strict=True) if failed in own["links"]]
        assert not any(a["links"] & b["links"] for a, b in overlapping(working + needed))
    assert any(a["links"] & b["links"] for a, b in overlapping(backups)) == (recipe == "shared")


def test_each_anycast_demand_reaches_a_centre(book):
    rows = book["anycast"].rows()
    for row, (source, *_) in zip(rows, book["traffic"], strict=True):
        assert any(count_of_paths(row["links"], source, centre) for centre in book["CENTRES"])
    assert not any(set(a["links"]) & set(b["links"]) for a, b in overlapping(rows))


def test_each_optimum_has_its_evidence(book):
    for result in (value for value in book.values() if isinstance(value, slotproof.Result)):
        assert slotproof.check(result.instance, result, no_ilp=True).verdict == "optimal"
