"""A device with no model of its own is simulated as the domain describes it."""

from devices.models import Component
from devices.simulation.derived import derive, function_of
from planning import cells
from tests.shop import assert_floor_is_clear, status


def test_the_domain_gives_the_acts_that_the_demo_spells_out(shop):
    revision = shop.cell.current
    for component in Component.objects.filter(device__cell=shop.cell):
        derived = derive(revision.domain, revision.layout.device[component.device.name])
        for name, function in component.settings.items():
            assert derived[name].does == function["does"]
    polish = derive(revision.domain, revision.layout.device["polisher"])["polish"]
    assert (polish.failure, polish.sets) == (0.2, {"polished": "true", "colour": "white"})


def test_a_cell_runs_on_its_domain_alone_whatever_the_parameters_are_called(shop):
    Component.objects.update(settings={})
    cell = shop.cell
    for ours, theirs in (("part", "piece"), ("to", "goal"), ("onto", "cart"), ("base", "host")):
        for mark in ("${},", "${})", "${}}}", "${}]", " {}: part", " {}: node", " {}: agv"):
            cell.domain = cell.domain.replace(mark.format(ours), mark.format(theirs))
    cell.save()
    cells.publish(cell)
    order = shop.order("desk-gadget", colour="green", knob_colour="red", polish=False)
    shop.run()
    assert status(order) == "completed"
    job = order.jobs.get()
    assert shop.piece(job, "body")["attributes"] == {"colour": "green", "shape": "hexagon"}
    assert shop.piece(job, "knob")["attributes"]["colour"] == "red"
    assert_floor_is_clear()


def test_an_action_that_a_later_revision_renamed_is_still_simulated(shop):
    Component.objects.update(settings={})
    cell = shop.cell
    cell.domain = cell.domain.replace("  paint:", "  spray:")
    cells.publish(cell)
    assert function_of(shop.device("painter").component, "paint").does == "treat"
