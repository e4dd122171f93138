from planning.solvers.acting import Failure, Method, Stack, Task, Together, Wait


class Bench:
    """A platform on which each command takes one round, and those in `broken` fail."""

    def __init__(self, *broken):
        self.broken, self.triggered, self.round = list(broken), [], 0

    def trigger(self, command):
        self.triggered.append((self.round, command))
        started, fails = self.round, command in self.broken
        if fails:
            self.broken.remove(command)

        class Handle:
            @staticmethod
            def ended():
                if self.round > started and fails:
                    raise Failure(f"{command} broke")
                return self.round > started

        return Handle

    def run(self, task):
        stack = Stack(task, self)
        while stack.progress() or not stack.finished:
            self.round += 1
        return stack

    @property
    def commands(self):
        return [command for _, command in self.triggered]


def steps(name, *items, attempts=1):
    return Method(name, lambda: (item for item in items), attempts)


def task(*methods, name="do it"):
    return Task(name, lambda: methods)


def test_subtasks_are_refined_in_order_and_each_command_is_waited_for():
    bench = Bench()
    stack = bench.run(task(steps("top", "open", task(steps("sub", "pick", "place")), "close")))
    assert bench.triggered == [(0, "open"), (1, "pick"), (2, "place"), (3, "close")]
    assert stack.failure is None


def test_retry_takes_the_next_method_and_leaves_the_rest_of_the_failed_one():
    bench = Bench("belt")
    stack = bench.run(task(steps("from belt", "belt", "never"), steps("from bin", "bin")))
    assert bench.commands == ["belt", "bin"]
    assert stack.failure is None


def test_a_task_with_no_method_left_fails_the_method_below_it():
    bench = Bench("grip", "grip")
    grip = task(steps("grip", "grip", attempts=2))
    bench.run(task(steps("by robot", grip, "never"), steps("by hand", "call")))
    assert bench.commands == ["grip", "grip", "call"]


def test_the_stack_ends_with_the_last_failure():
    stack = Bench("a", "b").run(task(steps("first", "a"), steps("second", "b")))
    assert str(stack.failure) == "b broke"


def test_a_task_without_methods_says_so():
    stack = Bench().run(task(steps("top", task(name="paint it"))))
    assert str(stack.failure) == "there is no way to paint it"


def test_methods_are_looked_up_again_in_the_world_after_the_failure():
    bench = Bench("load")
    bench.run(
        Task("load", lambda: [steps("b", "pickup") if bench.commands else steps("a", "load")])
    )
    assert bench.commands == ["load", "pickup"]


def test_a_method_can_tidy_up_after_a_failure():
    def body():
        try:
            yield "weld"
        except Failure:
            yield "cool"
            raise

    bench = Bench("weld")
    assert str(bench.run(task(Method("weld", body))).failure) == "weld broke"
    assert bench.commands == ["weld", "cool"]


def test_branches_overlap_and_a_failure_waits_for_the_others():
    bench = Bench("a")
    branches = Together([task(steps("a", "a")), task(steps("b", "b1", "b2"))])
    stack = bench.run(task(steps("top", branches, "never")))
    assert bench.triggered == [(0, "a"), (0, "b1"), (1, "b2")]
    assert (bench.round, str(stack.failure)) == (2, "a broke")


def test_a_wait_in_a_branch_gives_its_reason():
    waiting = task(steps("wait", Wait("for the oven"), "bake"))
    stack = Stack(task(steps("top", Together([waiting]))), Bench())
    stack.progress()
    assert stack.waiting_for == "for the oven"
    stack.progress()
    assert stack.waiting_for == ""
