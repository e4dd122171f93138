"""Many jobs at once."""

import random

from devices import operating
from devices.models import Command
from orders import changing
from orders.models import Priority
from planning import cells
from planning.models import Cell
from planning.solvers import hoca
from planning.solvers.rmdp.deordering import deorder
from planning.solvers.rmdp.unrolling import unroll
from tests.devices.test_production import assert_gadget
from tests.shop import assert_floor_is_clear, commands, status

IN_STOCK = {"colour": "red", "shape": "round", "knob_colour": "black"}


def running():
    return set(Command.objects.filter(status="running").values_list("device", flat=True))


def limit(shop, **capacities):
    for station, capacity in capacities.items():
        shop.cell.nodes.filter(name=station.replace("_", "-")).update(capacity=capacity)
    cells.publish(shop.cell)


def test_steps_of_one_job_overlap(shop):
    shop.order("desk-gadget")
    shop.run(until=lambda: running() == {"aimm", "agv"})
    shop.run(until=lambda: {"polisher"} < running())


def test_any_order_of_the_blocks_that_is_allowed_reaches_the_goal(shop):
    order = shop.order("desk-gadget", 3, **IN_STOCK)
    shop.tick()
    plan = commands(order).first().task_plan
    problem, calls = plan.grounding.problem, plan.grounding.calls
    blocks = deorder(
        list(unroll(problem, hoca.restore(problem, plan.policy_data).action, problem.init)), calls
    )
    orders_seen = set()
    for seed in range(20):
        rng, state, done = random.Random(seed), dict(problem.init), []
        while ready := [b for b in blocks if b not in done and b.after <= set(done)]:
            done.append(rng.choice(ready))
            for step in done[-1].steps:
                assert step.action.pre.items() <= state.items()
                state |= calls[step.action.name].effects["done"]
        assert problem.is_goal(state)
        orders_seen.add(tuple(done))
    assert len(orders_seen) == 20


def test_waiting_jobs_share_their_trips(shop):
    alone = shop.order("desk-gadget", **IN_STOCK)
    shop.run()
    three = [shop.order("desk-gadget", **IN_STOCK) for _ in range(3)]
    shop.run()
    moves = {"action": "move", "status": "succeeded"}
    assert sum(commands(o, **moves).count() for o in three) < 2 * commands(alone, **moves).count()
    for order in three:
        assert_gadget(shop, order.jobs.get(), **IN_STOCK)
    assert_floor_is_clear()


def test_stations_that_hold_one_part_are_never_overfilled_and_nothing_jams(shop):
    limit(shop, polishing=1, painting=1, assembly=2, printers=2, brick_bench=1)
    gadgets = shop.order("desk-gadget", 3)
    models = shop.order("custom-bricks", 2, design=shop.upload())
    shop.run(until=gadgets.jobs.filter(reason="waiting for room at Printers").exists)
    shop.run()
    assert (status(gadgets), status(models)) == ("completed", "completed")
    assert_floor_is_clear()


def test_a_station_too_small_for_a_product_rejects_it(shop):
    limit(shop, printers=1)
    assert "2 parts are made at printers, which holds only 1" in shop.order("desk-gadget").reason


def test_an_urgent_order_overtakes_the_queue_and_the_tour(shop):
    Cell.objects.update(max_open_jobs=2, max_tour_jobs=2)
    design = shop.upload()
    ordinary = shop.order("custom-bricks", 5, design=design)
    urgent = shop.order("desk-gadget", **IN_STOCK)
    shop.run(until=lambda: "aimm" in running())
    assert urgent.jobs.get().reason == "waiting for its turn in the cell"
    changing.change_order(urgent.pk, shop.users.operator, priority=Priority.URGENT)
    shop.run(until=lambda: status(urgent) == "completed")
    assert not ordinary.jobs.filter(status="completed").exists()
    shop.run()
    assert status(ordinary) == "completed"
    assert_floor_is_clear()


def test_an_idle_vehicle_in_the_way_is_sent_aside(shop):
    shop.cell.devices.filter(name="agv").update(node="j8")  # the only way to the brick bench
    cells.publish(shop.cell)
    order = shop.order("custom-bricks", design=shop.upload())
    shop.run()
    assert status(order) == "completed"
    assert shop.thing("agv")["node"] == "brick-bench"
    assert_floor_is_clear()


def test_the_vehicles_serve_others_during_a_long_step(shop):
    cell = shop.cell
    cell.domain = cell.domain.replace("$base]\n    seconds: 25", "$base]\n    seconds: 3000")
    cell.save()
    cells.publish(cell)
    shop.simulate("assembler", "assemble", seconds=3000, failure=0)
    slow = shop.order("desk-gadget", polish=False, **IN_STOCK)
    shop.run(until=lambda: "assembler" in running())
    quick = shop.order("custom-bricks", design=shop.upload())
    shop.run()
    assert quick.jobs.get().finished_at < slow.jobs.get().finished_at
    assert_floor_is_clear()


def test_a_paused_cell_finishes_its_commands_and_starts_no_more(shop):
    order = shop.order("brick-house")
    shop.tick()
    under_way = commands(order, status="running").count()
    operating.set_paused(shop.cell, True, "operator")
    shop.run()
    assert list(commands(order).values_list("status", flat=True)) == ["succeeded"] * under_way != []
    assert order.jobs.get().reason == "waiting, as the cell is paused"
    operating.set_paused(shop.cell, False, "operator")
    shop.run()
    assert status(order) == "completed"


def test_a_tick_costs_the_same_however_long_the_queue(shop, django_assert_num_queries):
    shop.order("brick-house", 20)
    shop.tick()
    with django_assert_num_queries(100, exact=False) as few:
        shop.agenda.tick()
    shop.order("brick-house", 200)
    with django_assert_num_queries(len(few)):
        shop.agenda.tick()
