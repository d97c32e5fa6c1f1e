import json

import backtest


def test_longest_first():
    assignment = backtest.longest_first([2, 3, 2, 3, 2], 2)
    assert assignment == [0, 0, 1, 1, 0]
    assert backtest.end_of([2, 3, 2, 3, 2], assignment) == 7


def test_no_case_is_both_planned_from_and_judged_on(tmp_path):
    cases = tmp_path / "cases.csv"
    cases.write_text("procedure,minutes\n" + "".join(f"p{i % 3},{i}\n" for i in range(30)))
    for trial in backtest.case_trials(cases, "all", (20, 2), 3, 0, tmp_path):
        seen = {float(line.split(",")[1]) for line in trial.history[0].read_text().splitlines()[1:]}
        assert len(seen) == 15
        assert seen.isdisjoint(duration for day in trial.days for duration in day)


def test_runs_are_judged_on_the_next_four(tmp_path):
    for run in range(15):
        (tmp_path / f"{run:02}.json").write_text(json.dumps({"a": run}))
    trials = [(trial.means, trial.days) for trial in backtest.run_trials(tmp_path, "all")]
    assert trials == [([4.5], [[10], [11], [12], [13]]), ([5.5], [[11], [12], [13], [14]])]
