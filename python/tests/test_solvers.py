import pandas as pd
import pytest
import slotproof
from test_solving import FIXTURES


def stacked(instance):
    top = 0
    allocation = []
    for demand in instance["demands"]:
        allocation.append({"id": demand["id"], "start": top})
        top += demand["slots"] + instance.get("guard_slots", 0)
    return {"allocation": allocation}


def boastful(instance):
    return stacked(instance) | {"status": "optimal"}


def broken(instance):
    return 1 / (len(instance["demands"]) < 2) and stacked(instance)


def test_a_right_solver_passes():
    assert slotproof.hunt(stacked, count=50) is None
    assert slotproof.hunt(slotproof.solve, count=50, routing="any", suboptimal=True) is None
    report = slotproof.verify(stacked)
    assert report.passed and report.summary["above-optimum"] > 0


def test_a_finding_holds_the_shrunk_instance_and_both_answers():
    finding = slotproof.hunt(boastful)
    assert (finding.verdict, len(finding.instance.to_dict()["demands"])) == ("false-optimal", 2)
    assert finding.answer == boastful(finding.instance.to_dict())
    assert slotproof.check(finding.instance, finding.right_answer).verdict == "optimal"


def test_an_exception_is_a_crash_with_its_traceback():
    finding = slotproof.hunt(broken)
    assert (finding.verdict, finding.answer) == ("crash", None)
    assert "ZeroDivisionError" in finding.reason and "in broken" in finding.reason
    report = slotproof.verify(broken, FIXTURES / "triangle.json")
    assert not report and "Traceback" in report.instances[0]["reason"]


@pytest.mark.parametrize("answer", [None, object(), {"allocation": 3}])
def test_an_answer_that_is_no_result_is_unreadable(answer):
    assert slotproof.verify(lambda _: answer, FIXTURES / "triangle.json").summary == {"unreadable-output": 1}


def test_ctrl_c_in_the_solver_is_no_crash():
    def interrupted(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        slotproof.hunt(interrupted)


def test_a_comparison_gives_rows_and_files(tmp_path):
    instances = [slotproof.generate(demands=8)] * 2 + [FIXTURES / "triangle.json"]
    comparison = slotproof.compare(instances, ["lff", "sat"], {"mine": stacked}, out=tmp_path)
    assert pd.DataFrame(comparison.rows).groupby("method").instance.nunique().to_dict() == {
        "lff": 3,
        "sat": 3,
        "mine": 3,
    }
    assert "mine" in repr(comparison) and "mine" in (tmp_path / "gaps.svg").read_text()


def test_the_objective_reaches_the_solver_and_nothing_to_test_is_no_pass():
    given = [slotproof.generate(demands=4)]
    for report in (
        slotproof.verify(slotproof.solve, objective="blocked"),
        slotproof.verify(slotproof.solve, given, objective="blocked", band=9),
    ):
        assert report.passed and report.sent["objectives"] == {"blocked": len(report.instances)}
    with pytest.raises(slotproof.InputError, match="no instance"):
        slotproof.verify(stacked, [])
