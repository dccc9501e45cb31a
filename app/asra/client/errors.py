"""What a call can raise. Each error survives pickling."""

from asra.schema.job import Job
from asra.schema.problem import ProblemDetails


class ClientError(Exception):
    """The base of all errors of the client."""


class UnreachableError(ClientError):
    """No try got an answer from the service."""


class ApiError(ClientError):
    """The service refused the request. `problem` has its `status`, `code` and `detail`."""

    def __init__(self, problem: ProblemDetails) -> None:
        super().__init__(problem)
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.problem.status} {self.problem.title}: {self.problem.detail}"


class JobFailedError(ClientError):
    """The `job` ended without a scheme."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.job = job

    def __str__(self) -> str:
        cause = f": {self.job.error.message}" if self.job.error else ""
        return f"job {self.job.id} ended as {self.job.state} with no scheme{cause}"


class WaitTimeoutError(ClientError):
    """The `job` had not ended in time. It goes on, and can be waited for again or cancelled."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.job = job

    def __str__(self) -> str:
        return f"job {self.job.id} is still {self.job.state}"
