"""`asra worker`"""


def worker() -> None:
    """Solve a cluster's jobs. Needs ASRA_DATABASE_URL and ASRA_BROKER_URL."""
    from asra.jobs.worker import run_worker
    from asra.settings import load_settings

    run_worker(load_settings())
