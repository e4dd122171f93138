"""Schemathesis holds every route to the OpenAPI schema, on a server of the test's own."""

import os
import subprocess
import sys
from pathlib import Path

from django.contrib.auth.models import User

from orders.models import ApiToken, Design, Job, Lot
from planning.models import Device, Plan

EXAMPLES = os.environ.get("LOTONE_FUZZ_EXAMPLES")  # for a long run, with boundaries and made-up ids


def test_no_route_crashes_or_departs_from_the_schema(
    transactional_db, live_server, broker, shop, settings, tmp_path
):
    settings.API_RATE = (10**6, 1)
    shop.order("custom-bricks", design=shop.upload())
    shop.run()
    everybody = User.objects.create_superuser("admin")
    Design.objects.update(owner=everybody)
    known = {
        "orders": shop.order("desk-gadget").pk,
        **{
            f"{m.__name__.lower()}s": m.objects.latest("id").pk
            for m in (Design, Device, Job, Lot, Plan)
        },
    }
    real_rows = [_for(f"/{route}/", "id", pk) for route, pk in known.items()]
    real_rows += [_for("/units/", "serial", Job.objects.earliest("id").serial)]
    real_rows += [_for("/products/", "slug", "desk-gadget")]
    (tmp_path / "schemathesis.toml").write_text("" if EXAMPLES else "".join(real_rows))
    command = [
        *(Path(sys.executable).with_name("schemathesis"), "run", f"{live_server.url}/api/schema/"),
        *("--header", f"Authorization: Bearer {ApiToken.issue(everybody)}", "--seed", "1"),
        *("--phases", "examples,coverage,fuzzing" if EXAMPLES else "examples,fuzzing"),
        *("--max-examples", EXAMPLES or "12"),
        # No schema can say which products, options and SKUs exist.
        *("--checks", "all", "--exclude-checks", "positive_data_acceptance"),
        *("--suppress-health-check", "all", "--request-timeout", "120", "--no-color"),
    ]
    environment = os.environ | {"NO_PROXY": "*", "no_proxy": "*"}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def _for(route, parameter, value):
    """Generated ids would nearly all give 404, which says nothing of a row's fields."""
    where = f'include-path-regex = "{route}"\n'
    return f"[[operations]]\n{where}parameters = {{ 'path.{parameter}' = {value!r} }}\n"
