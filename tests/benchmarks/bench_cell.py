"""What a busy cell gains, and what a step costs the executor.

Run alone, as `python -m tests.benchmarks.bench_cell`.
"""

from tests.benchmarks.virtual import fresh_shop  # isort: skip

import itertools
import time
import uuid
from collections import Counter

from devices.models import Command, SimulatedWork
from orders import stock
from orders.models import Job, Lot
from planning.models import Cell

ORDERS = 20
MIXES = {
    "all alike": [{}],
    "five colours": [{"colour": colour} for colour in ("blue", "red", "white", "black", "green")],
}


def make(mix, together):
    """The simulated time for the orders, and how long each device worked."""
    with fresh_shop() as shop:
        if not together:
            Cell.objects.filter(slug="workshop").update(max_open_jobs=1)
        for options in itertools.islice(itertools.cycle(mix), ORDERS):
            shop.order("desk-gadget", **options)
        busy = Counter()
        while Job.objects.exclude(status="completed").exists():
            shop.tick()
            working, before = SimulatedWork.objects.filter(phase="running"), shop.clock.time
            assert shop.advance() or not Job.objects.exclude(status="completed").exists()
            busy.update({work.device: shop.clock.time - before for work in working})
        return shop.clock.time, busy


def throughput():
    for name, mix in MIXES.items():
        (serial, _), (together, busy) = make(mix, False), make(mix, True)
        device, seconds = busy.most_common(1)[0]
        print(
            f"{ORDERS} gadgets, {name}: {together:,.0f} s together, {serial:,.0f} s one after "
            f"another, ratio {together / serial:.3f} (target 0.5); "
            f"bottleneck {device} in use {seconds / together:.0%}"
        )


def add_history(shop, commands):
    """Copies of one finished job's rows."""
    job = shop.order("brick-house").jobs.get()
    shop.run()
    job.refresh_from_db()
    numbers, keys = itertools.count(10**6), iter(uuid.uuid4, None)
    copies = commands // job.commands.count()
    copy([job], copies)
    copy(job.commands.all(), copies, key=keys)
    copy(SimulatedWork.objects.all(), copies, key=keys)
    copy(job.events.all(), copies, cell_seq=numbers, order_seq=numbers)


def copy(rows, times, **unique):
    model = type(rows[0])
    fields = [field.attname for field in model._meta.concrete_fields if not field.primary_key]
    values = [{name: getattr(row, name) for name in fields} for row in rows]
    for _ in range(times):
        fresh = (row | {name: next(source) for name, source in unique.items()} for row in values)
        model.objects.bulk_create(model(**row) for row in fresh)


def cost_per_step(open_orders, history=0, steps=300):
    """Processor time in the executor, the simulator included, for each command."""
    with fresh_shop() as shop:
        base = Lot.objects.get(item__sku="gadget-base")
        stock.receive(base.item, base.location, open_orders)
        if history:
            add_history(shop, history)
        for _ in range(open_orders):
            shop.order("desk-gadget")
        first, spent = Command.objects.order_by("id").last(), 0
        new = Command.objects.filter(pk__gt=first.pk if first else 0)
        while new.count() < steps:
            started = time.process_time()
            shop.agenda.tick() if shop.agenda else shop.restart()
            spent += time.process_time() - started
            if not shop.plan():
                shop.advance()
        return spent / new.count()


def scaling():
    base = cost_per_step(20)
    print(f"A step with 20 open orders and no history: {base * 1000:.1f} ms")
    print(f"With 200 open orders: {cost_per_step(200) / base:.2f} x (linear would be 10)")
    print(f"After 100,000 finished commands: {cost_per_step(20, 100_000) / base:.2f} x")


if __name__ == "__main__":
    throughput()
    scaling()
