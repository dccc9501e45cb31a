"""The service's front page."""

from typing import get_args

from asra.export.page import render_page
from asra.schema.job import JobState


def render_job_list() -> str:
    """A shell with no network data in it: its script polls `v1/jobs`."""
    return render_page("job_list", states=get_args(JobState))
