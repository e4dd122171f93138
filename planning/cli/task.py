"""Plan a ground RMDP with HOCA."""

from argparse import ArgumentParser, Namespace

from planning.cli.answer import Answer, numbered
from planning.solvers import hoca, rmdp
from planning.solvers.outcome import Progress

MAX_ACTIONS_SHOWN = 1000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="a ground RMDP, as .json")


def plan(options: Namespace, progress: Progress | None) -> Answer:
    problem = rmdp.load(options.file)
    result = hoca.solve(problem, options.time_limit, progress=progress)
    answer = Answer(result.status, result.seconds, result.reason)
    if policy := result.policy:
        names = ("expected_cost", "goal_probability", "optimal")
        answer.fields = {name: getattr(result, name) for name in names}
        answer.lines = lambda: [
            f"Expected cost: {result.expected_cost:.2f}" + " (optimal)" * result.optimal,
            f"Goal probability: {result.goal_probability:.6g}",
            "The likeliest actions:",
            *numbered(_likeliest_actions(problem, policy)),
        ]
    return answer


def _likeliest_actions(problem: rmdp.Problem, policy: hoca.Policy) -> list[str]:
    """Follow each action's likeliest outcome that leads somewhere new."""
    actions = {action.name: action for action in problem.actions}
    state, seen = problem.init, [problem.init]
    names: list[str] = []
    try:
        while len(names) < MAX_ACTIONS_SHOWN and (name := policy.action(state)):
            names.append(name)
            outcomes = sorted(actions[name].outcomes, key=lambda outcome: -outcome.p)
            fresh = [state | o.set for o in outcomes if o.p and state | o.set not in seen]
            if not fresh:
                break
            seen.append(state := fresh[0])
    except hoca.DeadEnd:
        names.append("(a dead end)")
    return names
