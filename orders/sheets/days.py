"""Reads dates. Whether the day or the month comes first is settled for a whole column."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from orders.sheets.cells import BadCell, Cell, show, word
from orders.sheets.questions import Answers, Question

ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
SERIALS = range(36_526, 109_575)  # the years 2000 to 2199, in days as spreadsheets count them
_MONTHS = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ", re.IGNORECASE)
_TIME = re.compile(
    r"[ T,]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|[-+]\d\d:?\d\d)?$",
    re.IGNORECASE,
)


def read(cell: Cell, order: str) -> date | datetime:
    """A datetime only where a time other than a bare midnight is given."""
    if (moment := _parse(cell, order)) is None:
        raise BadCell(_("%r is not a date, such as 2031-01-31.") % show(cell)[:60])
    return moment.date() if moment.time() == time() and not moment.tzinfo else moment


def field_order(column: Sequence[Cell], answers: Answers) -> str:
    """The order in which most of the column are dates. If several are, and differ, it is asked."""
    texts = list(dict.fromkeys(cell for cell in column if isinstance(cell, str) and cell))
    readings = {name: [_parse(text, order) for text in texts] for name, order in ORDERS.items()}
    fewest = min(reading.count(None) for reading in readings.values())
    best = [name for name, reading in readings.items() if reading.count(None) == fewest]
    differing = [i for i in range(len(texts)) if len({readings[name][i] for name in best}) > 1]
    if not (answers.peek("dates") or differing):
        return ORDERS[best[0]]
    if not differing:
        return ORDERS[answers.get(Question("dates", "", {name: name for name in ORDERS}))]
    first = differing[0]
    labels = {name: f"{d:%Y-%m-%d}" if (d := readings[name][first]) else name for name in best}
    if all(re.match(r"\d+\.", texts[i]) for i in differing) and "day-first" in best:
        likely = "day-first"  # nobody writes the month first with points
    else:
        likely = None
    question = Question("dates", _("Which date is %s?") % texts[first], labels)
    return ORDERS[answers.get(question, likely)]


def _parse(cell: Cell, order: str) -> datetime | None:
    if isinstance(cell, datetime):
        return cell
    text = unicodedata.normalize("NFKC", show(cell)[:80])
    with suppress(ValueError, OverflowError):
        if re.fullmatch(r"\d{5,6}([.,]\d+)?", text, re.ASCII):
            return _from_serial(Decimal(text.replace(",", ".")))
        clock = _TIME.search(text)
        day = _day(_WEEKDAY.sub("", text[: clock.start()] if clock else text), order)
        return datetime.combine(day, _time(clock) if clock else time()) if day else None
    return None


def _from_serial(days: Decimal) -> datetime | None:
    since = timedelta(seconds=round(days * 86_400))
    return datetime(1899, 12, 30) + since if int(days) in SERIALS else None


def _time(clock: re.Match[str]) -> time:
    hour, minute, second, half, zone = clock.groups("")
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    zone = zone.upper().replace("UTC", "Z")
    return time.fromisoformat(f"{hours:02}:{minute}:{second or '00'}{zone}")


def _day(text: str, order: str) -> date | None:
    if re.fullmatch(r"\d{8}", text):
        return date.fromisoformat(text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b| de | of |[年月日년월일]", " ", text)
    parts = [part for part in re.split(r"[-/., ]+", text) if part]
    if len(parts) != 3:
        return None
    if not parts[0].isdecimal():
        order = "mdy"
    elif len(parts[0]) == 4:
        order = "ymd"
    elif not parts[1].isdecimal():
        order = "dmy"
    elif order == "ymd" and not re.fullmatch(r"\d\d-\d\d-\d\d", text):
        return None
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4):
        return None
    return date(int(year) + 2000 * (len(year) == 2), _month(month), int(day))


def _month(text: str) -> int:
    """0 if it names none, or several."""
    if text.isdecimal():
        return int(text)
    start = word(text)
    named = [n for n, names in enumerate(_MONTHS, 1) if f" {start}" in f" {names}"]
    return named[0] if len(named) == 1 and len(start) >= 3 else 0
