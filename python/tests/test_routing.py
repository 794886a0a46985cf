import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import slotproof
from test_solving import command

pytestmark = pytest.mark.filterwarnings("error")

TUPLES = [("A", "C", 400), ("A", "B", 100)]
FRAME = pd.DataFrame(TUPLES, columns=["source", "target", "gbps"])
MATRIX = np.array([[0, 100, 400], [0, 0, 0], [0, 0, 0]])


def optimum(network, traffic, **flags):
    return slotproof.solve(slotproof.route(network, traffic, **flags)).makespan


@pytest.mark.parametrize(
    "traffic",
    [
        TUPLES,
        iter(TUPLES),
        [list(row) for row in TUPLES],
        {(source, target): rate for source, target, rate in TUPLES},
        FRAME,
        FRAME[::-1],
        FRAME.to_dict("records"),
        list(FRAME.itertuples(index=False)),
        FRAME.set_index(["source", "target"]).gbps,
        FRAME.pivot(index="source", columns="target", values="gbps"),
        pd.DataFrame(TUPLES),
        pd.DataFrame(MATRIX, index=list("ABC"), columns=list("ABC")),
        MATRIX,
        MATRIX.astype(np.float32),
        MATRIX.tolist(),
    ],
)
def test_each_form_of_traffic_means_the_same(traffic):
    assert optimum(nx.path_graph("ABC"), traffic) == 10


def test_the_routing_decides_what_the_optimum_is_over():
    traffic = [("A", "C", 400)] * 2
    assert [optimum(nx.cycle_graph("ABC"), traffic, routing=way) for way in ("shortest", "choose", "any")] == [16, 8, 8]


def test_lengths_directions_and_parallel_links_are_kept():
    graph = nx.Graph([("A", "C", {"length": np.float64(900)}), ("A", "B", {"length": 1}), ("B", "C", {"length": 1})])
    assert (optimum(graph, TUPLES), optimum(graph, TUPLES, metric="km")) == (8, 10)
    assert optimum([("A", "C", 900), ("A", "B", 1), ("B", "C", 1)], TUPLES, metric="km") == 10
    assert optimum(nx.MultiGraph([("A", "B"), ("A", "B")]), [("A", "B", 100)] * 2, routing="any") == 2
    assert optimum(nx.path_graph("AB").to_directed(), [("A", "B", 100), ("B", "A", 100)], directed=True) == 2


@pytest.mark.parametrize("names", [[(0, 0), (0, 1)], ["#1", 'a, "b"; c'], [np.int64(7), 3], ["source", "Zürich"]])
def test_any_node_is_a_name(names):
    assert optimum(nx.path_graph(names), [(*names, 150)]) == 3


def test_a_doubt_is_a_warning_and_a_fault_an_error():
    with pytest.warns(slotproof.SlotproofWarning, match="symmetric"):
        assert optimum(nx.path_graph("ABC"), MATRIX + MATRIX.T) == 20
    assert optimum(nx.path_graph("ABC"), MATRIX + MATRIX.T, symmetric=True) == 10
    with pytest.raises(slotproof.InputError, match='row 1.*"Z"'):
        slotproof.route(nx.path_graph("ABC"), [("A", "B", 1), ("A", "Z", 1)])
    with pytest.raises(slotproof.InputError):
        slotproof.route(nx.path_graph([1, "1"]), [(1, "1", 50)])
    with pytest.raises(TypeError, match="rooting"):
        slotproof.route("nsfnet", rooting="any")


def test_generate_gives_the_commands_instance():
    printed = command("generate", "--network=ring:7", "--widths=2..5", "--seed=4", "--routing=choose", "-k2").stdout
    assert slotproof.generate("ring:7", widths=(2, 5), seed=4, routing="choose", k=2).to_dict() == json.loads(printed)


def test_labels_and_values_are_not_mixed_up_around_a_blank_diagonal():
    blank = np.array([[np.nan, 1, 2], [1, np.nan, np.nan], [2, np.nan, np.nan]])
    for matrix in (blank, pd.DataFrame(blank)):
        assert optimum(nx.path_graph(3), matrix, scale=50, symmetric=True) == 3
    lengths = pd.DataFrame(blank * 100, index=[10, 20, 30], columns=[10, 20, 30])
    assert optimum(lengths, [(20, 30, 100), (10, 30, 50)], metric="km") == 3
    partial = pd.DataFrame([[np.nan, 100], [50, np.nan]], index=[10, 20], columns=[30, 40])
    assert optimum(nx.path_graph([10, 20, 30, 40]), partial) == 3
