"""Changes of cell offsets as patches for 3GPP's provisioning service."""

from typing import Literal

from pydantic import Field

from asra.schema.base import ATTRIBUTE_PATTERN, Model


class PatchOptions(Model):
    """How to write ProvMnS patches."""

    max_operations: int | None = Field(default=None, ge=2)
    """In one request. ONAP takes 10."""
    test: bool = True
    """Whether to test each old value. ONAP's policy executor refuses that."""
    attribute: str = Field(
        default="cellIndividualOffset/rsrpOffsetSSB", max_length=200, pattern=ATTRIBUTE_PATTERN
    )
    """The offset's path below `attributes`."""


class PatchOperation(Model):
    op: Literal["test", "replace"]
    path: str
    value: int


class PatchRequest(Model):
    resource: str
    """Send `patch` with PATCH to `ROOT/ProvMnS/VERSION` followed by this."""
    patch: list[PatchOperation]


class SkippedChange(Model):
    """A change that no patch can express."""

    source: str = Field(alias="from")
    target: str = Field(alias="to")
    offset_db: int
    present_db: int
    dn: str | None
    reason: str
    when: Literal["before", "after"]
    """When to make it by other means. The patches are safe only once all `before` are made."""


class ProvMnsPatches(Model):
    """Requests to send in order."""

    content_type: str = "application/3gpp-json-patch+json"
    apply: list[PatchRequest]
    undo: list[PatchRequest]
    skipped: list[SkippedChange]
