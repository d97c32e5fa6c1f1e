import dataclasses
from fractions import Fraction

import numpy as np
import pytest

import robsched

JOBS = dict(nominal=[1, 1, 6, 6], deviation=[10, 10, 0, 0], gamma=1)


def test_fewest_proves_its_count():
    packing = robsched.fewest(**JOBS, deadline=11.5, certificate=True)
    assert (packing.machines_needed, packing.proven, packing.deadline) == (4, True, Fraction(23, 2))
    verdict = robsched.verify(packing)
    assert verdict.optimal
    assert "3 cannot meet it" in verdict.message
    assert "deadline 11.5" in packing.svg()
    assert not robsched.verify(dataclasses.replace(packing, deadline=Fraction(12)))


def test_fewest_raises_the_commands_refusals():
    with pytest.raises(robsched.InputError, match='job "j1" cannot meet the deadline 10'):
        robsched.fewest(**JOBS, deadline=10)
    with pytest.raises(robsched.InputError, match="the best makespan is 12"):
        robsched.fewest(**JOBS, deadline=11, machines=["A", "B"])


def test_ready_times_and_allowed_machines():
    allowed = [np.array([1]), None, ["A"], None]
    result = robsched.solve(**JOBS, machines=["A", "B"], ready=[0, 2.5], allowed=allowed, certificate=True, deadline=20)
    assert (result.makespan, result.assignment) == (Fraction(29, 2), [1, 1, 0, 0])
    assert result.data["deadline_met"]
    assert robsched.verify(result).optimal
    with pytest.raises(robsched.InputError, match="ready has 1 entries, but machines is 2"):
        robsched.solve(**JOBS, machines=2, ready=[1])
    with pytest.raises(robsched.InputError, match="allowed has -1"):
        robsched.solve(**JOBS, machines=2, allowed=[[-1], None, None, None])
