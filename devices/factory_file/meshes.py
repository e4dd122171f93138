"""The entry for a mesh's file."""

from devices.factory_file.document import Place, Transfer
from devices.factory_file.entries import File
from planning.models import Mesh


class MeshFile(File):
    """The geometry is read from it again, in the units that the entry before has set."""

    def __init__(self) -> None:
        super().__init__("file", "{0.name}.{0.format}")
        self.fields = ["file", "geometry", "digest"]

    def assign(self, row: Mesh, place: Place, transfer: Transfer) -> None:
        name, data = transfer.files.read(place[self.key])
        with place[self.key].blamed():
            row.read(data, name)
