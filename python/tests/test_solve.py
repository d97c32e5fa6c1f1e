import dataclasses
import itertools
import json
import pickle
import random
import xml.etree.ElementTree as ET
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import robsched

SMALL = dict(nominal=[1, 1, 6, 6], deviation=[10, 10, 0, 0], machines=2, gamma=1)
JOBS = [{"nominal": p, "deviation": d} for p, d in zip(SMALL["nominal"], SMALL["deviation"], strict=True)]
INSTANCE = {"gamma": 1, "machines": 2, "jobs": JOBS}


def job_names(result):
    return sorted(name for machine in result.data["machines"] for name in machine["jobs"])


def test_the_documented_example():
    result = robsched.solve(**SMALL, algorithm="auto")
    assert f"{result.makespan} {result.status} {result.guarantee}" == "12 optimal 1"
    assert isinstance(result.makespan, Fraction)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("algorithm", ["compact", "lst", "reduction", "ptas", "eptas-outline", "eptas"])
def test_algorithms_on_highs_need_no_setup(algorithm, monkeypatch, tmp_path):
    monkeypatch.delenv("ROBSCHED_HIGHS", raising=False)
    for name in ("HOME", "XDG_CACHE_HOME", "PATH"):
        monkeypatch.setenv(name, str(tmp_path))
    result = robsched.solve(INSTANCE, algorithm=algorithm)
    assert result.algorithm == algorithm
    assert 12 <= result.makespan <= 12 * result.guarantee


@pytest.mark.parametrize("seed", range(10))
def test_against_brute_force(seed):
    rng = random.Random(seed)
    nominal = [[Fraction(rng.randint(1, 99), 8) for _ in range(2)] for _ in range(6)]
    deviation = [Fraction(rng.randint(0, 99), 10) for _ in range(6)]
    speeds = [1, Fraction(4, 3)]

    def cost(assignment, i):
        jobs = [j for j in range(6) if assignment[j] == i]
        return (sum(nominal[j][i] for j in jobs) + sum(sorted(deviation[j] for j in jobs)[-2:])) / Fraction(speeds[i])

    optimum = min(max(cost(a, 0), cost(a, 1)) for a in itertools.product(range(2), repeat=6))
    result = robsched.solve(nominal=np.array(nominal, dtype=float), deviation=deviation, speeds=speeds, gamma=2)
    assert result.makespan == result.lower_bound == optimum == max(cost(result.assignment, i) for i in range(2))


@pytest.mark.parametrize(
    "times",
    [
        (0.1, 0.2, 1e-5),
        [Decimal("0.1"), Fraction(1, 5), Decimal("1E-5")],
        np.array([0.1, 0.2, 1e-5], dtype=np.float32),
        pd.Series([0.1, 0.2, 1e-5], index=[7, 3, 5]),
        pd.Series([0.1, 0.2, 1e-5], dtype="float32"),
        pd.DataFrame({"only machine": [0.1, 0.2, 1e-5]}, dtype="float32"),
    ],
)
def test_decimals_stay_exact(times):
    assert robsched.solve(nominal=times, machines=np.int64(1), gamma=0).makespan == Fraction("0.30001")


def test_large_integers_stay_exact():
    assert robsched.solve(nominal=np.array([2**58 + 1, 2]), machines=1, gamma=0).makespan == 2**58 + 3


def test_none_forbids_a_machine():
    assert robsched.solve(nominal=[[5, None], [4, None], [1, 1]], gamma=0).assignment == [0, 0, 1]


def test_tables():
    table = pd.DataFrame({"Task": list("abcΓ"), "p": [1.125, 1, 6, 6], "overrun": SMALL["deviation"]})
    for form in (table, table.set_index("Task"), table.set_index("Task").rename_axis(None), table[::-1]):
        result = robsched.solve(form, machines=2, gamma=1, column={"nominal": "p"})
        assert (result.makespan, job_names(result)) == (Fraction("12.125"), list("abcΓ"))


def test_a_column_that_is_not_used_is_a_notice():
    table = pd.DataFrame({"job": ["a", "b"], "duration": [3, 4], "beds": [90, 10]})
    with pytest.warns(robsched.Notice, match='only carried: "beds"'):
        assert robsched.solve(table, machines=["left", "right"], gamma=0).makespan == 4


def test_an_empty_row_is_not_passed_over():
    with pytest.raises(robsched.InputError, match="row 1 of the table is empty"):
        robsched.solve(pd.DataFrame({"nominal": [1, None, 3]}), machines=1, gamma=0)


def test_a_file_can_be_drawn_from_another_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-x.json").write_text(json.dumps(INSTANCE))
    result = robsched.solve("-x.json", gamma=2, output=["plan.json", tmp_path / "plan.csv"])
    assert result.makespan == 17
    assert robsched.verify(tmp_path / "-x.json", "plan.json", gamma=2)
    assert (tmp_path / "plan.csv").exists()
    monkeypatch.chdir(tmp_path.parent)
    assert ET.fromstring(result._repr_svg_()).tag.endswith("svg")


def test_names_stay_text_in_the_drawing():
    result = robsched.solve(**SMALL, names=["<b>", "a&b", 3, "d"])
    assert "<b>" in "".join(ET.fromstring(result._repr_svg_()).itertext())


def test_options_reach_the_command():
    assert robsched.solve(**SMALL, algorithm="ptas", epsilon=1, as_written=True, time_limit="30s").guarantee == 2
    hard = robsched.generate("narrow", jobs=300, machines=90)
    first, second = (robsched.solve(hard, work_limit=1e6, threads=1, seed=3) for _ in range(2))
    assert (first.status, first.assignment) == ("feasible", second.assignment)
    assert robsched.solve(hard, start=first, work_limit=1).makespan <= first.makespan


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (dict(nominal=[1, -1, 6, 6]), "negative"),
        (dict(nominal=[1, float("nan"), 6, 6]), "nan"),
        (dict(nominal=[1, np.inf, 6, 6]), "inf"),
        (dict(nominal=[1, Fraction(1, 3), 6, 6]), "1/3"),
        (dict(nominal=[1, True, 6, 6]), "true"),
        (dict(nominal=np.array([1, 1, 6, 6], dtype="m8[ns]")), "timedelta64"),
        (dict(nominal=np.ma.masked_equal([1, 1, 6, 6], 6)), "masked"),
        (dict(nominal={1, 2, 3, 4}), "expected a list for nominal"),
        (dict(nominal=[1, 1, 6]), "nominal has 3 entries, but deviation has 4"),
        (dict(nominal=pd.Series([1, 2]), deviation=pd.Series([1, 2])[::-1]), "indexes"),
        (dict(nominal=None), "give either"),
        (dict(instance=INSTANCE), "give either"),
        (dict(machines=0), "^--machines is 0; at least one is needed$"),
        (dict(gamma=None), "gamma"),
        (dict(algorithm="best"), 'no algorithm "best"'),
        (dict(timelimit=1), "unknown flag: --timelimit"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(robsched.InputError, match=message):
        robsched.solve(**{**SMALL, **change})


def test_a_broken_environment_is_not_bad_input(monkeypatch, tmp_path):
    monkeypatch.setenv("ROBSCHED_HIGHS", str(tmp_path))
    with pytest.raises(robsched.Error, match="HiGHS is not available") as caught:
        robsched.solve(**SMALL, algorithm="lst")
    assert not isinstance(caught.value, ValueError)


def test_rounding_warns_at_the_callers_line():
    with pytest.warns(robsched.Notice, match="round") as caught:
        robsched.solve(nominal=[0.1 + 0.2, 1 / 3], machines=1, gamma=0)
    assert caught[0].filename == __file__


def test_verify(tmp_path):
    result = robsched.solve(**SMALL, certificate=True)
    verdict = robsched.verify(result)
    assert (verdict.valid, verdict.optimal, verdict.message) == (True, True, "optimal: 12")
    assert ("confirmed", "status") in [(f.outcome, f.claim) for f in verdict.findings]

    unproven = robsched.verify(result=np.array([0, 1, 0, 1]), **SMALL)
    assert (unproven.valid, unproven.optimal, unproven.message) == (True, False, "valid schedule with makespan 17")
    assert not robsched.verify(INSTANCE, result.data).optimal
    assert not robsched.verify(INSTANCE, [0, 1, 0, 1], certificate=result.certificate).optimal

    robsched.solve(INSTANCE, certificate=tmp_path / "proof.json")
    assert robsched.verify(INSTANCE, result.assignment, certificate=tmp_path / "proof.json").optimal


def test_verify_finds_what_is_false():
    result = robsched.solve(**SMALL, certificate=True)
    verdict = robsched.verify(INSTANCE, {**result.data, "makespan": 11})
    assert not verdict
    assert [f.claim for f in verdict.findings if f.outcome == "false"] == ["makespan"]
    assert not robsched.verify({**INSTANCE, "jobs": JOBS[::-1]}, result)
    assert not robsched.verify(result, certificate={**json.loads(result.certificate), "bound": "13"})
    assert not robsched.verify(dataclasses.replace(result, makespan=Fraction(11)))
    assert not robsched.verify(dataclasses.replace(result, assignment=[0, 1, 0, 1]))


def test_generate():
    instance = robsched.generate("planted", jobs=12, machines=3, gamma=1, seed=5)
    assert (len(instance.nominal), len(instance.deviation), instance.speeds, instance.gamma) == (12, 12, [1] * 3, 1)
    assert robsched.solve(json.loads(json.dumps(instance))).makespan == 400
    assert len(set(robsched.generate(kind="uniform", machines=20).speeds)) > 1


def test_sweep():
    sweep = robsched.sweep(INSTANCE, gamma=range(3))
    assert [(r.gamma, r.makespan, r.gamma0_plan_makespan) for r in sweep.rows] == [(0, 7, 7), (1, 12, 17), (2, 17, 17)]
    assert ET.fromstring(sweep._repr_svg_()).tag.endswith("svg")
    assert [row.gamma for row in robsched.sweep(INSTANCE, gamma=[2]).rows] == [2]
    assert robsched.verify(INSTANCE, sweep.rows[1])
