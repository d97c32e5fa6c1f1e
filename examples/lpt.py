"""Longest processing time first, as a program for `robsched audit --command`.

It reads an instance with identical machines on standard input, looks only at
the nominal times, and prints the machine of each job.
"""

import json
import sys


def lpt(times: list[float], machines: int) -> list[int]:
    """Give each job, the longest first, to the machine with the least work."""
    loads = [0.0] * machines
    assignment = [0] * len(times)
    for job in sorted(range(len(times)), key=lambda job: -times[job]):
        assignment[job] = loads.index(min(loads))
        loads[assignment[job]] += times[job]
    return assignment


def main() -> None:
    instance = json.load(sys.stdin)
    machines = instance["machines"]  # a count, or a list
    count = machines if isinstance(machines, int) else len(machines)
    times = [job["nominal"] for job in instance["jobs"]]
    print(json.dumps({"assignment": lpt(times, count)}))


if __name__ == "__main__":
    main()
