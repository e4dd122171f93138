"""Tabu search for the least makespan, after Mastrolilli and Gambardella (2000).

A move takes an operation off a critical path, and inserts it on any of its machines at a place
where it cannot close a cycle. Moves are judged by the longest path through that operation alone.
It proves nothing, but on large, flexible shops it finds short timetables sooner than CP-SAT does.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise
from random import Random

from planning.solvers.schedule.problem import Shop, Slot, Timetable, makespan

PATIENCE = 4000  # moves without a gain, after which it goes back to the best timetable

Move = tuple[int, int, int]  # the longest path through the operation, its machine, its position


def suits(shop: Shop) -> bool:
    """Only the textbook shop: chains of operations that take time, and nothing else."""
    return not (shop.has_deadlines or shop.transport or shop.busy_until) and all(
        operation.after == ((index - 1,) if index else ())
        and not operation.release
        and all(mode.duration and not mode.breaks.each for mode in operation.modes)
        for job in shop.jobs
        for index, operation in enumerate(job.operations)
    )


class TabuSearch:
    """Operations are numbered through all jobs. Number -1 is "none", and takes no time."""

    def __init__(self, shop: Shop, start: Timetable, random: Random) -> None:
        self._random, self._moves_made, self._gained_at = random, 0, 0
        self._modes = [{mode.machine: mode.duration for mode in op.modes} for op in shop.operations]
        self._job_before = [n - 1 if op.after else -1 for n, op in enumerate(shop.operations)]
        self._job_after = [
            n + 1 if b == n else -1 for n, b in enumerate([*self._job_before[1:], -1])
        ]
        self._tabu_until = [0] * len(self._modes)
        self.best, self._shortest = start, makespan(start)
        self._go_to(start)

    def step(self) -> None:
        self._moves_made += 1
        path = self._critical_path()
        if not (chosen := self._choose(path)):
            return
        operation, (_, machine, position) = chosen
        self._queues[self._machine[operation]].remove(operation)
        self._queues[machine].insert(position, operation)
        self._machine[operation], self._time[operation] = machine, self._modes[operation][machine]
        tenure = 1 + len(path) // 2 + self._random.randint(0, len(path))
        self._tabu_until[operation] = self._moves_made + tenure
        self._measure()
        if self._makespan <= self._shortest:
            self._keep()
        if self._moves_made - self._gained_at > PATIENCE:
            self._gained_at = self._moves_made
            self._go_to(self.best)

    def _go_to(self, timetable: Timetable) -> None:
        slots = [slot for slots in timetable for slot in slots]
        self._machine = [slot.machine for slot in slots]
        self._time = [*(slot.end - slot.start for slot in slots), 0]
        self._queues: dict[int, list[int]] = defaultdict(list)
        for operation in sorted(range(len(slots)), key=lambda number: slots[number].start):
            self._queues[self._machine[operation]].append(operation)
        self._measure()

    def _keep(self) -> None:
        if self._makespan < self._shortest:
            self._shortest, self._gained_at = self._makespan, self._moves_made
        rows = zip(self._machine, self._time, self._end, strict=False)
        slots = (Slot(machine, end - time, end) for machine, time, end in rows)
        self.best = [list(islice(slots, len(job))) for job in self.best]

    def _measure(self) -> None:
        """Each operation's earliest end, and its tail: the longest path from its start on."""
        count, time = len(self._modes), self._time
        job_before, job_after = self._job_before, self._job_after
        before, after = [-1] * count, [-1] * count
        for queue in self._queues.values():
            for first, second in pairwise(queue):
                after[first], before[second] = second, first
        end, tail = [0] * (count + 1), [0] * (count + 1)
        awaited = [(a >= 0) + (b >= 0) for a, b in zip(job_before, before, strict=True)] + [0]
        order = [number for number in range(count) if not awaited[number]]
        for number in order:  # which grows into a topological order
            a, b = end[job_before[number]], end[before[number]]
            end[number] = (a if a > b else b) + time[number]  # max() would double the cost
            for successor in (job_after[number], after[number]):
                awaited[successor] -= 1
                if not awaited[successor]:
                    order.append(successor)
        for number in reversed(order):
            a, b = tail[job_after[number]], tail[after[number]]
            tail[number] = (a if a > b else b) + time[number]
        self._end, self._tail, self._before, self._makespan = end, tail, before, max(end)

    def _critical_path(self) -> list[int]:
        end, path = self._end, []
        last = [queue[-1] for queue in self._queues.values() if queue]
        critical = [number for number in last if end[number] == self._makespan]
        while critical:
            path.append(number := self._random.choice(critical))
            start = end[number] - self._time[number]
            earlier = (self._job_before[number], self._before[number])
            critical = [other for other in earlier if start and end[other] == start]
        return path

    def _choose(self, path: list[int]) -> tuple[int, Move] | None:
        """The best move that is not tabu or, if there is none, any. Ties go to the faster mode."""
        free = [number for number in path if self._tabu_until[number] < self._moves_made]
        modes, time, draw = self._modes, self._time, self._random.random
        offers = [
            (move[0], modes[number][move[1]] - time[number] + draw(), number, move)
            for number in free or [self._random.choice(path)]
            for move in self._moves(number)
        ]
        return min(offers)[2:] if offers else None

    def _moves(self, number: int) -> Iterator[Move]:
        end, tail = self._end, self._tail
        ready, rest = end[self._job_before[number]], tail[self._job_after[number]]
        for machine, duration in self._modes[number].items():
            queue = self._queues[machine]
            # What must precede it ends by `ready`, and what must follow has at most `rest`.
            low = bisect_right(queue, ready, key=end.__getitem__)
            high = bisect_left(queue, -rest, key=lambda other: -tail[other])
            if machine == self._machine[number]:
                yield from self._shifts(number, low, high)
                continue
            for position in range(min(low, high), high + 1):
                a = end[queue[position - 1]] if position else 0
                b = tail[queue[position]] if position < len(queue) else 0
                length = (a if a > ready else ready) + duration + (b if b > rest else rest)
                yield length, machine, position

    def _shifts(self, number: int, low: int, high: int) -> Iterator[Move]:
        """On its own machine, where the operations that it passes close up behind it."""
        end, tail, time, machine = self._end, self._tail, self._time, self._machine[number]
        ready, rest = end[self._job_before[number]], tail[self._job_after[number]]
        queue = [*self._queues[machine], -1]
        here = queue.index(number)
        passed = end[queue[here - 1]]
        for position in range(here + 1, high):
            other = queue[position]
            passed = max(passed, end[self._job_before[other]]) + time[other]
            length = max(ready, passed) + time[number] + max(rest, tail[queue[position + 1]])
            yield length, machine, position
        passed = tail[queue[here + 1]]
        for position in range(here - 1, low - 1, -1):
            other = queue[position]
            passed = max(passed, tail[self._job_after[other]]) + time[other]
            length = max(ready, end[queue[position - 1]]) + time[number] + max(rest, passed)
            yield length, machine, position
