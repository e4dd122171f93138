"""What the scheduler and the forecasts store. The executor can do without all of it."""

from django.db import models

from orders.models import Order
from planning.models import Cell, Plan


class PlanOperations(models.Model):
    """A plan boiled down to its operations, so that no quote has to read a policy."""

    plan = models.OneToOneField(Plan, models.CASCADE, primary_key=True, related_name="operations")
    data = models.JSONField()

    def __str__(self) -> str:
        return f"Operations of plan {self.plan_id}"


class Schedule(models.Model):
    """A cell's latest. The order of release is not here: it is written into the jobs' ranks."""

    cell = models.OneToOneField(Cell, models.CASCADE, primary_key=True, related_name="schedule")
    machines = models.JSONField(default=dict, help_text="By job and part, where there is a choice.")
    chart = models.JSONField(default=dict)
    outlooks = models.JSONField(default=dict, help_text="By order.")
    made_at = models.DateTimeField(null=True)
    seen_seq = models.PositiveBigIntegerField(default=0, help_text="The last event it knows of.")
    claimed_at = models.DateTimeField(null=True, help_text="A worker is making the next one.")
    searched_at = models.DateTimeField(null=True, help_text="When CP-SAT last ran.")

    def __str__(self) -> str:
        return f"Schedule of {self.cell}"


def planned_machines(cell: Cell) -> dict[tuple[int, str], str]:
    """By job and part."""
    stored = Schedule.objects.filter(cell=cell).values_list("machines", flat=True).first() or {}
    return {(int(job), part): by for job, parts in stored.items() for part, by in parts.items()}


class Promise(models.Model):
    """What a cell forecast for an order before calibration, and what came of it.

    Seconds are on the cell's clock, and count only its working hours.
    """

    order = models.ForeignKey(Order, models.CASCADE, db_index=False, related_name="+")
    cell = models.ForeignKey(Cell, models.CASCADE, related_name="+")
    last_job = models.PositiveBigIntegerField(help_text="A change that adds units voids it.")
    made_at = models.DateTimeField()
    speed = models.FloatField()
    median_s = models.FloatField()
    p90_s = models.FloatField()
    took_s = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["order", "cell"], name="one_promise")]
        indexes = [models.Index(fields=["cell"], condition=models.Q(took_s=None), name="promised")]

    def __str__(self) -> str:
        return f"Promise for order {self.order_id}"
