"""The mediator's exchange with the teams, kept in rows so that no worker waits for another.

Whenever a team has replied, the mediator starts again from the top. It is given the stored replies,
and stops at the first request that has none.
"""

from collections.abc import Mapping
from functools import lru_cache

from django.db.models import QuerySet

from planning.models import CellRevision, GlobalPlan, Question, TaskPlan, parse_teams
from planning.solvers import teams
from planning.solvers.outcome import Budget, Status
from planning.task_plans import digest_of

PENDING = TaskPlan.Status.PENDING
PLANS_KEPT = 1000  # one that is dropped is planned again if its situation recurs


class _Unanswered(Exception):
    """Unwinds the mediator until the teams have replied."""


def find(cell: CellRevision, situation: teams.Situation) -> GlobalPlan:
    """The stored plan, or a new and pending one."""
    data = situation.model_dump(mode="json")
    new = {"cell_revision": cell, "situation_data": data}
    return GlobalPlan.objects.get_or_create(digest=digest_of([cell.pk, data]), defaults=new)[0]


def solve_here(cell: CellRevision, situation: teams.Situation) -> teams.GlobalPlan:
    """For a worker that needs the plan itself, and so answers for all the teams."""
    data = situation.model_dump(mode="json")
    digest = digest_of([cell.pk, data])
    if known := GlobalPlan.objects.filter(digest=digest, status=TaskPlan.Status.SOLVED).first():
        return known.result
    result = teams.solve(cell.teams, situation)
    fields = {"cell_revision": cell, "situation_data": data} | _fields(result)
    GlobalPlan.objects.update_or_create(digest=digest, defaults=fields)
    return result


def mediate(plan_id: int) -> list[int]:
    """Go as far as the replies allow, and return the questions that this has newly put."""
    pending = GlobalPlan.objects.filter(pk=plan_id, status=PENDING)
    if not (plan := pending.select_related("cell_revision").first()):
        return []
    site, exchange = plan.cell_revision.teams, _Exchange(plan)
    budget = Budget(site.time_limit_s, clock=lambda: exchange.seconds)
    try:
        pending.update(**_fields(teams.mediate(teams.Brief.of(site), exchange.ask, budget)))
    except _Unanswered:
        return exchange.new
    return []


def answer(question: Question) -> None:
    plan = question.plan
    team = _team(plan.cell_revision.domain_text, plan.situation.model_dump_json(), question.team)
    reply = team.reply(teams.Request.model_validate(question.request_data))
    # The first reply stands, since the mediator may have built on it.
    unanswered = Question.objects.filter(pk=question.pk, status=PENDING)
    unanswered.update(status=TaskPlan.Status.SOLVED, reply_data=reply.model_dump(mode="json"))


def give_up(plan_id: int, reason: str) -> None:
    """As if time had run out, so that it can be tried again."""
    result = teams.GlobalPlan(status=Status.TIMEOUT, reason=reason)
    GlobalPlan.objects.filter(pk=plan_id, status=PENDING).update(**_fields(result))
    Question.objects.filter(plan=plan_id).delete()


def spent_questions() -> QuerySet[Question]:
    """Only a pending plan's exchange is ever replayed."""
    return Question.objects.exclude(plan__status=PENDING)


def old_plans() -> QuerySet[GlobalPlan]:
    surplus = GlobalPlan.objects.order_by("-id").values_list("pk", flat=True)[PLANS_KEPT:]
    return GlobalPlan.objects.filter(pk__lte=surplus.first() or 0).exclude(status=PENDING)


@lru_cache(maxsize=4)
def _team(domain: str, situation: str, name: str) -> teams.Team:
    """A worker keeps a team's solver, with all that it has learned, for the next question."""
    site = parse_teams(domain)
    task = teams.Task(site, teams.Situation.model_validate_json(situation), name)
    return teams.Team(task, site.hybrid)


def _fields(result: teams.GlobalPlan) -> dict[str, object]:
    return {"status": result.status.value, "result_data": result.model_dump(mode="json")}


class _Exchange:
    def __init__(self, plan: GlobalPlan) -> None:
        self._plan = plan
        self._known = {question.digest: question for question in plan.questions.all()}
        self.new: list[int] = []
        self.seconds = 0.0  # the slowest team's in each turn, which is the same in every replay

    def ask(self, requests: Mapping[str, teams.Request]) -> dict[str, teams.Reply]:
        questions = [self._question(team, request) for team, request in requests.items()]
        if any(question.status == PENDING for question in questions):
            raise _Unanswered
        replies = {q.team: teams.Reply.model_validate(q.reply_data) for q in questions}
        self.seconds += max(reply.seconds for reply in replies.values())
        return replies

    def _question(self, team: str, request: teams.Request) -> Question:
        data = request.model_dump(mode="json")
        if known := self._known.get(digest := digest_of([self._plan.pk, team, data])):
            return known
        new = {"plan": self._plan, "team": team, "request_data": data}
        question, is_new = Question.objects.get_or_create(digest=digest, defaults=new)
        self.new += [question.pk] if is_new else []
        return question
