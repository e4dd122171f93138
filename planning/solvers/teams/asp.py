"""The one place that starts clingo. It is imported on demand, and runs on one thread."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from planning.solvers.outcome import Budget

if TYPE_CHECKING:
    import clingo


def load(encodings: Sequence[Path], facts: Sequence[str], *options: str) -> "clingo.Control":
    """With the base program grounded. Facts hold only numbers, never a user's text."""
    import clingo

    control = clingo.Control(["--warn=none", *options])
    for encoding in encodings:
        control.load(str(encoding))
    control.add("".join(facts))
    control.ground()
    return control


def fact(name: str, *numbers: int) -> str:
    return f"{name}({','.join(map(str, numbers))})."


def search(
    control: "clingo.Control",
    on_model: Callable[["clingo.Model"], bool | None],
    budget: Budget,
    conflicts: int,
    assumptions: Sequence[int] = (),
) -> bool:
    """True if the search was exhausted: there is no answer set, or none better than the last."""
    control.configuration.solve.solve_limit = str(conflicts)  # type: ignore[union-attr]
    with control.solve(assumptions, on_model=on_model, async_=True) as handle:
        if not handle.wait(budget.remaining_s):
            handle.cancel()
        return bool(handle.get().exhausted)


def atoms(model: "clingo.Model") -> list[tuple[str, list[int]]]:
    shown = model.symbols(shown=True)
    return [(symbol.name, [a.number for a in symbol.arguments]) for symbol in shown]
