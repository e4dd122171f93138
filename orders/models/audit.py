from django.db import models
from django.utils.translation import gettext_lazy as _


class AuditEntry(models.Model):
    """A change that an operator, an engineer or an admin made. It outlives their account."""

    at = models.DateTimeField(_("time"), auto_now_add=True)
    user = models.CharField(_("user"), max_length=150, db_index=True)
    address = models.CharField(_("network address"), max_length=45)
    action = models.CharField(_("action"), max_length=200)
    path = models.TextField(_("page or route"))
    details = models.TextField(_("details"), blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name, verbose_name_plural = _("audit entry"), _("audit log entries")

    def __str__(self) -> str:
        return f"{self.user}: {self.action}"
