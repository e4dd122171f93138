import random
from collections import Counter
from itertools import pairwise

import networkx as nx
import pytest

from planning.solvers.rmdp.layout import Layout
from planning.solvers.sharing.banker import Account, is_safe
from planning.solvers.sharing.traffic import Traffic, way_aside


def layout(lanes, stations):
    names = sorted({name for lane in lanes for name in lane})
    nodes = [{"name": n, "x": i, "y": 0, "station": n in stations} for i, n in enumerate(names)]
    return Layout(nodes=nodes, lanes=lanes, devices=[], output=stations[0])


CORRIDOR = layout([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")], ["a", "e"])


def test_two_vehicles_swap_ends_of_a_corridor_one_after_the_other():
    traffic = Traffic(CORRIDOR)
    traffic.book("east", "abcde")
    traffic.book("west", "edcba")
    for start, end in pairwise("abcde"):
        assert traffic.in_the_way("west", "e", "d") == "east"
        assert traffic.in_the_way("east", start, end) is None
        traffic.arrived("east", start, end)
    assert traffic.in_the_way("west", "e", "d") is None


def test_a_follower_enters_a_junction_only_once_the_leader_has_reported_leaving():
    traffic = Traffic(CORRIDOR)
    for vehicle in ("leader", "follower"):
        traffic.book(vehicle, "abcde")
    traffic.arrived("leader", "a", "b")
    assert traffic.in_the_way("follower", "a", "b") == "leader"
    traffic.arrived("leader", "b", "c")
    assert traffic.in_the_way("follower", "a", "b") is None


@pytest.mark.parametrize("seed", range(30))
def test_random_traffic_neither_collides_nor_jams(seed):
    rng = random.Random(seed)
    floor = nx.relabel_nodes(nx.connected_watts_strogatz_graph(12, 3, 0.4, seed=seed), "n{}".format)
    stations = rng.sample(sorted(floor), 4)
    traffic = Traffic(layout(list(floor.edges), stations))
    routes = {vehicle: [rng.choice(stations)] for vehicle in "uvwxy"}
    driving, trips = set(), Counter()
    while min(trips[vehicle] for vehicle in routes) < 5:
        for vehicle, route in routes.items():
            if len(route) == 1:
                goal = rng.choice([station for station in stations if station != route[0]])
                route[:] = nx.shortest_path(floor, route[0], goal)
                traffic.book(vehicle, route)
                trips[vehicle] += 1
            if not traffic.in_the_way(vehicle, *route[:2]):
                driving.add(vehicle)
        assert driving, "deadlock"
        spans = [route[: 2 if vehicle in driving else 1] for vehicle, route in routes.items()]
        junctions = [node for span in spans for node in span if node not in stations]
        lanes = [frozenset(span) for span in spans if len(span) == 2]
        assert (len(set(junctions)), len(set(lanes))) == (len(junctions), len(lanes))
        driving.remove(vehicle := rng.choice(sorted(driving)))
        traffic.arrived(vehicle, routes[vehicle].pop(0), routes[vehicle][0])


def test_vehicles_left_on_junctions_leave_in_turn_unless_they_face_each_other():
    strays = {"behind": "b", "ahead": "c"}
    traffic = Traffic(CORRIDOR)
    assert traffic.take_over(strays, {"behind": "bcde", "ahead": "cde"}) == {"behind", "ahead"}
    assert traffic.in_the_way("behind", "b", "c") == "ahead"
    assert traffic.in_the_way("ahead", "c", "d") is None
    assert not Traffic(CORRIDOR).take_over(strays, {"behind": "bcde", "ahead": "cba"})


def test_the_way_aside_passes_no_other_vehicle():
    assert way_aside(CORRIDOR, "b", ["b"]) == ["b", "a"]
    assert way_aside(CORRIDOR, "c", ["b", "c"]) == ["c", "d", "e"]
    assert way_aside(CORRIDOR, "c", ["b", "c", "d"]) is None


def test_a_state_is_safe_only_if_somebody_can_finish_first():
    both = Counter(oven=1, press=1)
    baking, pressing = Account(Counter(oven=1), both), Account(Counter(press=1), both)
    assert not is_safe({"oven": 1, "press": 1}, [baking, pressing])
    assert is_safe({"oven": 2, "press": 1}, [baking, pressing])
    assert is_safe({"oven": 1, "press": 1}, [baking, Account(Counter(), both)])
