"""Tests a connection: connects as the executor would, asks how the device stands, and leaves."""

import asyncio
from concurrent.futures import Future

from devices.adapters.remote import loop
from devices.adapters.remote.driver import RemoteKind, Site
from devices.adapters.remote.link import ROUND_S, describe, load_driver
from devices.models.component import Reachable
from devices.ports import DeviceState, Unreachable
from planning.solvers.documents import InputError, validate


def probe(kind: RemoteKind, row: Reachable, site: Site) -> Future[DeviceState]:
    """The result raises `Unreachable`, with the cause in plain words."""
    return loop.spawn(_probe(kind, row.connection | row.unseal(), site))


async def _probe(kind: RemoteKind, values: dict, site: Site) -> DeviceState:
    driver = None
    try:
        driver = await load_driver(kind.driver, validate(kind.settings, values), site)
        async with asyncio.timeout(ROUND_S), driver.connected():
            return await driver.state()
    except InputError as error:
        raise Unreachable(str(error)) from None
    except Exception as error:
        raise Unreachable(describe(error, driver)) from None
