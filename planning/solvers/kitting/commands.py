"""What the devices of a kitting cell are told, and the outcomes that they report."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

DONE = "done"
FAILED = "failed"  # nothing changed
MISSED = "missed"  # the arm went there, and came up empty
DROPPED = "dropped"


class Function(StrEnum):
    """Each is listed with its arguments. An arm first travels to the `station`."""

    MOVE = "move"  # to
    PICK = "pick"  # station, part
    PLACE = "place"  # station, and on a tray x, y, yaw
    FLIP = "flip"  # station
    DISCARD = "discard"
    LOOK = "look"  # after_s
    LABEL = "label"  # kit, or "" to free the tray
    DELIVER = "deliver"  # kit


@dataclass(frozen=True)
class Command:
    device: str
    function: str
    arguments: dict[str, Any]
    expected_s: float
    text: str
    kit: str = ""  # empty for the cell's own housekeeping
    issued_at: float = 0
