"""Runs each solver on one instance, and re-evaluates what it returns."""

import hashlib
import importlib.metadata
import json
import math
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from . import process
from .instance import Instance
from .log import Run

HERE = Path(__file__).resolve().parent
PEERS = ("highs", "cpsat")
# "certified" is robsched with --certificate, followed by the check.
SOLVERS = ("robsched", *PEERS, "certified", "compact")

# Seconds past the limit after which a solver is killed.
GRACE = 10
# Seconds allowed for work that is not charged: exporting, building a model, checking.
PREPARATION = 300
# The relative error allowed to a floating-point answer: ten times the feasibility tolerance of HiGHS.
TOLERANCE = Fraction(1, 100_000)


class SolverError(Exception):
    """A solver crashed or contradicted itself."""


def digest(*paths: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]


@dataclass(frozen=True)
class Tools:
    robsched: Path
    highs_version: str
    highs_library: Path

    @staticmethod
    def prepare(folder: Path, robsched: Path | None) -> "Tools":
        """Builds robsched from this checkout unless a program is given, and has it set up HiGHS."""
        if robsched is None:
            robsched = folder / "robsched"
            command = ["go", "build", "-buildvcs=false", "-o", str(robsched), "./cmd/robsched"]
            subprocess.run(command, cwd=HERE.parents[1], check=True)
        robsched = robsched.resolve()
        setup = subprocess.run([robsched, "setup"], check=True, stdout=subprocess.PIPE, text=True).stdout
        found = re.search(r"HiGHS (\S+) at (.+)", setup)
        if not found:
            raise ValueError(f"cannot tell where HiGHS is from {setup!r}")
        return Tools(robsched, found[1], Path(found[2]))

    def build(self, solver: str) -> str:
        """Identifies the solver's code, so that a resumed benchmark runs again what has changed."""
        if solver == "highs":
            return self.highs_version
        if solver == "cpsat":
            return importlib.metadata.version("ortools") + " " + digest(HERE / "cpsat.py", HERE / "greedy.py")
        return digest(self.robsched)


@dataclass(frozen=True)
class Trial:
    """One solver on one instance, in an empty working folder. It fills in `run`."""

    tools: Tools
    path: Path
    instance: Instance
    folder: Path
    run: Run

    def perform(self) -> None:
        try:
            {"highs": self._highs, "cpsat": self._cpsat}.get(self.run.solver, self._robsched)()
        except SolverError as error:
            self.run.error = str(error)

    def _call(self, *command: object, timeout: float = PREPARATION) -> process.Finished:
        finished = process.run(command, self.folder, self.run.threads, timeout)
        if finished.code != 0:
            raise SolverError(f"{Path(str(command[0])).name} {command[1]}: {finished.complaint()}")
        return finished

    def _accept(self, assignment: list[int]) -> Fraction:
        try:
            makespan = self.instance.makespan(assignment)
        except ValueError as error:
            raise SolverError(f"invalid schedule: {error}") from error
        self.run.assignment, self.run.makespan = assignment, str(makespan)
        return makespan

    def _robsched(self) -> None:
        run, robsched = self.run, self.tools.robsched
        proof = ["--certificate", "proof.json"] if run.solver == "certified" else []
        flags = ["--algorithm", "compact"] if run.solver == "compact" else proof
        flags = [*flags, "--time-limit", f"{run.limit:f}s", "--threads", str(run.threads), "--json", "--quiet"]
        finished = self._call(robsched, "solve", self.path, *flags, timeout=run.limit + GRACE)
        run.seconds, run.peak_bytes = finished.seconds, finished.peak_bytes
        result = json.loads(finished.output)
        makespan = self._accept(result["assignment"])
        run.bound, run.optimal = result["lower_bound_exact"], result["status"] == "optimal"
        if makespan != Fraction(result["makespan_exact"]):
            raise SolverError(f"it claims the makespan {result['makespan_exact']} for a schedule of {makespan}")
        if run.optimal != (Fraction(run.bound) == makespan):
            raise SolverError(f"its status is {result['status']} with bound {run.bound} and makespan {makespan}")
        if proof:
            (self.folder / "result.json").write_text(finished.output)
            run.check_seconds = self._call(robsched, "verify", self.path, "result.json", *proof).seconds
            run.certificate_bytes = (self.folder / "proof.json").stat().st_size

    def _highs(self) -> None:
        run, libraries = self.run, self.tools.highs_library.parent
        self._call(self.tools.robsched, "export", self.path, "-o", "model.mps")
        options = {
            "mip_rel_gap": 0,
            "time_limit": run.limit,
            "threads": run.threads,
            "parallel": "on" if run.threads > 1 else "off",
        }
        (self.folder / "options").write_text("".join(f"{name} = {value}\n" for name, value in options.items()))
        program = shutil.which("highs", path=libraries.parent / "bin") or "highs"
        command = [program, "--options_file", "options", "--solution_file", "solution", "model.mps"]
        # The program in the pip package does not know where its library is.
        env = dict.fromkeys(("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"), str(libraries))
        finished = process.run(command, self.folder, run.threads, run.limit + GRACE, env)
        run.seconds, run.peak_bytes, run.floating = finished.seconds, finished.peak_bytes, True
        if finished.timed_out or "Parser reached timeout" in finished.output:
            return
        if finished.code not in (0, 1) or not (self.folder / "solution").exists():  # 1 is a warning, as at the limit
            raise SolverError(finished.complaint())
        self._read_highs(finished.output, (self.folder / "solution").read_text())

    def _read_highs(self, output: str, solution: str) -> None:
        with (self.folder / "model.mps").open() as model:
            scale = Fraction(next(line for line in model if "makespan = objective" in line).split()[-1])
        if (found := re.search(r"^ +Dual bound +(\S+)", output, re.MULTILINE)) and math.isfinite(float(found[1])):
            self.run.bound = str(max(Fraction(found[1]) * scale, 0))
        status = solution.splitlines()[1]
        if status not in ("Optimal", "Time limit reached"):
            raise SolverError(f"its status is {status}")
        if "\nFeasible\n" not in solution:
            return
        assignment = [-1] * self.instance.jobs
        for job, machine, value in re.findall(r"^x_(\d+)_(\d+) (\S+)", solution, re.MULTILINE):
            if float(value) > 0.5:
                assignment[int(job)] = int(machine)
        makespan = self._accept(assignment)
        if status == "Optimal":
            # With a whole objective, the bound shown may lie up to one step below it.
            objective = Fraction(solution.partition("\nObjective ")[2].split()[0]) * scale
            if abs(makespan - objective) > makespan * TOLERANCE:
                raise SolverError(f"it claims the optimum {float(objective)} for a schedule of {makespan}")
            self.run.optimal, self.run.bound = True, str(makespan)

    def _cpsat(self) -> None:
        run = self.run
        command = [sys.executable, "-m", "harness.cpsat", self.path, run.limit, run.threads]
        timeout = run.limit + GRACE + PREPARATION
        finished = process.run(command, self.folder, run.threads, timeout, {"PYTHONPATH": str(HERE.parent)})
        run.seconds, run.peak_bytes = finished.seconds, finished.peak_bytes
        if finished.timed_out:
            return
        if finished.code != 0:
            raise SolverError(finished.complaint())
        result = json.loads(finished.output)
        run.seconds, run.bound = result["seconds"], result["bound"]
        run.optimal = self._accept(result["assignment"]) == Fraction(run.bound)
