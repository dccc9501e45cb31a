"""Why the service turns a well-formed request down."""


class RefusalError(Exception):
    """`code` is the stable name that programs see; the API maps it to an HTTP status."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail


def job_not_found() -> RefusalError:
    return RefusalError("not_found", "There is no such job. It may have been deleted, or have expired.")


def network_not_found() -> RefusalError:
    return RefusalError("not_found", "There is no such network. Its jobs may have expired.")


def store_silent() -> RefusalError:
    return RefusalError("store_unavailable", "The job store does not answer; try again.")


def disk_full() -> RefusalError:
    return RefusalError(
        "disk_full", "The disk is full or cannot be written. Stored jobs are safe; try later."
    )


def stopping() -> RefusalError:
    return RefusalError("stopping", "The service is stopping; try again.")
