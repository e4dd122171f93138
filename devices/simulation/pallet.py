"""What a palletiser does, and when that cannot be done."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from devices.simulation.physics import Act, Impossible

TOUCHING_MM = 1e-3


class PalletAct(Act):
    def palletise(self) -> None:
        slot, box, pallet = str(self._argument("slot")), self._argument("box"), self.machine.pallet
        if self.function.slots and len(pallet) >= self.function.slots:
            raise Impossible("the pallet is full")
        if slot in pallet or any(_overlap(box, other) for other in pallet.values()):
            raise Impossible(f"slot {slot} is taken")
        self.seconds += 2 * self._duration_s(self._argument("trajectory"))  # there and back
        for name in self._argument("parts"):
            self._piece_here(name).slot = slot
        pallet[slot] = box

    def _duration_s(self, trajectory: Sequence[Mapping[str, Any]]) -> float:
        if len(trajectory) < 2:
            raise Impossible("the trajectory goes nowhere")
        for before, after in pairwise(trajectory):
            if (seconds := after["time_s"] - before["time_s"]) <= 0:
                raise Impossible(f"the trajectory does not go forward at {after['time_s']} s")
            turns = [abs(b - a) for a, b in zip(before["pose_deg"], after["pose_deg"], strict=True)]
            for joint, limit in enumerate(self.function.speeds_deg_s or ()):
                if turns[joint] > limit * (seconds + 1e-9):
                    raise Impossible(f"joint {joint + 1} cannot turn that fast")
        return float(trajectory[-1]["time_s"])


def _overlap(a: Mapping[str, Any], b: Mapping[str, Any]) -> bool:
    spans = zip(a["min"], a["max"], b["min"], b["max"], strict=True)
    return all(min(a1, b1) - max(a0, b0) > TOUCHING_MM for a0, a1, b0, b1 in spans)
