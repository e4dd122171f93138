from django.utils.translation import gettext_lazy as _

from planning.models import Cell


class LearningCell(Cell):
    """Gives what a cell has learned its own entry in the admin."""

    class Meta:
        proxy = True
        verbose_name = verbose_name_plural = _("stated and observed")
