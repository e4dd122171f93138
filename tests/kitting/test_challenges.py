"""A small trial for each challenge. Without a seed, parts are numbered from 1."""

import pytest

from tests.kitting.judge import complaints, judge
from tests.kitting.trials import DISK, GEAR, PULLEY, SPOTS, document, drop, order, rae_plan, run_of


def played(data, chooser=None):
    run = run_of(data, chooser).finish()
    assert (judge(data, run), run.stopped) == ([], "")
    return run


def work(run, *functions):
    return [
        (command.device, command.function, command.arguments.get("station"))
        for command, _ in run.log
        if command.function in functions
    ]


def shipped(run):
    return {s.kit: sorted(s.pieces) for s in run.simulator.world.shipments}


def departures(run):
    return [shipment.time for shipment in run.simulator.world.shipments]


def test_a_part_is_fetched_from_the_nearest_bin():
    run = played(document(order(GEAR), {"bin4": (GEAR, 1), "bin6": (GEAR, 1)}))
    assert work(run, "pick", "place") == [("arm1", "pick", "bin6"), ("arm1", "place", "agv1")]
    look, label, travel, pick, place = 2, 0.5, (3.15 - 1.15) / 0.8, 3, 3
    assert departures(run) == [pytest.approx(look + label + travel + pick + place)]


def test_a_part_out_of_reach_is_handed_over():
    run = played(document(order(GEAR), {"bin1": (GEAR, 1)}))
    assert work(run, "pick", "place") == [
        ("arm2", "pick", "bin1"),
        ("arm2", "place", "bin3"),
        ("arm1", "pick", "bin3"),
        ("arm1", "place", "agv1"),
    ]


def test_arms_that_need_each_others_side_of_the_shared_bins_take_turns():
    kits = order(GEAR, DISK, GEAR, DISK, to=["agv1", "agv2"])
    run = played(document(kits, {"bin3": (GEAR, 4), "bin4": (DISK, 4)}))
    assert [len(parts) for parts in shipped(run).values()] == [4, 4]


def test_a_kit_waits_for_a_part_that_only_the_belt_brings():
    run = played(document(order(GEAR), {}, belt={GEAR: 40}, cycles=1))
    assert work(run, "pick") == [("arm1", "pick", "belt1")]


def test_a_spare_is_caught_before_the_last_part_in_the_bins_proves_faulty():
    bins = {"bin1": (GEAR, 1), "bin5": (DISK, 3)}
    data = document(
        order(DISK, DISK, DISK, GEAR), bins, {GEAR: 1}, 1, faulty_products=["gear_part_1"]
    )
    assert "belt|gear_part_0" in shipped(played(data))["order_0_shipment_0"]


def test_a_faulty_part_is_discarded_and_another_fetched():
    run = played(document(order(GEAR), {"bin6": (GEAR, 2)}, faulty_products=["gear_part_1"]))
    assert list(run.simulator.world.pieces_at("scrapped")) == ["gear_part_1"]
    assert shipped(run) == {"order_0_shipment_0": ["gear_part_2"]}


@pytest.mark.parametrize(
    ("mishap", "stock", "gear"),
    [
        (drop(GEAR, "bin6", (9, 9)), 2, "gear_part_2"),
        (drop(GEAR, "bin6", (-0.3, -1.916)), 1, "gear_part_1"),
        (drop(GEAR, "agv1", (0.2, 0.2)), 1, "gear_part_1"),
        (drop(GEAR, "agv1", SPOTS[1]), 1, "gear_part_1"),
    ],
    ids=["out of reach", "into a far bin", "onto the tray", "onto another slot"],
)
def test_a_dropped_part_is_recovered_or_replaced(mishap, stock, gear):
    run = played(
        document(order(GEAR, DISK), {"bin6": (GEAR, stock), "bin4": (DISK, 1)}, drops=[mishap])
    )
    assert [outcome for _, outcome in run.log].count("dropped") == 1
    assert shipped(run) == {"order_0_shipment_0": ["disk_part_1", gear]}


def test_only_the_part_that_is_ordered_upside_down_is_flipped():
    run = played(
        document(order(PULLEY, GEAR, flipped=[PULLEY]), {"bin6": (PULLEY, 1), "bin5": (GEAR, 1)})
    )
    assert work(run, "flip") == [("arm1", "flip", "bin6")]


def test_work_goes_on_in_a_blackout_but_nothing_ships_unseen():
    blackout = {"product_count": 1, "duration": 100}
    data = document(order(GEAR, GEAR, GEAR), {"bin6": (GEAR, 4)}, sensor_blackout=blackout)
    run = played(data | {"faulty_products": ["gear_part_2"]})
    places = [command.issued_at for command, _ in run.log if command.function == "place"]
    assert [time < 100 for time in places] == [True, True, True, False]


def test_a_part_dropped_in_a_blackout_is_not_buried_under_another():
    bins, mishap = {"bin6": (DISK, 1), "bin4": (GEAR, 2)}, drop(GEAR, "agv1", SPOTS[1])
    blackout = {"product_count": 1, "duration": 50}
    run = played(document(order(DISK, GEAR), bins, drops=[mishap], sensor_blackout=blackout))
    assert shipped(run) == {"order_0_shipment_0": ["disk_part_1", "gear_part_1"]}


def test_a_changed_order_keeps_what_still_fits():
    update = order(GEAR, PULLEY, when=("unwanted_products", 1))
    bins = {"bin6": (GEAR, 1), "bin5": (DISK, 1), "bin4": (PULLEY, 1)}
    run = played(document({"order_0": order(GEAR, DISK), "order_0_update_0": update}, bins))
    assert [at for *_, at in work(run, "pick")] == ["bin6", "bin5", "agv1", "bin4"]


def test_a_kit_moves_to_the_agv_that_an_update_names():
    update = order(GEAR, GEAR, to=["agv2"], when=("wanted_products", 1))
    run = played(
        document({"order_0": order(GEAR, GEAR), "order_0_update_0": update}, {"bin6": (GEAR, 2)})
    )
    assert shipped(run) == {"order_0_shipment_0": ["gear_part_1", "gear_part_2"]}


def test_a_priority_order_takes_the_tray_over():
    orders = {"order_0": order(GEAR, GEAR, GEAR), "order_1": order(DISK, when=("time", 12))}
    run = played(document(orders, {"bin6": (GEAR, 3), "bin5": (DISK, 1)}))
    assert list(shipped(run)) == ["order_1_shipment_0", "order_0_shipment_0"]


def test_scarce_parts_go_to_the_priority_order_even_from_another_tray():
    urgent = order(GEAR, GEAR, to=["agv2"], when=("wanted_products", 2))
    run = played(
        document({"order_0": order(GEAR, GEAR, GEAR), "order_1": urgent}, {"bin6": (GEAR, 3)})
    )
    assert {kit[:7]: len(parts) for kit, parts in shipped(run).items()} == {
        "order_0": 1,
        "order_1": 2,
    }


def test_a_short_kit_stays_while_a_change_could_still_free_parts():
    orders = {
        "order_0": order(GEAR, GEAR, to=["agv1", "agv2"]),
        "order_0_update_0": order(GEAR, to=["agv1", "agv2"], when=("time", 10)),
    }
    run = played(document(orders, {"bin4": (GEAR, 2)}))
    assert [len(parts) for parts in shipped(run).values()] == [1, 1]


def test_a_kit_leaves_as_it_is_before_the_time_limit():
    run = run_of(document(order(*[GEAR] * 6), {"bin4": (GEAR, 6)}, time_limit=60)).finish()
    assert 0 < len(shipped(run)["order_0_shipment_0"]) < 6
    assert departures(run)[0] <= 60


def test_rae_plan_takes_the_tray_that_is_nearer_the_parts():
    data = document(order(GEAR, GEAR, GEAR, to=["any"]), {"bin3": (GEAR, 6)})
    plain, planned = played(data), played(data, rae_plan(0, 16))
    assert [run.simulator.world.shipments[0].tray for run in (plain, planned)] == ["agv1", "agv2"]
    assert departures(planned) < departures(plain)


def test_rae_plan_cannot_see_which_parts_are_faulty():
    def first_pick(faulty):
        data = document(order(GEAR), {"bin5": (GEAR, 1), "bin6": (GEAR, 1)}, faulty_products=faulty)
        return work(played(data, rae_plan(0, 16)), "pick")[0]

    assert first_pick(["gear_part_1"]) == first_pick(["gear_part_2"])


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda world, piece: piece.update(faulty=True), "faulty or stray"),
        (lambda world, piece: piece["pose"].update(flipped=True), "faulty or stray"),
        (lambda world, piece: world["shipments"][0].update(pieces={}), "lacks a gear_part"),
        (lambda world, piece: world["shipments"][0].update(tray="agv2"), "wrong AGV"),
        (lambda world, piece: world["shipments"].clear(), "shipped 0 times"),
    ],
)
def test_the_judge_sees_a_spoilt_shipment(spoil, complaint):
    data = document(order(GEAR), {"bin6": (GEAR, 2)})
    world = played(data).simulator.world.to_data()
    spoil(world, world["shipments"][0]["pieces"]["gear_part_1"])
    assert complaint in complaints(data, world)[0]
