import time
from fractions import Fraction

import numpy as np
import pytest

import robsched


def lpt(instance):
    loads, assignment = [0] * instance.machines, np.zeros(len(instance.nominal), dtype=int)
    for job, nominal in sorted(enumerate(instance.nominal), key=lambda pair: -pair[1]):
        assignment[job] = loads.index(min(loads))
        loads[assignment[job]] += nominal
    return assignment


# Graham's instance, on which the ratio 4/3 - 1/(3m) of longest-first is reached.
TIGHT = {"gamma": 0, "machines": 3, "jobs": [{"nominal": p} for p in (5, 5, 4, 4, 3, 3, 3)]}


def test_a_false_ratio_is_refuted(tmp_path):
    report = robsched.audit(lpt, ratio=1.3, witness=tmp_path / "w.json")
    found = report.violation
    assert (bool(report), report.verdict) == (False, "violation")
    assert found.ratio == found.makespan / found.optimum > Fraction(13, 10)
    assert robsched.verify(found.instance, {"assignment": lpt(found.instance), "makespan": found.makespan})
    files = (tmp_path / "w.json", tmp_path / "w.result.json")
    assert robsched.verify(*files, certificate=tmp_path / "w.certificate.json").message == f"optimal: {found.optimum}"


@pytest.mark.parametrize("ratio", [Fraction(11, 9), "11/9", 4 / 3 - 1 / 9])
def test_a_tight_ratio_holds(ratio):
    report = robsched.audit(lpt, [TIGHT], ratio=ratio)
    assert (bool(report), report.verdict, report.worst.ratio) == (True, "no-violation-found", Fraction(11, 9))


def test_the_function_runs_here_and_may_print(capsys):
    seen = []
    report = robsched.audit(lambda instance: print("hello") or seen.append(instance) or lpt(instance), count=7)
    assert (report.verdict, report.measured, report.proven, len(seen)) == ("no-claim", 7, 7, 7)
    assert capsys.readouterr().out == "hello\n" * 7


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda instance: 1 / 0, "ZeroDivisionError"),
        (lambda instance: None, "expected a list, not None"),
        (lambda instance: [99] * len(instance.nominal), "the schedule is invalid"),
    ],
)
def test_failures(function, message):
    report = robsched.audit(function, TIGHT, ratio=2)
    assert (bool(report), report.verdict, report.failure.instance.nominal[0]) == (False, "failure", 5)
    assert message in report.failure.error


def test_a_slow_function_fails():
    report = robsched.audit(lambda instance: time.sleep(1) or lpt(instance), TIGHT, time_limit=0.01)
    assert "time limit" in report.failure.error


def test_a_builtin_algorithm():
    assert robsched.audit("lst", count=5, kind="unrelated").verdict == "no-violation-found"


def test_bad_input():
    with pytest.raises(robsched.InputError, match="at least 1"):
        robsched.audit(lpt, ratio=0.5)
    with pytest.raises(robsched.InputError, match="no instances"):
        robsched.audit(lpt, [])
