"""What all models of the contract share."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import AwareDatetime, BaseModel, BeforeValidator, ConfigDict, Field

MAC_PATTERN = r"^[0-9A-Fa-f]{2}([:-][0-9A-Fa-f]{2}){5}$"
PLMN_PATTERN = r"^[0-9]{3}-[0-9]{2,3}$"
A1_ID_PATTERN = r"^[0-9A-Fa-f]{16}$"
NAME_PATTERN = r"^[^\x00-\x1f\x7f]+$"
ATTRIBUTE_PATTERN = r"^[A-Za-z0-9_:-]+(/[A-Za-z0-9_:-]+)*$"
PATTERNS_IN_WORDS = {
    ATTRIBUTE_PATTERN: "names with / between them",
    MAC_PATTERN: "a MAC address",
    PLMN_PATTERN: "MCC-MNC, as in 314-628",
    A1_ID_PATTERN: "16 hexadecimal digits",
    NAME_PATTERN: "free of control characters",
}
TIME_IN_WORDS = "a time such as 2026-03-02T09:15:00Z"

Id = Annotated[str, Field(min_length=1, max_length=256)]
Mac = Annotated[str, Field(pattern=MAC_PATTERN)]
Kind = Literal["bs", "ap"]


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


# To JSON, 2.0 is as much an integer as 2.
WHOLE = BeforeValidator(_whole)


def _iso_time(value: object) -> object:
    try:
        return datetime.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        raise ValueError(f"must be {TIME_IN_WORDS}") from None


Time = Annotated[datetime, BeforeValidator(_iso_time)]
ZonedTime = Annotated[AwareDatetime, BeforeValidator(_iso_time)]


class Model(BaseModel):
    """An immutable object that refuses unknown fields, NaN and infinity."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
    )


class PlanWarning(Model):
    """Something that was dropped, assumed or combined on the way to a scheme."""

    code: str = Field(min_length=1, max_length=64)
    """A stable name for the kind of warning."""
    message: str = Field(max_length=10_000)
    count: int = Field(default=1, ge=0)
    """How many readings, UEs or rows it concerns."""
