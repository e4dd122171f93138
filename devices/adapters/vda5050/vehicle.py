"""Master control for one vehicle. Its only acknowledgement is a state that names the order."""

import json
import time
import uuid
from collections import Counter
from datetime import UTC, datetime

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from devices.adapters.remote.driver import OURS, Errand, Site
from devices.adapters.remote.mqtt import MqttDriver
from devices.adapters.vda5050.names import Names
from devices.adapters.vda5050.orders import Data, Orders
from devices.adapters.vda5050.settings import VehicleSettings
from devices.adapters.vda5050.state import Connection, Error, State, Visualization
from devices.ports import FAILED, DeviceState, Phase, Refused, Report, Unreachable
from planning.solvers.documents import validate
from planning.solvers.rmdp.lifted import DONE

# States come at QoS 0, on events and every 30 s. After this long without one, it is asked.
IDLE_SILENCE_S, BUSY_SILENCE_S = 35, 2
REJECTIONS = ("validationError", "orderError", "orderUpdateError", "noRouteError")
GONE = {
    "OFFLINE": gettext_noop("it has signed off"),
    "CONNECTIONBROKEN": gettext_noop("its connection is broken"),
}


class Vehicle(MqttDriver[VehicleSettings]):
    topics = {"connection": 1, "state": 0, "visualization": 0}

    def __init__(self, settings: VehicleSettings, site: Site) -> None:
        super().__init__(settings, site)
        self._connection: Connection | None = None
        self._state: State | None = None
        self._heard_at = 0.0
        self._header_ids: Counter[str] = Counter()
        self._names: tuple[object, Names] = ({}, Names())

    def hear(self, topic: str, payload: bytes) -> None:
        said = json.loads(payload)
        if topic == "connection":
            self._connection, self._heard_at = validate(Connection, said), 0
            self.site.stir()
            return
        news = validate(State if topic == "state" else Visualization, said)
        if position := news.agv_position:
            self.site.emit("position", position.model_dump(include={"x", "y", "theta"}))
        if isinstance(news, State):
            self._state, self._heard_at = news, time.monotonic()
            self.site.emit("battery", news.battery_state and news.battery_state.battery_charge)
            self.site.stir()
        elif self._state and position:
            self._state = self._state.model_copy(update={"agv_position": position})

    async def state(self) -> DeviceState:
        state = await self._fresh_state(IDLE_SILENCE_S)
        is_foreign = state.order_id and not (state.is_idle or state.order_id.startswith(OURS))
        return DeviceState(
            tuple(self.site.functions),
            self._orders(state).node if self.site.layout and not state.has_base else None,
            not_ready=state.hindrance or (_("it has somebody else's order") if is_foreign else ""),
            out_ports=("position", "battery", "progress"),
        )

    async def start(self, errand: Errand) -> None:
        if why := (await self.state()).not_ready:
            raise Refused(why)
        lane, orders = self._lane(errand), self._orders(await self._fresh_state(IDLE_SILENCE_S))
        if orders.is_current(errand):
            return  # an earlier try has arrived after all
        if not (orders.state.is_idle or (lane and orders.can_extend(errand))):
            orders = self._orders(await self._drop_order())
        function = self.site.functions.get(errand.function)
        order = orders.drive(errand, *lane) if lane else orders.act(errand, function)
        earlier = Counter(orders.state.errors)
        await self._send("order", order)
        self._heard_at = 0  # whatever happens, judge it by a state that came afterwards
        answer = await self.until(lambda: self._answer(order, earlier), _("it ignores the order"))
        if isinstance(answer, Error):
            raise Refused(_("the vehicle says: %(answer)s") % {"answer": answer})

    async def status(self, errand: Errand) -> Report:
        orders = self._orders(state := await self._fresh_state(BUSY_SILENCE_S))
        if not orders.is_current(errand):
            # Still on our previous order, so it has neither restarted nor served another master.
            return Report(Phase.NEVER_SEEN if state.order_id.startswith(OURS) else Phase.CANNOT_SAY)
        lane = self._lane(errand)
        return _drive_report(orders, *lane) if lane else _action_report(state, errand)

    async def cancel(self, errand: Errand) -> None:
        """A drive goes on to the end of its lane: stopped half-way, it would be at no node."""
        if not self._lane(errand):
            await self._instant("cancelOrder")

    async def follow_pause(self) -> None:
        """Only a pause that we asked for is lifted, since a person may have their reasons."""
        memory, is_wanted = self.site.memory, self.site.is_paused and self.settings.stops_on_pause
        is_paused = bool((await self._fresh_state(IDLE_SILENCE_S)).paused)
        if is_wanted != is_paused and (is_wanted or memory.get("paused")):
            await self._instant("startPause" if is_wanted else "stopPause")
            memory["paused"] = True
            await self.until(
                lambda: (self._state and bool(self._state.paused) == is_wanted) or None,
                _("it ignores the request to pause")
                if is_wanted
                else _("it ignores the request to go on"),
            )
        memory["paused"] = is_wanted

    def _lane(self, errand: Errand) -> tuple[str, str] | None:
        function = self.site.functions.get(errand.function)
        if not (function and function.does == "drive"):
            return None
        arguments = function.translate(errand.arguments)
        start = arguments.get("from") or (self._state and self._orders(self._state).node)
        return start or "", arguments["to"]

    def _orders(self, state: State) -> Orders:
        assert self.site.layout, "only a published cell has an executor"
        if self._names[0] != self.site.vehicle_map:
            self._names = self.site.vehicle_map, validate(Names, self.site.vehicle_map)
        return Orders(self.settings, self.site.layout, self._names[1], state, self._both_spellings)

    async def _fresh_state(self, silence_s: float) -> State:
        nobody = _("the broker answers, but no vehicle is known at %(topic)s") % {
            "topic": self.settings.topic
        }
        connection = await self.until(lambda: self._connection, nobody)
        if gone := GONE.get(connection.connection_state):
            raise Unreachable(_(gone))
        if not self._heard_at or time.monotonic() > self._heard_at + silence_s:
            self._heard_at = 0
            await self._instant("stateRequest")
        return await self.until(
            lambda: self._state if self._heard_at else None, _("it sends no state")
        )

    async def _drop_order(self) -> State:
        """What is left of it is a horizon, or work whose outcome an operator has settled."""
        await self._instant("cancelOrder")
        try:
            return await self.until(
                lambda: self._state if self._state and self._state.is_idle else None, ""
            )
        except Unreachable:
            raise Refused(_("it does not give up its last order")) from None

    def _answer(self, order: Data, earlier: Counter[Error]) -> State | Error | None:
        """Rejections pile up until an order is accepted, so only a new one counts."""
        if not (state := self._state):
            return None
        if (state.order_id, state.order_update_id) == (order["orderId"], order["orderUpdateId"]):
            return state
        errors = Counter(state.errors) - earlier
        rejections = (e for e in errors if e.error_type in REJECTIONS)
        return next((e for e in rejections if _concerns(e, order)), None)

    @property
    def _version(self) -> str:
        chosen = self.settings.version
        return self._connection.version if chosen == "automatic" and self._connection else chosen

    @property
    def _both_spellings(self) -> bool:
        return self.settings.both_spellings and self._version.startswith("2.0")

    async def _instant(self, action_type: str) -> None:
        action = {"actionType": action_type, "actionId": str(uuid.uuid4()), "blockingType": "NONE"}
        keys = ["actions", *(["instantActions"] if self._both_spellings else [])]
        await self._send("instantActions", {key: [action] for key in keys})

    async def _send(self, topic: str, body: Data) -> None:
        if not self._version.startswith("2."):
            raise Unreachable(
                _("it speaks VDA 5050 %(version)s, and Lotone 2.0 and 2.1")
                % {"version": self._version}
            )
        self._header_ids[topic] += 1
        manufacturer, serial = self.settings.topic.split("/")[-2:]
        header = {
            "headerId": self._header_ids[topic],
            "timestamp": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S.%f}"[:-4] + "Z",
            "version": self._version,
            "manufacturer": manufacturer,
            "serialNumber": serial,
        }
        await self.publish(topic, header | body)


def _concerns(error: Error, order: Data) -> bool:
    if error.refers_to("topic", "instantActions"):
        return False
    names_an_order = any(r.reference_key == "orderId" for r in error.error_references or ())
    return not names_an_order or error.refers_to("orderId", order["orderId"])


def _drive_report(orders: Orders, start: str, end: str) -> Report:
    if orders.state.has_base:
        length = orders.layout.metres(start, end) if start in orders.layout.node else 0
        progress = max(0, 1 - orders.metres_to(end) / length) if length else 0
        return Report(Phase.RUNNING, progress=round(progress, 2))
    if orders.names.node(orders.state.last_node_id) == end:
        return Report(Phase.ENDED, DONE)
    if orders.node == start:
        return Report(Phase.ENDED, FAILED, _("its order was cancelled"))
    # It blocks the lane, which stays its own for as long as the outcome is unknown.
    return Report(Phase.CANNOT_SAY, detail=_("its order was cancelled in mid-lane"))


def _action_report(state: State, errand: Errand) -> Report:
    if not (action := state.action(errand.key)):
        return Report(Phase.RUNNING if state.has_base else Phase.CANNOT_SAY)
    if action.action_status == "FAILED":
        errors = [str(e) for e in state.errors if e.refers_to("actionId", errand.key)]
        return Report(Phase.ENDED, FAILED, action.result_description or ", ".join(errors))
    return (
        Report(Phase.ENDED, DONE) if action.action_status == "FINISHED" else Report(Phase.RUNNING)
    )
