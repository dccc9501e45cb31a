"""What the readers of one set of files share."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from asra.errors import InputError
from asra.ingest.limits import Limits, require_at_most
from asra.ingest.options import IngestOptions
from asra.schema.base import PlanWarning
from asra.snapshot import ranges

_EXAMPLES = 5


@dataclass
class Intake:
    options: IngestOptions
    limits: Limits
    warnings: dict[str, PlanWarning] = field(default_factory=dict)
    readings: int = 0
    unnamed_ues: int = 0
    """Rows that were each taken as a UE. The count runs on through the files, so that no two share an id."""
    unmet_options: dict[str, InputError | None] = field(default_factory=dict)
    """For each option that names columns: why no table suits it so far, or None once one does."""
    open_date_order: InputError | None = None
    """A date whose order of day and month is unknown. That is an error only beside other times."""
    code_page: str | None = None
    time_sources: int = 0
    zone_marks: set[bool] = field(default_factory=set)
    """Whether times had a zone: both values if some did and some did not."""
    formats: set[str] = field(default_factory=set)
    lists_clients: bool = False
    """Whether a file says which stations are associated, so that the others are known not to be."""
    steering_advice: str | None = None
    """What to add if the UEs turn out to have only their serving links."""

    def warn(self, code: str, message: str, count: int = 1) -> None:
        """Note `count` cases, if any. Cases of one code add up, under the first message."""
        if count:
            first = self.warnings.get(code) or PlanWarning(code=code, message=message, count=0)
            self.warnings[code] = first.model_copy(update={"count": first.count + count})

    def found_clients(self, file_format: str, steering_advice: str) -> None:
        self.formats.add(file_format)
        self.lists_clients, self.steering_advice = True, steering_advice

    def warn_of_unassociated(self, count: int, named: str = "") -> None:
        message = "Devices that are not an AP's associated clients were set aside"
        self.warn("not_associated", f"{message}: {named}." if named else f"{message}.", count)

    def all_warnings(self) -> list[PlanWarning]:
        return list(self.warnings.values())

    def refuse_unmet_options(self) -> None:
        for error in filter(None, self.unmet_options.values()):
            raise error

    def count_readings(self, count: int) -> None:
        self.readings += count
        require_at_most(self.limits.max_readings, self.readings, "readings")


def quote(text: object) -> str:
    """Any value of a user's, for a message: short, and with control characters escaped."""
    return ranges.quote(str(text))


def examples(texts: Iterable[object], most: int = _EXAMPLES) -> str:
    shown = list(islice(texts, most + 1))
    return ", ".join(map(quote, shown[:most])) + (" and more" if len(shown) > most else "")
