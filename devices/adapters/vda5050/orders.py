"""Writes the orders for one vehicle, as it stands now.

A command to drive is one lane. That lane, which the vehicle holds, is the base, and the rest of
its booking is the horizon. The next lane is an update of the same order, whose `orderUpdateId` is
the command's number, so that any executor can tell from a state which command it belongs to.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from devices.adapters.remote.driver import OURS, Errand
from devices.adapters.vda5050.names import Names
from devices.adapters.vda5050.settings import Action, VehicleSettings
from devices.adapters.vda5050.state import State
from devices.ports import Refused
from devices.simulation.model import Function
from planning.solvers.rmdp.layout import Layout

STANDARD_ACTIONS = {"take": "pick", "put": "drop"}

Data = dict[str, Any]


@dataclass(frozen=True)
class Orders:
    settings: VehicleSettings
    layout: Layout
    names: Names
    state: State
    both_spellings: bool

    @property
    def node(self) -> str | None:
        """Where it stands; None between nodes."""
        last = self.names.node(self.state.last_node_id)
        if last in self.layout.node and (self._is_at(last) or not self.state.agv_position):
            return last
        return min(filter(self._is_at, self.layout.node), key=self.metres_to, default=None)

    def metres_to(self, node: str) -> float:
        position, there = self.state.agv_position, self.layout.node[node]
        return math.hypot(position.x - there.x, position.y - there.y) if position else math.inf

    def is_current(self, errand: Errand) -> bool:
        state = self.state
        is_update = state.order_id.startswith(OURS) and state.order_update_id == errand.number
        return is_update or (state.order_id, state.order_update_id) == (errand.name, 0)

    def can_extend(self, errand: Errand) -> bool:
        """It waits at the end of its base for us to release more."""
        state = self.state
        is_waiting = bool(state.node_states) and not state.is_at_work
        is_ours = state.order_id.startswith(OURS) and state.order_update_id < errand.number
        return is_waiting and is_ours and self.node == self.names.node(state.last_node_id)

    def drive(self, errand: Errand, start: str, end: str) -> Data:
        if self._origin() != start or not self.layout.floor.has_edge(start, end):
            raise Refused(
                _("it is at %(node)s, and cannot drive from %(start)s to %(end)s")
                % {"node": self._origin(), "start": start, "end": end}
            )
        if self.names.is_wrong_way(start, end):
            raise Refused(
                _("on its map, the lane from %(end)s to %(start)s is one-way")
                % {"end": end, "start": start}
            )
        order = self._order(errand, [start, end], _beyond(errand.route, start, end))
        if self.can_extend(errand):
            order |= {"orderId": self.state.order_id, "orderUpdateId": errand.number}
            for element in (*order["nodes"], *order["edges"]):
                element["sequenceId"] += self.state.last_node_sequence_id
        return order

    def act(self, errand: Errand, function: Function | None) -> Data:
        order = self._order(errand, [self._origin()], ())
        order["nodes"][-1]["actions"] = [self._action(errand, function)]
        return order

    def _origin(self) -> str:
        """Its node or, if it was stopped in a lane, the one that it came from."""
        node = self.node or self.names.node(self.state.last_node_id)
        if node not in self.layout.node:
            raise Refused(_("it stands at no node of the map"))
        return node

    def _is_at(self, node: str) -> bool:
        if not (node in self.layout.node and (position := self.state.agv_position)):
            return False
        is_on_its_map = self._map_of(node) == position.map_id
        return is_on_its_map and self.metres_to(node) <= self.settings.tolerance_m

    def _map_of(self, node: str) -> str:
        position = self.state.agv_position
        own = position.map_id if position else "map"
        return self.names.place(node).map_id or self.settings.map_id or own

    def _order(self, errand: Errand, base: Sequence[str], horizon: Sequence[str]) -> Data:
        route = [*base, *horizon]
        nodes = [self._node(name, index < len(base)) for index, name in enumerate(route)]
        edge_ids = [self.names.edge(*lane) for lane in pairwise(route)]
        if not self.node and (position := self.state.agv_position):  # back to its node first
            here = {"x": position.x, "y": position.y, "mapId": position.map_id}
            nodes.insert(0, nodes[0] | {"nodeId": f"{errand.name}-start", "nodePosition": here})
            edge_ids.insert(0, f"{errand.name}-back")
        nodes = [node | {"sequenceId": 2 * index} for index, node in enumerate(nodes)]
        edges = [_edge(id_, *ends) for id_, ends in zip(edge_ids, pairwise(nodes), strict=True)]
        return {"orderId": errand.name, "orderUpdateId": 0, "nodes": nodes, "edges": edges}

    def _node(self, name: str, is_released: bool) -> Data:
        node = self.layout.node[name]
        keys = ["allowedDeviationXY", *(["allowedDeviationXy"] if self.both_spellings else [])]
        position = {"x": node.x, "y": node.y, "mapId": self._map_of(name)}
        return {
            "nodeId": self.names.place(name).id,
            "released": is_released,
            "nodePosition": position | dict.fromkeys(keys, self.settings.tolerance_m),
            "actions": [],
        }

    def _action(self, errand: Errand, function: Function | None) -> Data:
        settings, parameters = self.settings, errand.arguments
        if standard := STANDARD_ACTIONS.get(function.does if function else ""):
            assert function
            parameters = {
                "stationType": settings.station_type,
                "stationName": self.names.place(self._origin()).id,
                "loadType": settings.load_type,
                "loadId": function.translate(errand.arguments).get("part"),
            }
        own = settings.actions.get(errand.function, Action())
        parameters = parameters | own.parameters
        return {
            "actionType": own.type or standard or errand.function,
            "actionId": errand.key,
            "blockingType": "HARD",
            "actionParameters": [
                {"key": key, "value": value}
                for key, value in parameters.items()
                if value is not None
            ],
        }


def _beyond(route: Sequence[str], start: str, end: str) -> Sequence[str]:
    lanes = list(pairwise(route))
    return route[lanes.index((start, end)) + 2 :] if (start, end) in lanes else ()


def _edge(edge_id: str, start: Data, end: Data) -> Data:
    return {
        "edgeId": edge_id,
        "sequenceId": start["sequenceId"] + 1,
        "released": end["released"],
        "startNodeId": start["nodeId"],
        "endNodeId": end["nodeId"],
        "actions": [],
    }
