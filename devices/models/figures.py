"""What the operators' figures rest on, beside the orders and the commands."""

from django.db import models
from django.db.models import Q

from planning.models import Cell


class Outage(models.Model):
    """A time in which a device was out of service or offline, or its last outcome unknown."""

    cell = models.ForeignKey(Cell, models.CASCADE, related_name="outages")
    device = models.CharField(max_length=50)
    began_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["cell", "device"], condition=Q(ended_at=None), name="one_open_outage"
            )
        ]

    def __str__(self) -> str:
        return f"Outage of {self.device}"


class CountedDay(models.Model):
    """A day's sums, so that no page has to read the day's rows again. They can be recounted."""

    cell = models.ForeignKey(Cell, models.CASCADE, db_index=False, related_name="counted_days")
    day = models.DateField(help_text="In the cell's time zone.")
    until = models.DateTimeField(help_text="What ended before this moment is in the tally.")
    tally = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["cell", "day"], name="one_counted_day")]

    def __str__(self) -> str:
        return f"{self.cell} on {self.day}"
