"""Orders for the demo's toy soldier, judged in the simulator's own world."""

import pytest
from django.urls import reverse
from django.utils import timezone

from devices import operating
from devices.forecast.quoting import quote
from devices.models import Alarm, Command, SimulatedThing
from devices.simulation.model import Fault
from devices.simulation.storage import start_clock
from orders import lifecycle
from orders.errors import Refusal
from orders.lines import Line
from orders.models import Event, Product
from planning import cells, tasks, trials, validation
from planning.models import Cell, GlobalPlan, Plan, Question
from tests.shop import assert_floor_is_clear, commands, level, status

STAGES = ["cut", "carve", "assemble", "paint-black", "paint-colour", "stamp"]


def toy(job):
    return SimulatedThing.objects.get(name=job.run.piece("workpiece")).state


def assert_made(order, units=1):
    assert status(order) == "completed"
    jobs = order.jobs.exclude(serial="")
    assert [toy(job)["stages"] for job in jobs] == [STAGES] * units
    assert_lines_are_clear()


def assert_lines_are_clear():
    assert_floor_is_clear()
    lines = SimulatedThing.objects.get(name="teams/world").state["lines"]
    assert not any(piece for line in lines.values() for piece in line)


def has_done(order, stage):
    return lambda: commands(order, arguments__stage=stage, status="succeeded").exists()


def revise(old, new):
    cell = Cell.objects.get(slug="toys")
    assert old in cell.domain
    cell.domain = cell.domain.replace(old, new)
    cell.save()
    cells.publish(cell)


def test_a_soldier_is_made_with_borrowed_workers_in_the_planned_time(shop):
    order = shop.order("toy-soldier", coat_colour="blue", emblem="star")
    shop.run()
    assert_made(order)
    job = order.jobs.get()
    assert toy(job)["parts"]["coat"] == {"colour": "blue", "shape": "round", "emblem": "star"}
    assert toy(job)["parts"]["boots"]["colour"] == "black"
    crossings = commands(order, action="cross").values_list("arguments__to", flat=True)
    assert list(crossings) == ["carving/gate", "painting/gate"]
    assert shop.clock.time == job.assignment.plan.routing.workpiece.expected_s
    assert level("limewood-block") == (995, 0)


def test_the_next_like_order_starts_without_planning(shop):
    shop.order("toy-soldier")
    shop.run()
    known = GlobalPlan.objects.count()
    order = shop.order("toy-soldier")
    shop.agendas["toys"].tick()
    assert commands(order).exists()
    assert (Plan.objects.count(), GlobalPlan.objects.count()) == (1, known)


def test_a_quote_for_soldiers_is_close_to_what_they_take(shop):
    start_clock(Cell.objects.get(slug="toys"), speed=1)
    ready = quote(shop.users.customer, [Line("toy-soldier", 1, {})]).median
    quoted_s = (ready - timezone.now()).total_seconds()
    order = shop.order("toy-soldier")
    assert quoted_s == pytest.approx(
        order.jobs.get().assignment.plan.routing.workpiece.expected_s, rel=0.3
    )


def test_the_dashboard_shows_both_workspaces_and_the_borrowed_worker(shop, client):
    order = shop.order("toy-soldier")
    shop.run(until=has_done(order, "assemble"))
    client.force_login(shop.users.operator)
    page = client.get(reverse("cell", args=["toys"])).text
    assert page.count('class="workspace"') == 2
    assert page.count('<circle class="loan"') == page.count('class="toy"') == 1
    assert "Painting team lends 1" in page
    assert f'id="node-{commands(order, action="enter").get().arguments["to"]}"' in page
    assert client.get(reverse("order", args=[order.pk])).status_code == 200


def test_a_large_order_goes_in_batches_with_both_teams_at_work(shop):
    order = shop.order("toy-soldier", 3)
    shop.run()
    assert_made(order, 3)
    sizes = [
        {t: len(p) for t, p in plan.situation.pieces.items()} for plan in GlobalPlan.objects.all()
    ]
    assert {"carving": 1, "painting": 2} in sizes
    assert max(size for plan in sizes for size in plan.values()) == 2


def test_the_teams_plan_around_a_worker_that_breaks_down(shop):
    shop.without_stand_in()
    order = shop.order("toy-soldier")
    shop.run(until=has_done(order, "cut"))
    operating.inject_fault(shop.device("wet2"), Fault.JAM, "test")
    shop.run()
    assert_made(order)
    alarm = Alarm.objects.get(kind="gave_up")
    assert alarm.command.device == "wet2"
    assert not commands(order, device="wet2", pk__gt=alarm.command.pk).exists()
    assert commands(order, action="work", status="succeeded").count() == len(STAGES)


def test_work_that_no_other_robot_can_do_waits_for_the_repair(shop):
    order = shop.order("toy-soldier")
    for name in ("wet1", "wet2"):
        operating.set_in_service(shop.device(name), False, "test")
    shop.run()
    assert "Wet worker 1, which is out of service" in order.jobs.get().reason
    assert not commands(order).exists()
    operating.set_in_service(shop.device("wet1"), True, "test")
    shop.run()
    assert_made(order)


def test_a_restart_repeats_nothing(shop):
    order = shop.order("toy-soldier")
    for moment in (
        lambda: commands(order, action="cross").exists(),
        has_done(order, "paint-black"),
    ):
        shop.run(until=moment)
        shop.restart()
    shop.run()
    assert_made(order)
    assert commands(order, action="work").count() == len(STAGES)
    assert commands(order, action="shift").count() == 8


def test_a_cancelled_soldier_rides_off_the_line_unfinished(shop):
    order = shop.order("toy-soldier")
    shop.run(until=has_done(order, "cut"))
    lifecycle.cancel_order(order.pk)
    shop.run()
    assert "assemble" not in toy(order.jobs.get())["stages"]
    assert Alarm.objects.get().kind == "leftovers"
    assert_lines_are_clear()


def test_a_spoiled_soldier_is_made_again(shop):
    order = shop.order("toy-soldier")
    operating.inject_fault(shop.device("wet1"), Fault.SCRAP, "test")
    shop.run()
    assert_made(order)
    assert level("limewood-block") == (990, 0)


def test_an_unknown_outcome_stops_the_teams_until_it_is_settled(shop):
    order = shop.order("toy-soldier")
    operating.inject_fault(shop.device("wet1"), Fault.FORGET, "test")
    shop.run(until=lambda: status(order) == "blocked")
    assert Command.objects.filter(status="unknown").count() == 1
    shop.run()
    assert_made(order)
    assert commands(order, action="work").count() == len(STAGES)


def test_teams_are_asked_side_by_side_and_the_sweep_makes_up_for_a_dead_worker(shop, monkeypatch):
    queued = []
    monkeypatch.setattr(tasks, "queue", lambda task, *arguments: queued.append((task, arguments)))
    shop.order("toy-soldier", 2)
    shop.restart()
    shop.agendas["toys"].tick()
    plan = GlobalPlan.objects.get(status="pending")
    tasks.mediate(plan.pk)
    first, second = plan.questions.all()
    assert {first.team, second.team} == {"carving", "painting"}
    Question.objects.filter(pk=first.pk).update(claimed_at="2020-01-01T00:00Z")
    tasks.ask_team(second.pk)  # returns, though the other team has not replied
    assert plan.questions.count() == 2
    for _ in range(20):
        tasks.sweep()
        while queued:
            task, arguments = queued.pop()
            task(*arguments)
    plan.refresh_from_db()
    assert plan.status == "solved"
    assert not plan.questions.filter(reply_data=None).exists()


def test_a_plan_found_after_time_ran_out_is_used_and_marked(shop):
    revise("step_s: 10", "step_s: 10\ntime_limit_s: 0.000001\nmax_steps: 20")
    order = shop.order("toy-soldier")
    shop.run()
    assert_made(order)
    assert "not proven optimal" in Event.objects.filter(kind="cell.planned").first().text


def test_a_colour_that_no_stage_gives_is_rejected(shop):
    revise("red, blue, green", "red, green")
    order = shop.order("toy-soldier", coat_colour="blue")
    assert (order.status, order.reason) == (
        "rejected",
        "It cannot be made: no stage leaves the coat's colour blue.",
    )


def test_an_engineer_can_check_and_try_a_draft(shop):
    cell, product = Cell.objects.get(slug="toys"), Product.objects.get(slug="toy-soldier")
    cell.domain = cell.domain.replace("red, blue, green", "red, green")
    (finding,) = validation.check_cell(cell)
    assert "no stage leaves the coat's colour blue" in finding.text
    choices = {"coat_colour": "red", "hat_shape": "round", "emblem": "star"}
    trials.solve(trial := trials.ask(cell, product.current, choices))
    trial.refresh_from_db()
    assert [row["what"] for row in trial.plan_data["steps"]][-len(STAGES) :] == STAGES


def test_a_robot_that_the_cell_lacks_is_refused(shop):
    assert Product.objects.get(slug="toy-soldier").cell == "toys"
    with pytest.raises(Refusal, match="no device named dry9"):
        revise("dry1:", "dry9:")
