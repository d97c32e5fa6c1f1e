import json
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from harness import check, log, process, summary
from harness.__main__ import main
from harness.log import Run
from harness.solvers import Tools

JOBS = [{"nominal": 1, "deviation": 10}] * 2 + [{"nominal": 6}] * 2
RUN = Run("set", "a", "digest", "robsched", "build", 20, 2, seconds=1, makespan="10", bound="10", optimal=True)


@pytest.fixture(scope="module")
def robsched(tmp_path_factory):
    return str(Tools.prepare(tmp_path_factory.mktemp("build"), None).robsched)


@pytest.fixture
def instances(tmp_path):
    folder = tmp_path / "set"
    folder.mkdir()
    (folder / "a.json").write_text(json.dumps({"gamma": 1, "machines": [{"speed": 7}] * 2, "jobs": JOBS}))
    (folder / "b.txt").write_text("p p_cmax 5 2\n3 3 2 2 2 0\n")
    (folder / "values.tsv").write_text("file\tlower\tupper\na.json\t12/7\t12/7\nb.txt\t0\t6.5\n")
    return folder


def test_runs_resumes_and_summarises(robsched, instances, tmp_path, capsys):
    out = tmp_path / "out"
    command = [str(instances), "--out", str(out), "--robsched", robsched]
    assert main(command) == 0
    runs = log.read([out / "runs.jsonl"])
    assert [(run.makespan, run.proven) for run in runs] == [("12/7", True)] * 3 + [("6", True)] * 3
    assert (out / "solved.png").read_bytes().startswith(b"\x89PNG")
    assert "<svg" in (out / "solved.svg").read_text()

    # After a torn last line, only that run is repeated.
    (out / "runs.jsonl").write_text((out / "runs.jsonl").read_text()[:-20])
    assert main(command) == 0
    again = log.read([out / "runs.jsonl"])
    assert (again[:5], len(again)) == (runs[:5], 6)
    assert main(["--summarise", str(out), "--out", str(tmp_path / "copy")]) == 0
    assert (tmp_path / "copy/summary.md").read_text() == (out / "summary.md").read_text()

    assert main([*command, "--certificate"]) == 0
    assert "Certified optimal and checked: 2 of 2" in capsys.readouterr().out

    (instances / "values.tsv").write_text("file\tlower\tupper\nb.txt\t7\t7\n")
    assert main(command) == 1
    assert "values.tsv has the bound 7, but highs has the makespan 6" in capsys.readouterr().out


def test_a_false_makespan_fails(robsched, instances, tmp_path, capsys):
    liar = tmp_path / "liar"
    claim = {"assignment": [0] * 4, "makespan_exact": "12/7", "lower_bound_exact": "12/7", "status": "optimal"}
    liar.write_text(f"#!/bin/sh\n[ $1 = setup ] && exec '{robsched}' setup\necho '{json.dumps(claim)}'\n")
    liar.chmod(0o755)
    assert main([str(instances), "--out", str(tmp_path), "--robsched", str(liar), "--solvers", "robsched"]) == 1
    output = capsys.readouterr().out
    assert "claims the makespan 12/7 for a schedule of 24/7" in output
    assert "4 entries for 5 jobs" in output


def test_only_floating_bounds_get_a_tolerance():
    other = replace(RUN, solver="highs", makespan="11", bound="10.000001", optimal=False)
    assert len(check.disagreements([RUN, other])) == 1
    assert not check.disagreements([RUN, replace(other, floating=True)])
    assert len(check.disagreements([RUN, replace(other, floating=True, bound="10.01")])) == 1
    assert len(check.disagreements([replace(RUN, upper="9")])) == 1


def test_figures():
    text = summary.render(
        [
            replace(RUN, seconds=0.3),
            replace(RUN, file="b", seconds=0.8),
            replace(RUN, solver="cpsat", seconds=14.3),
            replace(RUN, solver="cpsat", file="b", seconds=3.5),
            replace(RUN, solver="highs", seconds=21),  # proven too late
            replace(RUN, solver="highs", file="b", makespan="12", bound="9", optimal=False),
        ]
    )
    rows = {cells[0]: cells[1:8] for line in text.splitlines() if (cells := [c.strip() for c in line.split("|")[1:]])}
    assert rows["robsched"] == ["2/2", "2", "0.500 s", "0.550 s", "0.000%", "0.000%", "0.000%"]
    assert rows["cpsat"][:3] == ["2/2", "1", "7.100 s"]
    assert rows["highs"] == ["0/2", "0", "20.000 s", "20.000 s", "12.500%", "25.000%", "20.000%"]
    assert "better peer (cpsat), on 2 instances: 14.2x" in text


def test_a_hanging_child_is_killed(tmp_path):
    assert process.run([sys.executable, "-c", "import time; time.sleep(600)"], tmp_path, 1, 0.2).timed_out


def test_the_stored_sample_still_reads():
    runs = log.read([Path(__file__).with_name("runs-v1.jsonl")])
    assert {run.solver for run in runs if run.proven} == {"robsched", "highs", "cpsat", "certified"}
