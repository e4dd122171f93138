from django.db import models
from django.utils.translation import gettext_lazy as _


class SheetImport(models.Model):
    """A file that waits to be imported, and afterwards the record that it was."""

    class Kind(models.TextChoices):
        ITEMS = "items", _("Items")
        STOCK = "stock", _("Stock")
        ORDERS = "orders", _("Orders")

    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    name = models.CharField(_("file"), max_length=200)
    data = models.BinaryField(help_text="Emptied once it is imported.")
    by = models.CharField(_("by"), max_length=150)
    uploaded_at = models.DateTimeField(_("uploaded"), auto_now_add=True)
    applied_at = models.DateTimeField(_("imported"), null=True)
    digest = models.CharField(
        max_length=64, db_index=True, help_text="Of the stock that it booked."
    )
    summary = models.TextField(_("result"))

    class Meta:
        ordering = ["-id"]
        verbose_name, verbose_name_plural = _("import"), _("imports and exports")

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def clean_name(name: str) -> str:
        return "".join(filter(str.isprintable, name))[-200:]
