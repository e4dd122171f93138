from typing import Any

from django.db import models

from orders.models.order import Job, Order


class CellFeed(models.Model):
    """Numbers a cell's events. Its row is also the cell's lock: see `orders.locks`."""

    cell = models.SlugField(primary_key=True)
    last_seq = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return self.cell


class Event(models.Model):
    """Something that happened, numbered without gaps in its cell's feed and in its order's."""

    kind = models.CharField(max_length=40)
    text = models.TextField()
    data = models.JSONField(default=dict)
    at = models.DateTimeField(auto_now_add=True)
    cell = models.SlugField(db_index=False)
    cell_seq = models.PositiveBigIntegerField()
    order = models.ForeignKey(
        Order, models.CASCADE, null=True, db_index=False, related_name="events"
    )
    order_seq = models.PositiveBigIntegerField(
        null=True, help_text="Empty on the copies that an order's other cells get."
    )
    job = models.ForeignKey(Job, models.CASCADE, null=True, related_name="events")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["cell", "cell_seq"], name="one_event_per_cell_seq"),
            models.UniqueConstraint(fields=["order", "order_seq"], name="one_event_per_order_seq"),
        ]

    def __str__(self) -> str:
        return self.text

    def to_data(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "text": self.text,
            "at": self.at.isoformat(),
            "order": self.order_id,
            "job": self.job_id,
            "data": self.data,
        }
