"""Leads the process group of the supervisor's children, and ends it if the supervisor is killed.

Run as a script. Its standard input is a pipe that closes when the supervisor is gone, and its
argument is a folder to remove then.
"""

import os
import shutil
import signal
import sys
import time

GRACE_S = 3

if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    sys.stdin.read()
    os.killpg(0, signal.SIGTERM)
    time.sleep(GRACE_S)
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os.killpg(0, signal.SIGKILL)
