"""Screenshots of every page in each state: `python -m tests.browser.pictures FOLDER [PATTERN]`.

It also renews the pictures in docs/images.
"""

import re
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.conftest import KEEP_TO_ITSELF, chromium_path
from tests.browser.showroom import open_showroom
from tests.shared import CHECKOUT

SIZES = {"stranger": [1280, 375], "customer": [1280, 375], "operator": [1920, 375]}
HEIGHTS = {1920: 1080, 1280: 860, 375: 740}
IN_THE_DOCS = {
    "dashboard": "busy-operator-dashboard-1920",
    "order": "busy-customer-orders-2-1280",
    "configurator": r"busy-customer-products-custom-bricks-option-design-\d+-1280",
}


def main(folder, pattern=""):
    with sync_playwright() as playwright, open_showroom() as showroom:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=KEEP_TO_ITSELF)
        for scene in ("empty", "busy", "trouble"):
            for role, urls in showroom.play(scene).items():
                page = showroom.window(browser, role)
                page.on("console", lambda entry: print(entry.text))
                page.on("pageerror", print)
                for url in urls:
                    name = "-".join([scene, role, *re.findall(r"\w+", url)])
                    if re.search(pattern, name):
                        page.goto(url)
                        _shoot(page, Path(folder), name, SIZES[role])
                page.context.close()


def _shoot(page, folder, name, widths):
    page.wait_for_function("() => !document.querySelector('.build:empty, [data-pending]')")
    for width in widths:
        page.set_viewport_size({"width": width, "height": HEIGHTS[width]})
        page.wait_for_timeout(300)
        page.screenshot(path=folder / f"{name}-{width}.png", full_page=True)
        for picture, shows in IN_THE_DOCS.items():
            if re.fullmatch(shows, f"{name}-{width}"):
                page.screenshot(path=CHECKOUT / "docs" / "images" / f"{picture}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
