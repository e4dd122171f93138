from functools import cached_property

from django.db import models

from planning.models.cell import CellRevision
from planning.models.plans import TaskPlan
from planning.solvers import teams


class GlobalPlan(models.Model):
    """What all teams do in one round, from one situation. Like situations share it."""

    cell_revision = models.ForeignKey(CellRevision, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    situation_data = models.JSONField()
    status = models.CharField(
        max_length=10, choices=TaskPlan.Status, default=TaskPlan.Status.PENDING, db_index=True
    )
    result_data = models.JSONField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Global plan {self.pk}"

    @cached_property
    def situation(self) -> teams.Situation:
        return teams.Situation.model_validate(self.situation_data)

    @property
    def result(self) -> teams.GlobalPlan:
        return teams.GlobalPlan.model_validate(self.result_data)


class Question(models.Model):
    """One request of the mediator to one team, and in time the reply."""

    plan = models.ForeignKey(GlobalPlan, models.CASCADE, related_name="questions")
    team = models.CharField(max_length=50)
    digest = models.CharField(max_length=64, unique=True)
    request_data = models.JSONField()
    reply_data = models.JSONField(null=True)
    status = models.CharField(
        max_length=10, choices=TaskPlan.Status, default=TaskPlan.Status.PENDING, db_index=True
    )
    claimed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Question {self.pk} to {self.team}"
