import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from devices.adapters.vda5050.lif import read_lif
from planning import cells
from planning.solvers.documents import InputError
from tests.adapters.pages import page, submit
from tests.shared import shared


def lif(nodes, edges=(), stations=()):
    layout = {
        "layoutId": "ground",
        "nodes": [{"nodeId": n, "nodePosition": {"x": i, "y": 20}} for i, n in enumerate(nodes)],
        "edges": [{"edgeId": a + b, "startNodeId": a, "endNodeId": b} for a, b in edges],
        "stations": [{"stationId": "Goods in", "interactionNodeIds": [n]} for n in stations],
    }
    return json.dumps({"layouts": [layout]}).encode()


def upload(engineer, cell, data, **fields):
    file = SimpleUploadedFile("map.json", data)
    return submit(engineer, page("vehiclemap"), {"cell": cell.pk, "file": file, **fields})


def test_every_published_example_loads_with_all_its_nodes_edges_and_stations():
    paths = [
        *shared("data/lif/official/examples").iterdir(),
        shared("data/lif/continua/example.lif.json"),
    ]
    assert len(paths) >= 20
    for path in paths:
        floor, layouts = (
            read_lif(path.read_bytes(), path.name),
            json.loads(path.read_text())["layouts"],
        )
        ids = {node.name: floor.names.place(node.name).id for node in floor.nodes}

        def every(key, layouts=layouts):
            return [item for layout in layouts for item in layout.get(key, [])]

        places = {n["nodeId"]: n["nodePosition"] for n in every("nodes")}
        assert {ids[n.name]: {"x": n.x, "y": n.y} for n in floor.nodes} == places
        lanes = {frozenset((e["startNodeId"], e["endNodeId"])) for e in every("edges")}
        assert {frozenset((ids[a], ids[b])) for a, b in floor.lanes} == lanes
        stations = {n for station in every("stations") for n in station["interactionNodeIds"]}
        assert {ids[n.name] for n in floor.nodes if n.station} == stations


def test_any_ids_get_names_of_their_own():
    ids = ["N1", "n1", "1", "倉庫", "仓库", "joined", "x" * 200, "x" * 199]
    floor = read_lif(lif(ids).decode().encode("utf-16"), "map.json")
    assert [floor.names.place(node.name).id for node in floor.nodes] == ids
    assert [node.name for node in floor.nodes][:3] == ["n1", "n1-2", "n1-3"]


@pytest.mark.parametrize(
    ("data", "layout", "words"),
    [
        (lif("ab", ["ac"]), "", r"layouts\[0\].edges\[0\]: there is no node c"),
        (lif("aa"), "", r"nodes\[1\]: a is given twice"),
        (lif("a"), "roof", "has no layout roof, only ground"),
        (lif(map(str, range(1001))), "", "has 1,001 nodes"),
        (lif("a").replace(b"20", b"NaN"), "", r"nodePosition.y: should be a finite"),
        (b"[]", "", "should be a mapping"),
    ],
    ids=range(6),
)
def test_a_mistake_is_named(data, layout, words):
    with pytest.raises(InputError, match=f"^map.json.*{words}"):
        read_lif(data, "map.json", layout)


def test_an_import_extends_the_draft_or_replaces_its_map(engineer, shop):
    before = shop.cell.current
    said = upload(engineer, shop.cell, lif(["Printers", "Dock"], [("Printers", "Dock")], ["Dock"]))
    assert "one-way edges" in said
    assert shop.cell.current == before
    layout = cells.publish(shop.cell).layout
    assert (layout.node["printers"].y, layout.node["printers"].capacity) == (20, 30)
    assert layout.label("dock") == "Goods in"
    assert "dock" in layout.stations
    assert len(layout.lanes) == len(before.layout.lanes) + 1
    assert "is not valid JSON" in upload(engineer, shop.cell, b"{", replace="on")
    upload(engineer, shop.cell, lif("ab", ["ab", "ba"]), replace="on")
    assert (shop.cell.nodes.count(), shop.cell.lanes.count()) == (2, 1)
