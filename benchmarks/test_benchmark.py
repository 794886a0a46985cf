"""The benchmark keeps working. These runs are too short to measure anything. SLOTPROOF names the binary."""

import json
import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

import pytest
import run
from comparison import compare, write_instances
from families import FAMILIES, Draw
from peer import is_modelled

SLOTPROOF = os.environ["SLOTPROOF"]
KINDS = {
    "fixed": "--network ring:5 --demands 8 --widths 2..6 --routing balanced --guard-slots 1",
    "listed": "--network ring:5 --demands 6 --widths 2..6 --routing choose --guard-slots 1",
    "free": "--network ring:5 --demands 5 --widths 2..6 --routing any",
    "blocked": "--network ring:5 --demands 8 --widths 2..4 --routing choose --band 20 --fragment 0.5 --objective blocked",
    "moves": "--network ring:5 --demands 2 --widths 2..4 --routing choose --band 12 --fragment 0.5 --objective moves",
}


def settings(out):
    return Namespace(slotproof=SLOTPROOF, out=out, count=1, seed=1, time_limit=120, threads=1)


def script(name, *flags):
    command = [sys.executable, Path(__file__).with_name(name), "--slotproof", SLOTPROOF, *flags]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("peer", ["cpsat", "cpoptimizer", "chuffed"])
def test_each_peer_proves_our_optimum_on_each_kind_of_instance(peer, kind, tmp_path):
    peers = run.installed_peers(SLOTPROOF)
    assert "cpsat" in peers, "run benchmarks/install-peers first"
    command = peers.get(peer) or pytest.skip(f"{peer} is not installed")
    records = Draw(SLOTPROOF, 0, 0).records(f"--count 8 --only lff-above-optimum {KINDS[kind]}", seed=1)
    instances = []
    for record in [record for record in records if record["result"]["allocation"]][:2]:
        instances.append(tmp_path / f"{record['index']}.json")
        instances[-1].write_text(json.dumps(record["instance"]))
    summary = compare(instances, ["auto"], {peer: command}, tmp_path / "out", settings(tmp_path))[peer]
    takes_it = kind != "free" or peer == "chuffed"
    assert (summary["proved"], summary["at_optimum"], summary["unanswered"]) == ((2, 2, 0) if takes_it else (0, 0, 2))


def test_the_peers_refuse_what_their_models_would_get_wrong():
    demand = {"id": "a", "slots": 2, "links": ["x"]}
    instance = {
        "band": 4,
        "objective": "blocked",
        "occupied": [{"link": "x", "start": 2, "slots": 2}],
        "demands": [demand],
    }
    assert is_modelled(instance)
    assert not is_modelled(instance | {"guard_slots": 1})
    assert not is_modelled(instance | {"demands": [demand | {"required": True}]})


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_makes_an_instance(family, tmp_path):
    [instance] = write_instances(family, settings(tmp_path))
    solved = subprocess.run(
        [SLOTPROOF, "solve", instance, "--method", "lff", "--json"], capture_output=True, check=False
    )
    assert json.loads(solved.stdout)["status"] in ("optimal", "feasible", "unknown")


def test_a_missing_peer_does_not_stop_the_run(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(run.importlib.util, "find_spec", lambda _: None)
    monkeypatch.setattr(run.shutil, "which", lambda _: None)
    run.main(Namespace(**vars(settings(tmp_path)), families=["small"]))
    line = capfd.readouterr().out.splitlines()[-1]
    assert line.startswith("| small | 1 | 1 in ") and line.count("not installed") == 3


def test_the_ablation_names_the_strategies_that_work(tmp_path):
    table = script("ablation.py", "--families", "tight", "--count", "1", "--time-limit", "0.5", "--out", tmp_path)
    assert "| `cores` | tight |" in table and "warm-up" not in table
