"""Redraws Figure 11 of Wang et al.: `python -m tests.benchmarks.bench_task_learning [FILE]`.

The order has two parts on a small map, so that flat Q-learning can converge at all.
"""

import math
import sys
import time
from itertools import pairwise
from pathlib import Path

import numpy as np

from planning.solvers.hoca.analysis import Analysis
from planning.solvers.hoca.published import OptionHierarchy
from planning.solvers.outcome import Budget
from tests.shared import CHECKOUT
from tests.solvers.rmdp_cells import cell_order
from tests.solvers.rmdp_oracle import least_certain_cost

EPISODES, SEEDS, POINTS = 10_000, 3, 45
CURVES = {
    "Flat Q-learning": (0, "#0072b2"),
    "HOCA, one layer": (1, "#d55e00"),
    "HOCA, two layers": (2, "#009e73"),
}
LEFT, RIGHT, TOP, BOTTOM = 70, 690, 45, 350


def episode_costs(problem, abstractions, seed):
    budget = Budget(math.inf)
    hierarchy = OptionHierarchy(Analysis(problem, problem.init, budget), abstractions, seed, budget)
    return [hierarchy.episode() for _ in range(EPISODES)]


def curve(problem, abstractions):
    """The mean cost of the finished episodes, in windows of equal width on a logarithmic axis."""
    costs = np.ma.masked_invalid([episode_costs(problem, abstractions, s) for s in range(SEEDS)])
    edges = np.unique(np.geomspace(1, EPISODES + 1, POINTS).astype(int)) - 1
    means = [(last, costs[:, first:last].mean()) for first, last in pairwise(edges)]
    return [(episode, cost) for episode, cost in means if cost is not np.ma.masked]


def text(x, y, words, anchor="middle", more=""):
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{more}>{words}</text>'


def line(points, colour, more=""):
    spelled = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{spelled}" fill="none" stroke="{colour}"{more}/>'


def draw(curves, optimum):
    low, high = 0.8 * optimum, 1.2 * max(cost for points in curves.values() for _, cost in points)

    def x(episode):
        return LEFT + (RIGHT - LEFT) * math.log(episode, EPISODES)

    def y(cost):
        return BOTTOM - (BOTTOM - TOP) * math.log(cost / low, high / low)

    shapes = []
    for cost in (m * 10**e for e in range(7) for m in (1, 2, 5) if low <= m * 10**e <= high):
        shapes.append(line([(LEFT, y(cost)), (RIGHT, y(cost))], "#ddd"))
        shapes.append(text(LEFT - 8, y(cost) + 4, f"{cost:,}", "end"))
    for episode in (10**e for e in range(round(math.log10(EPISODES)) + 1)):
        shapes.append(line([(x(episode), TOP), (x(episode), BOTTOM)], "#ddd"))
        shapes.append(text(x(episode), BOTTOM + 18, f"{episode:,}"))
    series = [
        (name, CURVES[name][1], ' stroke-width="2"', points) for name, points in curves.items()
    ]
    series.append(("Optimum", "#000", ' stroke-dasharray="5"', [(1, optimum), (EPISODES, optimum)]))
    for row, (name, colour, style, points) in enumerate(series, 1):
        shapes.append(line([(x(episode), y(cost)) for episode, cost in points], colour, style))
        shapes.append(line([(545, TOP + 20 * row), (570, TOP + 20 * row)], colour, style))
        shapes.append(text(577, TOP + 20 * row + 4, name, "start"))
    return frame(shapes)


def frame(shapes):
    title = f"Learning an order of two parts (mean of {SEEDS} runs)"
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 400" role="img"'
        ' font-family="sans-serif" font-size="13">',
        f"<title>{title}</title>",
        '<rect width="720" height="400" fill="#fff"/>',
        text((LEFT + RIGHT) / 2, 25, title, more=' font-size="15"'),
        text((LEFT + RIGHT) / 2, BOTTOM + 40, "Episodes, after the options have been learned"),
        text(-(TOP + BOTTOM) / 2, 18, "Cost of an episode", more=' transform="rotate(-90)"'),
    ]
    return "\n".join([*parts, *shapes, "</svg>\n"])


def main(path=CHECKOUT / "docs" / "images" / "learning-curves.svg"):
    problem = cell_order("plain", seed=1)
    optimum, curves, seconds = least_certain_cost(problem), {}, []
    for name, (abstractions, _) in CURVES.items():
        started = time.process_time()
        curves[name] = points = curve(problem, abstractions)
        seconds.append(time.process_time() - started)
        final = points[-1][1]
        settled = next(episode for episode, cost in points if cost <= 1.05 * final)
        print(
            f"{name}: ends {final / optimum - 1:+.1%} from the optimum, within 5% of that after"
            f" {settled} episodes; {seconds[-1]:.1f} s, {seconds[-1] / seconds[0]:.1f}x flat"
        )
    Path(path).write_text(draw(curves, optimum))


if __name__ == "__main__":
    main(*sys.argv[1:])
