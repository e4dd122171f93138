from typing import Any

from rest_framework import serializers

from orders import lines, stock
from orders.api.parsing import StrictSerializer
from orders.models import (
    Design,
    Item,
    Job,
    Location,
    Lot,
    Option,
    Order,
    OrderLine,
    Priority,
    Product,
)


class OptionSerializer(serializers.ModelSerializer):
    choices = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Option
        fields = ["name", "label", "kind", "choices", "default"]


class ProductSerializer(serializers.ModelSerializer):
    revision = serializers.IntegerField(source="current.number")
    options = OptionSerializer(source="current.options", many=True)

    class Meta:
        model = Product
        fields = ["slug", "name", "description", "revision", "options"]


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True, help_text="LDraw, MPD or brick JSON.")


class PartsListRowSerializer(serializers.Serializer):
    part = serializers.CharField()
    color = serializers.CharField()
    count = serializers.IntegerField()


class ManualPartSerializer(serializers.Serializer):
    id = serializers.CharField()
    color = serializers.CharField()
    count = serializers.IntegerField()
    reason = serializers.CharField()


class DesignSerializer(serializers.ModelSerializer):
    brick_count = serializers.IntegerField()
    parts_list = PartsListRowSerializer(many=True)
    manual = ManualPartSerializer(many=True, help_text="The parts that a person will add.")

    class Meta:
        model = Design
        fields = ["id", "name", "brick_count", "parts_list", "manual", "created_at"]


class NewLineSerializer(StrictSerializer):
    product = serializers.SlugField(max_length=50)
    quantity = serializers.IntegerField(min_value=1, max_value=lines.MAX_UNITS, default=1)
    options = serializers.DictField(default=dict)


class LinesField(serializers.ListField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            child=NewLineSerializer(), min_length=1, max_length=lines.MAX_LINES, **kwargs
        )

    def to_internal_value(self, data: Any) -> list[lines.Line]:
        return [lines.Line(**line) for line in super().to_internal_value(data)]


class NewOrderSerializer(StrictSerializer):
    external_id = serializers.CharField(max_length=140, allow_blank=True, default="")
    priority = serializers.ChoiceField(Priority.choices, default=Priority.NORMAL)
    lines = LinesField()


class ChangeSerializer(StrictSerializer):
    priority = serializers.ChoiceField(Priority.choices, required=False)
    lines = LinesField(required=False, help_text="All the lines that the order should now have.")


class PreviewSerializer(StrictSerializer):
    lines = LinesField()


class EffectSerializer(serializers.Serializer):
    kept = serializers.IntegerField(help_text="Units that go on, or are finished and still fit.")
    added = serializers.IntegerField(help_text="Units still to be made from the start.")
    dropped = serializers.IntegerField(help_text="Units not yet begun, whose stock is freed.")
    stopped = serializers.IntegerField(help_text="Units in production that no longer fit.")
    surplus = serializers.IntegerField(help_text="Finished units that no longer fit.")


class JobSerializer(serializers.ModelSerializer):
    class Meta:
        model = Job
        fields = [
            "id",
            "cell",
            "status",
            "reason",
            "serial",
            "replaces",
            "started_at",
            "finished_at",
        ]


class LineSerializer(serializers.ModelSerializer):
    product = serializers.CharField(source="revision.product.slug")
    revision = serializers.IntegerField(source="revision.number")
    jobs = JobSerializer(many=True)

    class Meta:
        model = OrderLine
        fields = ["product", "revision", "quantity", "options", "jobs"]


class OrderSerializer(serializers.ModelSerializer):
    lines = LineSerializer(many=True, source="current_lines")

    class Meta:
        model = Order
        fields = [
            "id",
            "external_id",
            "status",
            "reason",
            "priority",
            "placed_at",
            "changed_at",
            "lines",
        ]


class StockSerializer(serializers.ModelSerializer):
    item = serializers.CharField(source="sku")
    on_hand = serializers.IntegerField()
    reserved = serializers.IntegerField()

    class Meta:
        model = Item
        fields = ["item", "name", "unit", "on_hand", "reserved"]


class NewReceiptSerializer(StrictSerializer):
    item = serializers.CharField(help_text="The item's SKU.")
    cell = serializers.SlugField()
    station = serializers.SlugField()
    quantity = serializers.IntegerField(min_value=1, max_value=stock.MAX_RECEIPT)
    code = serializers.CharField(max_length=100, allow_blank=True, default="")

    def validate_item(self, sku: str) -> Item:
        if item := Item.objects.filter(sku=sku).first():
            return item
        raise serializers.ValidationError("No item has this SKU.")

    def validate(self, attrs: dict) -> dict:
        here = Location.objects.filter(cell=attrs.pop("cell"), station=attrs.pop("station"))
        if location := here.first():
            return attrs | {"location": location}
        known = ", ".join(map(str, Location.objects.all()))
        raise serializers.ValidationError({"station": f"Stock is kept only at: {known}."})


class LotSerializer(serializers.ModelSerializer):
    item = serializers.CharField(source="item.sku")

    class Meta:
        model = Lot
        fields = ["id", "item", "code", "on_hand"]
