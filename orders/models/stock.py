from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models.order import Job


class Item(models.Model):
    sku = models.CharField("SKU", max_length=150, unique=True)
    name = models.CharField(max_length=200)
    unit = models.CharField(max_length=10, default="pcs")
    attributes = models.JSONField(
        default=dict, blank=True, help_text=_('How it is on the shelf, such as {"colour": "red"}.')
    )

    class Meta:
        ordering = ["sku"]

    def __str__(self) -> str:
        return self.sku

    def clean(self) -> None:
        if not isinstance(self.attributes, dict):
            raise ValidationError({"attributes": _('Write a mapping, such as {"colour": "red"}.')})


class Location(models.Model):
    """Where stock lies: a station of a cell."""

    cell = models.SlugField(help_text=_("The cell's slug."))
    station = models.SlugField(help_text=_("The station's name on that cell's map."))

    class Meta:
        ordering = ["cell", "station"]
        constraints = [models.UniqueConstraint(fields=["cell", "station"], name="one_location")]

    def __str__(self) -> str:
        return f"{self.cell}/{self.station}"


class BrickSupplier(models.Model):
    """Delivers any known brick in any colour, as soon as an order needs it."""

    name = models.CharField(max_length=100)
    location = models.OneToOneField(Location, models.CASCADE, verbose_name=_("delivers to"))

    def __str__(self) -> str:
        return self.name


class Lot(models.Model):
    """One delivery of an item. `on_hand` sums its movements, and `reserved` its reservations."""

    item = models.ForeignKey(Item, models.PROTECT, related_name="lots")
    location = models.ForeignKey(Location, models.PROTECT, related_name="lots")
    code = models.CharField(max_length=100, blank=True, help_text=_("The supplier's lot number."))
    on_hand = models.PositiveIntegerField()
    reserved = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(reserved__lte=F("on_hand")), name="reserved_within_on_hand"
            )
        ]

    def __str__(self) -> str:
        return gettext("%(item)s, lot %(code)s") % {"item": self.item, "code": self.code or self.pk}

    @property
    def free(self) -> int:
        return self.on_hand - self.reserved


class Movement(models.Model):
    """A line of the stock ledger. Lines are only ever added."""

    class Kind(models.TextChoices):
        RECEIPT = "receipt", _("Receipt")
        ISSUE = "issue", _("Issue")
        RETURN = "return", _("Return")
        COUNT = "count", _("Count")
        MOVE = "move", _("Move")

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="movements")
    kind = models.CharField(max_length=10, choices=Kind)
    quantity = models.IntegerField(help_text=_("Negative when stock leaves."))
    job = models.ForeignKey(Job, models.PROTECT, null=True, blank=True, related_name="movements")
    part = models.CharField(max_length=50, blank=True)
    note = models.CharField(max_length=200, blank=True)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.quantity:+} {self.lot}"


class Reservation(models.Model):
    """Stock set aside for one part of one job. It shrinks as the stock is issued."""

    job = models.ForeignKey(Job, models.PROTECT, related_name="reservations")
    part = models.CharField(max_length=50)
    lot = models.ForeignKey(Lot, models.PROTECT, related_name="reservations")
    quantity = models.PositiveIntegerField()
    is_material = models.BooleanField(default=False, help_text=_("The part is made from it."))

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.quantity} of {self.lot} for {self.job}"
