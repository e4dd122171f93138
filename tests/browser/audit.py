from axe_playwright_python.sync_playwright import Axe


def assert_accessible(page):
    found = Axe().run(page).response["violations"]
    grave = [v for v in found if v["impact"] in ("serious", "critical")]
    assert not [(v["id"], [n["html"][:120] for n in v["nodes"][:3]]) for v in grave], page.url
