"""Finds and solves assembly plans. A design's orders and its instructions share one."""

from orders.models import Design
from planning.benches import benches_for, settings_for
from planning.builds import Build
from planning.models import CellRevision, DesignPlan, TaskPlan
from planning.solvers import assembly
from planning.solvers.assembly import mechanism
from planning.solvers.documents import InputError
from planning.solvers.outcome import Status
from planning.task_plans import TIME_LIMIT_S


def find(cell: CellRevision, design: Design) -> DesignPlan:
    """The stored plan, or a new and pending one."""
    return DesignPlan.objects.get_or_create(cell_revision=cell, design=design)[0]


def solve(plan: DesignPlan) -> None:
    """Only for workers: it may take a minute, and may load SciPy."""
    try:
        result, build = _plan(plan.cell_revision, plan.design)
    except InputError as error:
        plan.status, plan.reason = TaskPlan.Status.INFEASIBLE, str(error)
    else:
        plan.status, plan.reason = result.status.value, result.reason
        if result.status is Status.SOLVED:
            plan.build_data = build.model_dump(mode="json")
    plan.save()


def _plan(cell: CellRevision, design: Design) -> tuple[assembly.Result, Build]:
    building = cell.domain.build
    benches = benches_for(design, building, cell.layout)
    assert building, "a bench was found"
    settings = settings_for(benches, building)
    if design.is_mechanism:
        made_of = mechanism.from_data(design.document)
        result = mechanism.solve(made_of, TIME_LIMIT_S, settings=settings)
        return result, Build(
            benches=tuple(benches), settings=settings, steps=result.steps, mechanism=made_of
        )
    model = assembly.from_data(design.document)
    result = assembly.solve(model, TIME_LIMIT_S, settings=settings)
    return result, Build(
        benches=tuple(benches),
        settings=settings,
        steps=(*result.steps, *_finishing(model, result, building.finish_s)),
        warnings=result.warnings,
        bricks=design.document["bricks"],
        manual=model.manual,
    )


def _finishing(
    model: assembly.Model, result: assembly.Result, each_s: float
) -> list[assembly.Step]:
    """A person adds the manual remainder once every robot is done."""
    if not model.manual:
        return []
    last = {step.robot: index for index, step in enumerate(result.steps)}
    seconds = each_s * sum(part.count for part in model.manual)
    return [assembly.Step("finish", assembly.OPERATOR, (), tuple(sorted(last.values())), seconds)]
