"""A simulator's state in and out, and work that is long or goes wrong."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import slotproof

ROOT = Path(__file__).parents[2]
CORNER = (0, 0)
BESIDE = (0, 1)
BELOW = (1, 0)
ACROSS = (1, 1)


def live(routing, occupied=None):
    occupied = {(BESIDE, CORNER): np.array([True, True, False, False, True, True])} if occupied is None else occupied
    traffic = [(CORNER, ACROSS, 200), (CORNER, BESIDE, 100), (CORNER, BESIDE, 350)]
    graph = nx.grid_2d_graph(2, 2)
    return slotproof.route(
        graph, traffic, routing=routing, band=6, objective="blocked", value="gbps", occupied=occupied
    )


@pytest.mark.parametrize("routing", ["choose", "any"])
def test_rows_and_the_array_show_the_same_allocation_on_the_graphs_own_nodes(routing):
    instance = live(routing)
    result = slotproof.solve(instance)
    rows = result.rows()
    array = result.to_array()
    assert (result.cost, result.blocked, [row["blocked"] for row in rows]) == (350, ["d2"], [False, False, True])
    assert (rows[0]["source"], rows[0]["nodes"], rows[0]["slots"]) == (CORNER, [CORNER, BELOW, ACROSS], 4)
    assert array.shape == (4, 6) and (array == -2).sum() == 4
    for position, row in enumerate(rows[:2]):
        cells = {(instance.links[link], slot) for link, slot in zip(*np.nonzero(array == position), strict=True)}
        assert cells == {(link, row["start"] + slot) for link in row["links"] for slot in range(row["slots"])}
    assert pickle.loads(pickle.dumps(instance)).links == instance.links


def test_an_array_goes_back_in_as_occupied_slots():
    array = slotproof.solve(live("any")).to_array()
    again = slotproof.solve(live("any", array != -1)).to_array()
    assert ((again == -2) == (array != -1)).all()


def test_a_start_is_kept_where_the_newcomer_fits_around_it():
    instance = slotproof.generate(seed=1, demands=30, routing="choose", band=200, objective="blocked")
    first = slotproof.solve(instance)
    later = instance.changed(add=[{"id": "new", "slots": 1, "links": [instance.links[0]]}], remove=["d0"])
    second = slotproof.solve(later, start=first)
    assert second.cost == 0 and second.allocation[:-1] == first.allocation[1:]


def test_a_record_has_the_whole_network():
    (record,) = slotproof.dataset(1, demands=2)
    graph = nx.Graph((link["source"], link["target"], {"km": link["km"]}) for link in record["network"]["links"])
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (14, 21)


def test_check_uses_a_records_own_result_and_proof():
    records = list(slotproof.dataset(12, demands=25, routing="choose", proofs=True))
    assert any("proof" in record for record in records)
    assert {slotproof.check(record, no_ilp=True).verdict for record in records} == {"optimal"}


def test_a_dataset_is_written_in_shards_resumed_and_merged(tmp_path):
    parts = [tmp_path / f"{part}.jsonl" for part in range(2)]
    for part, path in enumerate(parts):
        slotproof.dataset(6, demands=10, shard=(part, 2), out=path)
    parts[1].write_text(parts[1].read_text()[:-50])
    assert [record["index"] for record in slotproof.dataset(6, demands=10, shard="1/2", out=parts[1], resume=True)] == [
        1,
        3,
        5,
    ]
    slotproof.merge(parts, out=tmp_path / "all.jsonl")
    merged = [json.loads(line)["instance"] for line in (tmp_path / "all.jsonl").read_text().splitlines()]
    assert merged == [record["instance"] for record in slotproof.dataset(6, demands=10)]


def test_one_bad_instance_loses_no_other_result():
    instances = [
        slotproof.generate(demands=5),
        {"demands": [{"slots": 0, "links": ["x"]}]},
        slotproof.generate(demands=6),
    ]
    with pytest.raises(slotproof.InputError, match=r"instance \[1\]") as raised:
        slotproof.solve_many(instances)
    assert [result and result.status for result in raised.value.results] == ["optimal", None, "optimal"]
    with pytest.warns(slotproof.SlotproofWarning, match=r"instance \[1\]"):
        assert slotproof.solve_many(instances, errors="warn")[1] is None


def test_ctrl_c_keeps_what_is_solved_and_progress_shows():
    script = """
import os, signal, sys, slotproof
class Terminal:
    def write(self, text):
        if "1 of 2 done" in text:
            os.kill(os.getpid(), signal.SIGINT)
    def flush(self):
        pass
sys.stderr = Terminal()
slotproof.show_progress()
instances = [slotproof.generate(demands=5), slotproof.generate("ring:61", widths=(2, 12), routing="balanced")]
try:
    slotproof.solve_many(instances, time_limit=60)
except KeyboardInterrupt as interrupt:
    print(interrupt.results[0].status)
"""
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "optimal\n"
    )


def test_errors_name_the_frames_row_and_the_keyword():
    frame = pd.DataFrame({"source": [0, 1], "target": [1, 9], "gbps": [50, 50]}, index=["first", "second"])
    with pytest.raises(slotproof.InputError, match="row .?second"):
        slotproof.route("line:3", frame)
    with pytest.raises(slotproof.InputError, match="objective='blocked' needs band="):
        slotproof.route("line:3", objective="blocked")


def test_a_digraph_that_is_read_as_shared_fibres_warns():
    with pytest.warns(slotproof.SlotproofWarning, match="directed=True"):
        slotproof.route(nx.path_graph(3).to_directed(), [(0, 2, 50)])


def test_a_plot_shows_as_a_picture_and_help_explains_the_keywords():
    picture = slotproof.solve(slotproof.generate(demands=10)).plot(view="network", demand="d3")
    assert "<svg" in picture._repr_svg_() and "d3" in picture
    assert "occupied: slots that are taken" in slotproof.route.__doc__


def test_repacking_blocks_less_than_first_fit():
    flags = ["--first-fit=270", "--greedy=270", "--exact=270", "--requests=400", "--seeds=1", "--time-limit=0.05"]
    run = subprocess.run(
        [sys.executable, ROOT / "docs/examples/repacking.py", *flags], capture_output=True, text=True, check=True
    )
    first_fit, greedy, exact = (line.split(",") for line in run.stdout.splitlines()[1:])
    assert float(exact[2]) <= float(greedy[2]) < float(first_fit[2])
    assert float(exact[7]) > float(exact[8]), "one move is mostly enough"


@pytest.mark.filterwarnings("ignore::slotproof.SlotproofWarning")
def test_a_stored_dataset_gives_its_labels_without_being_solved_again(tmp_path):
    path = tmp_path / "d.jsonl.gz"
    flags = {"demands": 30, "routing": "choose", "band": 20, "objective": "blocked", "proofs": True}
    records = list(slotproof.dataset(3, out=path, **flags))
    for record, result in zip(records, slotproof.read_results(path), strict=True):
        assert result.to_dict() == record["result"] and result.instance == slotproof.read(record)
        labels = result.to_labels()
        assert labels["blocked"].sum() == result.cost > 0 and (labels["start"] == -1).sum() == result.cost
        assert labels["route"][~labels["blocked"]].tolist() == [entry["route"] for entry in result.allocation]
        assert result.to_array().shape == (21, 20) and result.rows()[0]["source"] is not None
    assert slotproof.read(path, record=2) == slotproof.read(records[2])
    records[1]["result"]["allocation"][0]["start"] = 99
    with pytest.raises(slotproof.InputError, match="record 1.*beyond the band"):
        list(slotproof.read_results(records))


def test_another_solvers_result_is_as_good_as_its_evidence():
    instance = {"demands": [{"slots": 2, "links": ["x"]}, {"slots": 1, "links": ["x"]}]}
    result = slotproof.read_result(instance, {"allocation": [{"id": 0, "start": 0}, {"id": 1, "start": 3}]})
    assert (result.status, result.makespan, result.lower_bound) == ("feasible", 4, 3)


def test_rows_are_the_lightpath_table_and_stand_for_a_result():
    instance = live("any")
    result = slotproof.solve(instance)
    rows = result.rows()
    columns = "id source target path links start slots gbps km modulation n m centre_thz status nodes blocked"
    assert list(rows[0]) == columns.split()
    assert (rows[0]["path"], rows[0]["n"], rows[2]["status"]) == ([CORNER, BELOW, ACROSS], -284, "blocked")
    assert result.rows(count_from=1, grid_start=193.1)[0] == rows[0] | {"start": 1, "n": 4, "centre_thz": 193.125}
    for table in (rows, pd.DataFrame(rows), pd.DataFrame(rows).set_index("id")):
        assert slotproof.check(instance, table).verdict == "optimal"
        assert slotproof.read_result(instance, table).rows() == rows
        assert slotproof.solve(instance, start=table).cost == result.cost
        assert "<svg" in slotproof.plot(instance, table)


def test_a_graph_and_a_table_are_enough_to_check_it():
    table = [{"path": [0, 1, 2], "start": 0, "slots": 4}, {"path": (0, 1), "start": 5, "slots": 2}]
    audit = slotproof.check(nx.cycle_graph(4), table, routing="any")
    assert (audit.verdict, audit.makespan, audit.best_cost, audit.absolute_gap) == ("valid", 7, 4, 3)
    table[1]["start"] = 3
    assert "row 0 and row 1" in slotproof.check(nx.cycle_graph(4), table).evidence


def test_a_solver_may_answer_with_rows():
    assert slotproof.verify(lambda instance: slotproof.solve(instance, threads=1).rows(), routing="any")


def test_an_earlier_result_is_occupied_with_its_guards():
    first = slotproof.solve(slotproof.route("line:3", [(0, 2, 200)]))
    for occupied in (first, first.rows(), pd.DataFrame(first.rows())):
        assert slotproof.solve(slotproof.route("line:3", [(1, 2, 50)], occupied=occupied, guard_slots=1)).makespan == 6


def test_the_rows_of_a_matrix_are_never_guessed_for_a_directed_graph():
    graph = nx.DiGraph(nx.cycle_graph(3))
    matrix = np.zeros((6, 2), dtype=bool)
    matrix[1] = True
    with pytest.raises(slotproof.InputError, match="begin each row with its link's two nodes"):
        slotproof.route(graph, [(0, 2, 50)], directed=True, band=2, occupied=matrix)
    by_edge = dict(zip(graph.edges, matrix, strict=True))
    instance = slotproof.route(graph, [(0, 2, 50)], directed=True, band=2, occupied=by_edge)
    assert instance.to_dict()["occupied"] == [{"link": "0>2", "start": 0, "slots": 2}]


@pytest.mark.filterwarnings("ignore:.*give count_from=1")
def test_an_earlier_result_is_live_and_the_result_lists_what_moves():
    rows = [{"id": "a", "path": [0, 1], "start": 1, "slots": 2}, {"id": "b", "path": [1, 2], "start": 4, "slots": 1}]
    today = slotproof.solve(slotproof.route("line:3", live=rows, band=6))
    assert (today.cost, today.moved) == (0, [])
    for live in (today, rows, pd.DataFrame(today.rows())):
        result = slotproof.solve(slotproof.route("line:3", [(0, 2, 200)], live=live, band=6))
        assert (result.moved, [row["status"] for row in result.rows()]) == (["a"], ["moved", "served", "served"])
    later = today.instance.changed(add=[{"id": "new", "slots": 4, "links": ["0-1", "1-2"]}])
    moved = slotproof.solve(later, live=today)
    assert moved.to_row()["moved"] == 1 and slotproof.solve(later, live=moved).moved == []
    with pytest.raises(slotproof.InputError, match="live: row 1"):
        slotproof.route("line:3", live=[rows[0], rows[1] | {"path": [0, 2]}])
