"""The layout of an ARIAC 2019 trial file."""

import math
import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, NonNegativeFloat, model_validator

from devices.simulation.kitting.trial import Condition
from planning.solvers.documents import Misplaced, Strict

_LATER_KEYS = {
    "ARIAC 2021 or 2022": ("agv_infos", "table_tray_infos", "models_over_stations"),
    "ARIAC 2023 or later": ("kitting_trays", "parts", "challenges", "assembly_inserts"),
}
_NUMBER = r"\d+(?:\.\d*)?|\.\d+"
_OF_PI = re.compile(rf"([-+]?)(?:({_NUMBER})\*)?pi(?:\*({_NUMBER}))?(?:/({_NUMBER}))?")


def _number(value: Any) -> Any:
    """Angles may be written as '-3*pi/4'. They are parsed, never evaluated."""
    if not isinstance(value, str) or "pi" not in value.lower():
        return value
    match = _OF_PI.fullmatch("".join(value.lower().split()))
    if not match or float(match[4] or 1) == 0:
        raise ValueError(f"{value[:50]!r} is not a number, or a multiple of pi such as '-3*pi/4'")
    before, after, divisor = (float(number or 1) for number in match.groups()[1:])
    return (-1 if match[1] == "-" else 1) * before * math.pi * after / divisor


Number = Annotated[float, BeforeValidator(_number)]
Triple = tuple[Number, Number, Number]


class Section(Strict):
    @model_validator(mode="before")
    @classmethod
    def _leave_out_empty_keys(cls, data: Any) -> Any:
        """A key whose entries are all commented out reads as null."""
        return {k: v for k, v in data.items() if v is not None} if isinstance(data, dict) else data


class Placement(Section):
    xyz: Triple = (0, 0, 0)
    rpy: Triple = (0, 0, 0)


class Product(Section):
    type: str
    pose: Placement


class Order(Section):
    announcement_condition: Condition
    announcement_condition_value: NonNegativeFloat
    shipment_count: int = Field(1, ge=1, le=50)
    destinations: list[str] = []
    products: dict[str, Product] = Field(min_length=1, max_length=50)

    @model_validator(mode="after")
    def _check_destinations(self) -> Self:
        if self.destinations and len(self.destinations) != self.shipment_count:
            cause = f"should name one AGV for each of the {self.shipment_count} shipments"
            raise Misplaced(cause, "destinations")
        return self


class Grid(Section):
    xyz_start: Triple
    xyz_end: Triple
    rpy: Triple
    num_models_x: int = Field(ge=0, le=30)
    num_models_y: int = Field(ge=0, le=30)


class Bin(Section):
    models: dict[str, Grid] = {}


class BeltModel(Section):
    pose: Placement


class DropRegion(Section):
    frame: str = "world"
    min: Placement
    max: Placement
    destination: Placement
    product_type_to_drop: str


class Drops(Section):
    drop_regions: dict[str, DropRegion] = {}


class SensorBlackout(Section):
    product_count: int = Field(ge=0)
    duration: NonNegativeFloat


class Options(Section, extra="ignore"):
    """The others are for Gazebo."""

    insert_models_over_bins: bool = False
    belt_population_cycles: int = Field(5, ge=0, le=1000)
    model_type_aliases: dict[str, str] = {}


class TrialFile(Section):
    orders: dict[str, Order] = Field(min_length=1)
    options: Options = Options()
    time_limit: float = 500  # negative for none
    random_seed: int | None = None
    models_over_bins: dict[str, Bin] = {}
    belt_models: dict[str, dict[NonNegativeFloat, BeltModel]] = {}
    faulty_products: list[str] = []
    drops: Drops = Drops()
    sensor_blackout: SensorBlackout | None = None
    sensors: dict[str, Any] = {}  # a team's own; here the whole cell is always in view

    @model_validator(mode="before")
    @classmethod
    def _refuse_later_years(cls, data: Any) -> Any:
        for years, keys in _LATER_KEYS.items():
            for key in keys:
                if isinstance(data, dict) and key in data:
                    raise Misplaced(f"this is a trial of {years}; only ARIAC 2019 is read", key)
        return data

    def type_of(self, name: str) -> str:
        return self.options.model_type_aliases.get(name, name)
