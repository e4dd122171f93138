from datetime import datetime

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders import roles
from orders.models.catalogue import ProductRevision

OVERTAKES = 1000  # earlier orders, for each level of priority
RANKS_APART = 10_000  # so that a schedule can give each job of an order a rank of its own


class Status(models.TextChoices):
    """The stages of a job. An order's status follows from those of its jobs."""

    RECEIVED = "received", _("Received")
    PLANNING = "planning", _("Planning")
    QUEUED = "queued", _("Queued")
    IN_PRODUCTION = "in_production", _("In production")
    BLOCKED = "blocked", _("Blocked")
    COMPLETED = "completed", _("Completed")
    CANCELLED = "cancelled", _("Cancelled")
    REJECTED = "rejected", _("Rejected")

    @classmethod
    def closed(cls) -> tuple["Status", ...]:
        return (cls.COMPLETED, cls.CANCELLED, cls.REJECTED)

    @classmethod
    def open(cls) -> tuple["Status", ...]:
        return tuple(status for status in cls if status not in cls.closed())


class Hold(models.TextChoices):
    """What a blocked job is held up by."""

    STOCK = "stock"
    PLANNING = "planning"
    PRODUCTION = "production"
    OUTCOME = "outcome"  # that of a command is unknown, and must be settled first
    SCRAP = "scrap"  # it has been remade too often

    @classmethod
    def resumable(cls) -> tuple["Hold", ...]:
        """Those that an operator's "try again" may lift."""
        return (cls.PLANNING, cls.PRODUCTION, cls.SCRAP)


class Priority(models.IntegerChoices):
    NORMAL = 0, _("Normal")
    HIGH = 1, _("High")
    URGENT = 2, _("Urgent")


class OrderQuerySet(models.QuerySet["Order"]):
    def visible_to(self, user: roles.Visitor) -> "OrderQuerySet":
        held = roles.roles_of(user)
        if held & roles.INSIDERS:
            return self
        return self.filter(customer=user.pk) if held else self.none()


class Order(models.Model):
    customer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="orders")
    external_id = models.CharField(max_length=140, blank=True)
    request_digest = models.CharField(max_length=64, editable=False)
    priority = models.PositiveSmallIntegerField(choices=Priority, default=Priority.NORMAL)
    status = models.CharField(max_length=15, choices=Status, default=Status.RECEIVED, db_index=True)
    reason = models.TextField(blank=True)
    last_seq = models.PositiveBigIntegerField(default=0, editable=False)
    placed_at = models.DateTimeField(auto_now_add=True)
    changed_at = models.DateTimeField(auto_now=True)
    due_at = models.DateTimeField(null=True, blank=True, help_text=_("When the buyer wants it."))
    promise_median = models.DateTimeField(
        null=True,
        editable=False,
        help_text=_("As promised: half of such orders are ready by then."),
    )
    promise_p90 = models.DateTimeField(
        null=True, editable=False, help_text=_("As promised: nine in ten are ready by then.")
    )
    expected_at = models.DateTimeField(
        null=True, editable=False, help_text=_("The median of the latest forecast.")
    )
    at_risk = models.BooleanField(default=False, editable=False)
    risk_reason = models.TextField(blank=True, editable=False)
    completed_at = models.DateTimeField(null=True, editable=False, db_index=True)

    objects = OrderQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["customer", "external_id"],
                condition=~Q(external_id=""),
                name="one_order_per_external_id",
            )
        ]

    def __str__(self) -> str:
        return gettext("Order %(number)s") % {"number": self.pk}

    @property
    def is_open(self) -> bool:
        return self.status in Status.open()

    @property
    def deadline(self) -> datetime | None:
        """After this it is late: the buyer's due date or, without one, the promised 90% date."""
        return self.due_at or self.promise_p90

    @property
    def rank(self) -> int:
        """Lower goes first. Only so many later orders can overtake, so none waits for ever."""
        return (self.pk - self.priority * OVERTAKES) * RANKS_APART

    @property
    def current_lines(self) -> list["OrderLine"]:
        """Without those that a change has taken out."""
        return [line for line in self.lines.all() if line.quantity]


class OrderLine(models.Model):
    order = models.ForeignKey(Order, models.CASCADE, related_name="lines")
    revision = models.ForeignKey(ProductRevision, models.PROTECT, related_name="+")
    quantity = models.PositiveIntegerField()
    options = models.JSONField(help_text=_("Every option, with the defaults filled in."))

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.quantity} x {self.revision}"


class Job(models.Model):
    """One unit of an order line."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="jobs")
    line = models.ForeignKey(OrderLine, models.CASCADE, related_name="jobs")
    cell = models.SlugField(db_index=False)
    rank = models.BigIntegerField(
        help_text=_("The order's, until a schedule swaps it with another.")
    )
    replaces = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="replacement"
    )
    remakes = models.PositiveSmallIntegerField(
        default=0, help_text=_("Earlier tries, all scrapped.")
    )
    serial = models.CharField(max_length=30, blank=True, db_index=True)
    status = models.CharField(max_length=15, choices=Status, default=Status.RECEIVED)
    hold = models.CharField(max_length=10, choices=Hold, blank=True)
    reason = models.TextField(blank=True, help_text=_("Why it waits, is blocked or was rejected."))
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True, db_index=True)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["status", "cell", "rank", "id"])]

    def __str__(self) -> str:
        return gettext("Job %(number)s") % {"number": self.pk}


class Scrap(models.Model):
    """A part that was spoiled, or left over and thrown away."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="scrap")
    part = models.CharField(max_length=50)
    reason = models.TextField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]
        verbose_name_plural = _("scrap")

    def __str__(self) -> str:
        return f"The {self.part} of {self.job}"
