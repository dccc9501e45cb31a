"""Times in a snapshot."""

from datetime import UTC, datetime


def with_zone(time: datetime) -> datetime:
    """A time without a zone is taken as UTC."""
    return time if time.tzinfo else time.replace(tzinfo=UTC)


def epoch_seconds(text: str) -> float:
    return with_zone(datetime.fromisoformat(text)).timestamp()
