"""Judges assembly plans and models by brute force. It shares no code with the planner."""

from tests.solvers.brick_models import Site


def replay(bricks, steps):
    site, supply = Site(), set(range(len(bricks)))
    for pick, place in zip(steps[::2], steps[1::2], strict=True):
        [index] = pick["bricks"]
        assert (pick["action"], place["action"]) == ("pick", "place")
        assert (place["robot"], place["bricks"], place["grip"]) == (pick["robot"], [index], "face")
        assert index in supply, f"brick {index} is used twice"
        assert site.has_room(bricks[index]), f"brick {index} overlaps another"
        assert site.way_in(bricks[index]) == place["direction"], f"brick {index} cannot go in"
        supply.remove(index)
        site.add(bricks[index])
    assert not supply, "the product is unfinished"


class Oracle:
    """Tries every order of a few bricks."""

    def __init__(self, bricks):
        self.bricks = bricks
        self.known = {frozenset(range(len(bricks))): True}

    def can_finish(self, placed):
        if placed not in self.known:
            self.known[placed] = bool(self.next_bricks(placed))
        return self.known[placed]

    def next_bricks(self, placed):
        site = Site(self.bricks[index] for index in placed)
        return {
            index
            for index, one in enumerate(self.bricks)
            if index not in placed and site.way_in(one) and self.can_finish(placed | {index})
        }
