import json
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
import slotproof

FIXTURES = Path(__file__).parents[2] / "fixtures"


def command(*words, cwd=None):
    return subprocess.run(
        [Path(sys.executable).with_name("slotproof"), *words], capture_output=True, text=True, check=False, cwd=cwd
    )


def timeless(record):
    return record | {"result": record["result"] | {"seconds": 0}}


@pytest.mark.parametrize("method", ["auto", "rsap", "sat", "ilp"])
def test_each_exact_method_proves_a_dict(method):
    data = json.loads((FIXTURES / "mixed-kinds.json").read_text())
    result = slotproof.solve(data, method=method)
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", 4, 4)
    assert slotproof.check(data, result.to_dict()).verdict == "optimal"


def test_a_result_carries_its_proof_to_the_check():
    path = FIXTURES / "line-above-load.json"
    result = slotproof.solve(path, proof=True)
    assert slotproof.check(path, result.to_dict(), no_ilp=True).verdict == "valid"
    assert slotproof.check(path, result, no_ilp=True).rests_on == "proof"
    assert slotproof.check(path, result, proof=result.proof[:-9]).verdict == "invalid"


def test_a_capacity_is_fitted_or_refuted():
    results = [slotproof.solve(FIXTURES / "triangle.json", capacity=capacity) for capacity in (8, 9)]
    assert [(result.status == "infeasible", result.makespan) for result in results] == [(True, None), (False, 9)]
    assert results[0]._repr_svg_() is None


def test_many_results_keep_their_order_and_become_rows():
    instances = [{"demands": [{"slots": slots, "links": ["x"]}]} for slots in range(1, 50)]
    results = slotproof.solve_many([*instances, FIXTURES / "triangle.json"])
    frame = pd.DataFrame(result.to_row() for result in results)
    assert list(frame.makespan) == [*range(1, 50), 9]
    assert frame.iloc[-1][["instance", "certificate"]].tolist() == ["triangle", "clique"]


def test_a_result_draws_itself_and_can_be_pickled(tmp_path):
    result = pickle.loads(pickle.dumps(slotproof.solve(FIXTURES / "awkward-names.json")))
    assert "&lt;script&gt;" in result._repr_svg_()
    result.plot(tmp_path / "a.pdf", width="3.5in", title="")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_dataset_is_lazy_and_has_the_commands_records(tmp_path):
    command("dataset", "--count=5", "--seed=3", "--routing=choose", "--demands=12", "--out=d.jsonl", cwd=tmp_path)
    written = [timeless(json.loads(line)) for line in (tmp_path / "d.jsonl").read_text().splitlines()]
    assert [timeless(record) for record in slotproof.dataset(5, seed=3, routing="choose", demands=12)] == written
    assert next(slotproof.dataset(10**12))["index"] == 0
    assert len(slotproof.read_many(tmp_path / "d.jsonl")) == 5


def test_bad_input_has_the_commands_message(tmp_path):
    path = tmp_path / "zero.json"
    path.write_text('{"demands": [{"slots": 0, "links": [1]}]}')
    with pytest.raises(ValueError, match="slots is 0") as caught:
        slotproof.solve(path)
    run = command("solve", path)
    assert (run.returncode, run.stderr) == (2, f"error: {caught.value}\n")


@pytest.mark.parametrize(
    "arguments",
    [{"method": "best"}, {"time_limit": -1}, {"time_limit": float("nan")}, {"threads": 0}, {"seed": -1}, {"k": 2}],
)
def test_a_bad_argument_is_an_input_error(arguments):
    with pytest.raises(slotproof.InputError):
        slotproof.solve(FIXTURES / "triangle.json", **arguments)


@pytest.mark.parametrize("instance", [None, 7, [], {}, {"demands": [{"slots": object()}]}, "absent.json"])
def test_what_is_no_instance_is_an_input_error(instance):
    with pytest.raises(slotproof.InputError):
        slotproof.solve(instance)


@pytest.fixture
def in_the_foreground():
    """A background job ignores SIGINT, and Python then installs no handler."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("in_the_foreground")
@pytest.mark.parametrize("method", ["auto", "rsap-paper", "sat", "ilp"])
@pytest.mark.parametrize("solve", [slotproof.solve, lambda one, **more: slotproof.solve_many([one, one], **more)])
def test_another_thread_runs_during_a_solve_and_ctrl_c_stops_it(solve, method):
    torus = nx.grid_2d_graph(5, 5, periodic=True)
    instance = slotproof.generate(torus, widths=(2, 12), routing="balanced", seed=1)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solve(instance, method=method, time_limit=None)


def test_stats_name_the_strategies_and_disable_switches_one_off():
    instance = slotproof.generate(seed=1, demands=40, routing="choose")
    assert slotproof.solve(instance).stats is None
    result = slotproof.solve(instance, stats=True, disable=["ejection"], time_limit=None)
    names = [row["strategy"] for row in result.stats]
    assert result.status == "optimal" and "tree" in names and "ejection" not in names
    with pytest.raises(slotproof.InputError, match="no strategy that is complete"):
        slotproof.solve(instance, disable=["tree"])
