"""Judges a run from the trial's own text and the simulator's JSON. It imports nothing of ours."""

import math


def asked_for(document):
    """Each kit's AGV and products, by the last version of its order."""
    aliases = document.get("options", {}).get("model_type_aliases", {})
    orders = {name.split("_update")[0]: order for name, order in document["orders"].items()}
    return {
        f"{name}_shipment_{index}": (
            agv,
            [(aliases.get(p["type"], p["type"]), p["pose"]) for p in order["products"].values()],
        )
        for name, order in orders.items()
        for index, agv in enumerate(order.get("destinations") or ["any"] * order["shipment_count"])
    }


def lies_as_asked(piece, product):
    type_, pose = product
    (x, y, _), (roll, _, yaw), actual = pose["xyz"], pose["rpy"], piece["pose"]
    return (
        piece["type"] == type_
        and math.dist((x, y), (actual["x"], actual["y"])) <= 0.03
        and math.cos(yaw - actual["yaw"]) > math.cos(0.1)
        and actual["flipped"] == (roll != 0)
    )


def complaints(document, world, count_the_belt=True):
    """What is wrong. A slot may be empty only if no sound part for it was left unused."""
    out_of_stock = {"on the floor", "scrapped", *([] if count_the_belt else ["on the belt"])}
    pieces = world["pieces"].values()
    unused = {p["type"] for p in pieces if not p["faulty"] and p["at"] not in out_of_stock}
    found = [
        f"scrapped a sound {p['type']}" for p in pieces if p["at"] == "scrapped" and not p["faulty"]
    ]
    for kit, (agv, products) in asked_for(document).items():
        shipments = [shipment for shipment in world["shipments"] if shipment["kit"] == kit]
        if len(shipments) != 1:
            found.append(f"{kit} was shipped {len(shipments)} times")
            continue
        if agv not in ("any", shipments[0]["tray"]):
            found.append(f"{kit} left on the wrong AGV")
        for name, piece in shipments[0]["pieces"].items():
            product = next((p for p in products if lies_as_asked(piece, p)), None)
            if piece["faulty"] or not product:
                found.append(f"{kit} holds the faulty or stray {name}")
            else:
                products.remove(product)
        found += [
            f"{kit} lacks a {type_} that was there" for type_, _ in products if type_ in unused
        ]
    return found


def judge(document, run, **options):
    refusals = [
        f"{command.text}: {outcome}" for command, outcome in run.log if "refused" in outcome
    ]
    return refusals + complaints(document, run.simulator.world.to_data(), **options)
