"""Runs a copy of a cell in virtual time, with and without a change. Three processes take part:

- a worker claims the question and starts a minder, and is then free to plan real orders again;
- the minder (`minding`) copies the cell, and carries progress and cancellation to and fro;
- the sandbox (`__main__`, `experiment`) simulates, and knows no real database, broker or device.
"""

# The files through which the last two talk.
BRIEF, REPORT = "brief.yaml", "report.json"
