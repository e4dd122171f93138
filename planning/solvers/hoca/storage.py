"""The stored form of a policy, which `docs/task-planning.md` specifies.

It speaks only of the problem's own names, so it outlives any change to how states are packed.
A change to it needs a new version, and a frozen fixture beside those of the earlier ones.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self

from pydantic import BaseModel, model_validator

from planning.solvers import documents
from planning.solvers.documents import Misplaced
from planning.solvers.hoca.abstraction.hierarchy import Table
from planning.solvers.hoca.mdp.model import Option, Variable
from planning.solvers.rmdp import Problem


class StoredTable(BaseModel):
    """A row has a number for each column: a value's place in its list from 1, or 0 for the rest."""

    columns: list[tuple[str, list[str]]] = []
    rows: dict[str, list[str]] = {}  # by action

    @classmethod
    def of(cls, table: Table, variables: Sequence[Variable]) -> Self:
        places = [{code: str(n) for n, code in enumerate(_codes(v, v.asked))} for v in variables]
        rows: dict[str, list[str]] = {}
        for state in sorted(table):
            row = (place[state & v.mask] for v, place in zip(variables, places, strict=True))
            rows.setdefault(table[state].name, []).append(" ".join(row))
        return cls(columns=[(variable.name, variable.asked) for variable in variables], rows=rows)

    def unpack(self, variables: Sequence[Variable], options: Sequence[Option]) -> Table:
        """Empty if the planner has come to abstract the problem in another way since.

        Half a table could lead a run in circles, whereas with none the policy plans again.
        """
        named = {option.name: option for option in options}
        current = {variable.name: variable for variable in variables}
        distinctions = {variable.name: set(variable.asked) for variable in variables}
        stored = {name: set(values) for name, values in self.columns}
        if stored != distinctions or not self.rows.keys() <= named.keys():
            return {}
        codes = [_codes(current[name], values) for name, values in self.columns]
        return {
            sum(code[int(n)] for code, n in zip(codes, row.split(), strict=True)): named[action]
            for action, rows in self.rows.items()
            for row in rows
        }

    @model_validator(mode="after")
    def _rows_fit_the_columns(self) -> Self:
        allowed = [{str(n) for n in range(len(values) + 1)} for _, values in self.columns]
        for action, rows in self.rows.items():
            for numbers in map(str.split, rows):
                if len(numbers) != len(allowed) or not all(map(set.__contains__, allowed, numbers)):
                    raise Misplaced("has a row that does not fit the columns", "rows", action)
        return self


class StoredPolicy(BaseModel):
    version: Literal[1] = 1
    problem: str
    start: dict[str, str]
    options: StoredTable
    actions: StoredTable


def read(problem: Problem, data: Mapping[str, Any]) -> StoredPolicy:
    """Raises `ValueError` if the data is damaged or belongs to another problem."""
    stored = documents.validate(StoredPolicy, data, "the stored policy")
    if stored.problem != fingerprint(problem):
        raise ValueError("the stored policy was made for another problem")
    names = {action.name for action in problem.actions}
    if unknown := {*stored.options.rows, *stored.actions.rows} - names:
        raise ValueError(f"the stored policy takes an unknown action, {min(unknown)}")
    return stored


def fingerprint(problem: Problem) -> str:
    """Names each field that it covers, so that a field added to `Problem` changes nothing."""
    actions = [
        {
            "name": action.name,
            "pre": action.pre,
            "cost": float(action.cost),
            "outcomes": [{"p": float(o.p), "set": o.set} for o in action.outcomes],
        }
        for action in problem.actions
    ]
    fields = {"version": 1, "variables": problem.variables, "actions": actions}
    text = json.dumps(fields | {"goal": problem.goal}, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _codes(variable: Variable, values: Sequence[str]) -> list[int]:
    return [0, *(variable.codes[value] for value in values)]
