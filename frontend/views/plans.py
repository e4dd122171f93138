"""A job's task plan, for an engineer to inspect or to hand to another planner."""

from collections.abc import Callable

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from frontend.access import ENGINEERS, for_roles
from frontend.drawing.causal_graph import CausalGraph
from frontend.state.plan import PlanReport, planned_jobs
from planning.solvers import ppddl
from planning.solvers.rmdp import Problem

EXPORTS: dict[str, tuple[str, Callable[[Problem], str]]] = {
    "rmdp.json": ("application/json", lambda problem: problem.model_dump_json()),
    "domain.pddl": ("text/plain", lambda problem: ppddl.write(problem).domain),
    "problem.pddl": ("text/plain", lambda problem: ppddl.write(problem).problem),
}


@for_roles(ENGINEERS)
@require_safe
def plan_page(request: HttpRequest, pk: int) -> HttpResponse:
    report = _report(pk)
    context = {"job": report.job, "report": report, "graph": CausalGraph(report.inspection)}
    return render(request, "frontend/plans/plan.html", context)


@for_roles(ENGINEERS)
@require_safe
def download(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    if name not in EXPORTS:
        raise Http404
    content_type, write = EXPORTS[name]
    response = HttpResponse(write(_report(pk).problem), content_type)
    response["Content-Disposition"] = f'attachment; filename="job-{pk}-{name}"'
    return response


def _report(pk: int) -> PlanReport:
    return PlanReport(get_object_or_404(planned_jobs(), pk=pk))
