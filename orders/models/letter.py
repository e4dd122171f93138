from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from orders.models.order import Order


class Letter(models.Model):
    """An email that is owed or has been sent. It is worded when it is sent."""

    class Kind(models.TextChoices):
        COMPLETED = "completed"
        DELAYED = "delayed"
        REJECTED = "rejected"
        PASSWORD = "password"

    to = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="letters")
    kind = models.CharField(max_length=10, choices=Kind)
    order = models.ForeignKey(Order, models.CASCADE, null=True, db_index=False, related_name="+")
    due_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    failures = models.PositiveSmallIntegerField(default=0)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["order", "kind"], name="one_letter")]
        indexes = [models.Index(fields=["due_at"], condition=Q(sent_at=None), name="owed_letters")]

    def __str__(self) -> str:
        return f"Letter {self.pk}"


class LetterCursor(models.Model):
    """How far a cell's events have been searched for news that a buyer is owed."""

    cell = models.SlugField(primary_key=True)
    last_seq = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return self.cell
