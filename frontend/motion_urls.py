"""The engineers' 3D views."""

from django.urls import include, path

from frontend.views import arm_paths, meshes

mesh = [
    path("", meshes.mesh_page, name="mesh"),
    path("surface.json", meshes.surface, name="surface"),
    path("preview/", meshes.preview, name="preview-tool-path"),
    path("offer/", meshes.offer, name="offer-areas"),
    path("areas/<int:pk>/", meshes.mesh_page, name="area"),
    path("areas/<int:pk>/delete/", meshes.delete_area, name="delete-area"),
]

urlpatterns = [
    path("meshes/<slug:name>/", include(mesh)),
    path("tool-paths/<slug:digest>/", meshes.tool_path, name="tool-path"),
    path("pallets/<slug:slug>/", arm_paths.pallet, name="pallet"),
    path("arm-paths/<slug:digest>/", arm_paths.arm_path_page, name="arm-path"),
    path("arm-paths/<slug:digest>/slots/<int:slot>/", arm_paths.other_slot, name="other-slot"),
]
