"""An executor that dies, or freezes, at a chosen point: `python -m ... POINT`."""

import os
import signal
import sys

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "factory.settings"
django.setup()

from django.core.management import call_command  # noqa: E402

from devices.adapters.simulated import SimulatedDevice  # noqa: E402
from devices.execution import reports  # noqa: E402
from devices.execution.dispatch import Dispatcher  # noqa: E402

POINTS = {  # where, whether that call is made first, and the signal
    "recorded": (Dispatcher, "_send", False, signal.SIGKILL),
    "claimed": (SimulatedDevice, "func_set", False, signal.SIGKILL),
    "started": (SimulatedDevice, "func_set", True, signal.SIGKILL),
    "saved": (reports, "record_end", True, signal.SIGKILL),
    "frozen": (SimulatedDevice, "func_set", False, signal.SIGSTOP),
}
owner, name, call_first, blow = POINTS[sys.argv[1]]
original, calls = getattr(owner, name), []


def trap(*arguments):
    calls.append(name)
    if len(calls) != 2:
        return original(*arguments)
    if call_first:
        original(*arguments)
    os.kill(os.getpid(), blow)
    return original(*arguments)  # a frozen process wakes here


setattr(owner, name, trap)
call_command("executor", "--speed", "1000")
