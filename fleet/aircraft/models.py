from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.accounts.models import Squadron, User
from fleet.accounts.scope import ScopedQuerySet
from fleet.records.models import Part


class Stock(models.Model):
    """The serviceable spares of a part that a squadron counted on its shelf."""

    squadron = models.ForeignKey(Squadron, models.CASCADE, related_name="+", db_index=False)
    part = models.ForeignKey(Part, models.CASCADE, related_name="stock")
    on_hand = models.PositiveIntegerField(_("On hand"))
    counted_on = models.DateField(_("Counted on"))
    counted_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["squadron", "part"], name="one_stock_a_part")]

    def __str__(self) -> str:
        return f"{self.part_id}: {self.on_hand}"
