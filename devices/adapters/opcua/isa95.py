"""The structures of ISA-95 Job Control 2 (OPC 10031-4), up to the last field that we use.

asyncua can make these from a server, but keeps them in one registry for the whole process, where
two servers whose namespaces are numbered differently would overwrite each other's.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, TypeVar

from asyncua import ua
from asyncua.common.utils import Buffer
from asyncua.ua.ua_binary import struct_from_binary, struct_to_binary
from django.utils.translation import gettext_noop

URI = "http://opcfoundation.org/UA/ISA95-JOBCONTROL_V2/"
JOB_ORDER_TYPE = 3008
SUCCESS = 1
REFUSALS = {
    2: gettext_noop("unknown job order"),
    8: gettext_noop("invalid status"),
    16: gettext_noop("it cannot accept the job order"),
}

T = TypeVar("T")


class JobState(IntEnum):
    NOT_ALLOWED_TO_START, ALLOWED_TO_START, RUNNING, INTERRUPTED, ENDED, ABORTED = range(1, 7)


@dataclass
class Optionals:
    Encoding: ua.UInt32 = field(default=0, init=False)  # which of the optional fields follow


@dataclass
class Parameter(Optionals):
    ID: ua.String = ""
    Value: ua.Variant = field(default_factory=ua.Variant)
    Description: list[ua.LocalizedText] | None = None
    EngineeringUnits: ua.EUInformation | None = None
    Subparameters: "list[Parameter] | None" = None


@dataclass
class WorkMaster(Optionals):
    ID: ua.String = ""


@dataclass
class State:
    BrowsePath: ua.RelativePath
    StateText: ua.LocalizedText
    StateNumber: ua.UInt32


@dataclass
class JobOrderHead(Optionals):
    JobOrderID: ua.String = ""


@dataclass
class JobOrder(JobOrderHead):
    Description: list[ua.LocalizedText] | None = None
    WorkMasterID: list[WorkMaster] | None = None
    StartTime: ua.DateTime | None = None
    EndTime: ua.DateTime | None = None
    Priority: ua.Int16 | None = None
    JobOrderParameters: list[Parameter] | None = None


@dataclass
class JobOrderAndState:
    """Readable only for a job order that holds no more than ours do."""

    Order: JobOrder
    States: list[State]


@dataclass
class JobResponse(Optionals):
    JobResponseID: ua.String = ""
    Description: ua.LocalizedText | None = None
    JobOrderID: ua.String = ""
    StartTime: ua.DateTime | None = None
    EndTime: ua.DateTime | None = None
    JobState: list[State] = field(default_factory=list)
    JobResponseData: list[Parameter] | None = None


def pack(structure: object, encoding: ua.NodeId) -> ua.Variant:
    packed = ua.ExtensionObject(encoding, struct_to_binary(structure))
    return ua.Variant(packed, ua.VariantType.ExtensionObject)


def unpack(kind: type[T], packed: Any) -> T:
    structure: T = struct_from_binary(kind, Buffer(packed.Body))
    return structure
