import json

import pytest
from django.core.files.base import ContentFile
from django.test import Client

from devices import factory_file
from factory.demo.meshes import prism
from orders import catalogue
from orders.models import Product
from planning import tasks
from planning.models import Area, ArmPath, Mesh, ToolPath
from planning.motion import tool_paths

LID = {"name": "lid", "radius_mm": 8, "stepover_mm": 8, "faces": "[0, 1]"}


@pytest.fixture
def engineer(demo, client, broker):
    client.force_login(demo.engineer)
    return client


def upload(client, data, **fields):
    form = {"name": "plinth", "units": "", "upload": ContentFile(data, "plinth.obj"), **fields}
    return client.post("/admin/planning/mesh/add/", form)


def test_only_engineers_see_the_pages(demo, engineer):
    path = engineer.get("/pallets/workshop/").url
    area = Area.objects.first()
    mesh, tool_path = f"/meshes/{area.mesh}/", f"/tool-paths/{tool_paths.find(area).digest}/"
    pages = [path, f"{path}slots/2/", mesh, f"{mesh}surface.json", tool_path, "/pallets/workshop/"]
    posts = [mesh, f"{mesh}preview/", f"{mesh}offer/", f"{mesh}areas/{area.pk}/delete/"]
    (operator := Client()).force_login(demo.operator)
    assert {engineer.get(url, follow=True).status_code for url in pages} == {200}
    assert {operator.get(url).status_code for url in pages} == {403}
    assert {operator.post(url).status_code for url in posts} == {403}
    assert all(Client().get(url).url.startswith("/sign-in/") for url in pages)


def test_from_a_file_to_an_option_that_an_order_is_planned_with(shop, engineer):
    assert upload(engineer, prism(4, 80, 10)).url == "/meshes/plinth/"
    waiting = engineer.post("/meshes/plinth/preview/", LID).json()
    tasks.plan_tool_path(ToolPath.objects.get().pk)
    assert "covers 100.0%" in engineer.get(waiting["again"]).json()["text"]
    engineer.post("/meshes/plinth/", LID)
    product = Product.objects.get(slug="desk-gadget")
    engineer.post("/meshes/plinth/offer/", {"part": product.current.parts.get(name="knob").pk})
    catalogue.publish(catalogue.open_draft(product))
    plan = shop.order("desk-gadget", knob_area="lid").jobs.get().assignment.plan
    assert plan.routing.tool_paths["knob"] in waiting["again"]


def test_bad_input_is_explained(engineer):
    assert b"plinth.obj, line 1: v needs three numbers" in upload(engineer, b"v 1").content
    for change, message in [
        ({"faces": "[]"}, "Pick the faces"),
        ({"faces": "[999]"}, "there is no face 999"),
        ({"faces": '{"a": 1}'}, "Choose the faces"),
        ({"stepover_mm": 30}, "would leave stripes"),
        ({"radius_mm": ""}, "required"),
    ]:
        assert message in engineer.post("/meshes/gadget-knob/", LID | change).text
        assert message in engineer.post("/meshes/gadget-knob/preview/", LID | change).json()["text"]
    assert not Area.objects.filter(name="lid").exists()


def test_an_area_that_a_product_offers_stays(engineer):
    area = Area.objects.get(mesh__name="gadget-knob")
    url = f"/meshes/gadget-knob/areas/{area.pk}/"
    assert "offers the area by its present name" in engineer.post(url, LID).text
    assert "Desk gadget offers this area" in engineer.post(f"{url}delete/", follow=True).text
    engineer.post(f"/admin/planning/mesh/{area.mesh_id}/delete/", {"post": "yes"})
    assert Area.objects.get(mesh__name="gadget-knob").name == area.name


def test_old_previews_are_dropped_but_not_what_plans_use(engineer, monkeypatch):
    monkeypatch.setattr(tool_paths, "PREVIEWS_KEPT", 1)
    used = tool_paths.find(Area.objects.first())
    for face in range(3):
        engineer.post("/meshes/gadget-knob/preview/", LID | {"faces": json.dumps([face])})
    assert [path.faces for path in ToolPath.objects.all()] == [[2], used.faces]


def test_an_arm_path_is_planned_on_request_and_drawn(engineer):
    url = engineer.get("/pallets/workshop/").url
    assert "Planning the path" in engineer.get(url).text
    tasks.plan_arm_path(ArmPath.objects.get().pk)
    drawing = engineer.get(url).context["drawing"]
    assert drawing["joints"][0][2] == [950, 80, 750]
    assert drawing["joints"][-1][2] == [-255, 1245, 450]
    assert engineer.get(f"{url}slots/25/").status_code == 404
    assert "/pallets/workshop/" in engineer.get("/admin/planning/armpath/").text


def test_meshes_and_areas_travel_in_a_factory_file(demo):
    def meshes():
        fields = ("name", "faces", "radius_mm", "mesh__name", "mesh__units", "mesh__geometry")
        return list(Area.objects.order_by("mesh__name", "id").values_list(*fields))

    before, file = meshes(), factory_file.export_factory()
    Mesh.objects.all().delete()
    factory_file.import_factory(file.encode(), "factory.yaml")
    assert meshes() == before != []
