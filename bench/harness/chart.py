"""Draws how many instances each solver has proven by each time."""

import io
import math
from collections.abc import Sequence

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .log import Run
from .summary import sections

# The lines differ in pattern too, so that the chart reads without colour.
STYLES = {
    "robsched": ("robsched", "#0072b2", "-"),
    "highs": ("HiGHS", "#d55e00", "--"),
    "cpsat": ("CP-SAT", "#009e73", "-."),
    "certified": ("robsched --certificate", "#cc79a7", ":"),
    "compact": ("robsched --algorithm compact", "#555555", (0, (6, 2, 1, 2, 1, 2))),
}


def draw(runs: Sequence[Run], file_format: str) -> bytes:
    """Returns a picture with one panel for each table of the summary."""
    panels = list(sections(runs))
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    with rc_context({"svg.hashsalt": "robsched", "text.parse_math": False}):
        figure = Figure(figsize=(4.4 * columns, 3.4 * rows + 0.4), layout="constrained")
        for number, (title, solvers) in enumerate(panels, 1):
            _panel(figure.add_subplot(rows, columns, number), title, solvers)
        lines = {str(line.get_label()): line for axes in figure.axes for line in axes.lines}
        figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=columns + 1, frameon=False)
        picture = io.BytesIO()
        figure.savefig(picture, format=file_format, dpi=130, metadata={"Date": None})
    return picture.getvalue()


def _panel(axes: Axes, title: str, solvers: dict[str, list[Run]]) -> None:
    runs = [run for own in solvers.values() for run in own]
    limit, total = runs[0].limit, max(len(own) for own in solvers.values())
    first = min(limit / 100, *(run.charged / 1.5 for run in runs))
    for solver, own in solvers.items():
        times = sorted(run.seconds for run in own if run.proven)
        label, colour, pattern = STYLES[solver]
        counts = [*range(len(times) + 1), len(times)]
        axes.step([first, *times, limit], counts, where="post", label=label, color=colour, linestyle=pattern)
    axes.set(title=title, xscale="log", xlim=(first, limit), ylim=(-0.02 * total, 1.03 * total))
    axes.set(xlabel="seconds", ylabel=f"proven optimal, of {total}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.3)
