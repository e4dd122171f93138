"""Judges timetables, with no code of the scheduler's."""

from itertools import pairwise


def read(text):
    """For each job and operation, the time by machine. Only for well-formed files."""
    header, *lines = text.strip().splitlines()
    numbers, first = map(int, " ".join(lines).split()), int(len(header.split()) > 2)

    def operation():
        return {next(numbers) - first: next(numbers) for _ in range(next(numbers))}

    return [[operation() for _ in range(next(numbers))] for _ in range(int(header.split()[0]))]


def write(jobs, machines):
    def line(job):
        ops = (f"{len(op)} " + " ".join(f"{m} {t}" for m, t in op.items()) for op in job)
        return f"{len(job)} " + " ".join(ops)

    return "\n".join([f"{len(jobs)} {machines}", *map(line, jobs)]) + "\n"


def random_jobs(luck, count, machines, operations, alternatives):
    def operation():
        able = luck.sample(range(machines), luck.randint(1, alternatives))
        return {machine: luck.randint(1, 20) for machine in able}

    return [[operation() for _ in range(operations)] for _ in range(count)]


def makespan(jobs, operations):
    """Of the `operations` of `plan schedule --json`, which must be a valid timetable."""
    placed = {(each["job"], each["index"]): each for each in operations}
    assert len(placed) == len(operations) == sum(map(len, jobs))
    busy = []
    for number, job in enumerate(jobs):
        ready = 0
        for index, times in enumerate(job):
            machine, start = (placed[number, index][key] for key in ("machine", "start"))
            assert start >= ready
            ready = start + times[machine]
            busy.append((machine, start, ready))
    for (machine, _, end), (other, start, _) in pairwise(sorted(busy)):
        assert machine != other or end <= start
    return max(end for _, _, end in busy)
