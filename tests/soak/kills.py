"""The faults. Each kills something without warning, and starts it again as a supervisor would."""

import contextlib
import time

import psutil


def kill_service(deployment, choice):
    _restart(choice.choice(deployment.replicas))


def kill_starting_service(deployment, choice):
    """Once more while it opens its store and takes its jobs back."""
    replica = choice.choice(deployment.replicas)
    _restart(replica)
    time.sleep(choice.uniform(0.5, 3))
    _restart(replica)


def kill_worker(deployment, choice):
    _restart(choice.choice(deployment.workers))


def kill_child(deployment, choice):
    """A solver or a reader. The service replaces it by itself."""
    if children := choice.choice(deployment.programs).children():
        with contextlib.suppress(psutil.NoSuchProcess):
            choice.choice(children).kill()


def kill_broker(deployment, choice):
    deployment.redis.kill()
    time.sleep(choice.uniform(0, 2))
    deployment.redis.start()


def kill_database(deployment, choice):
    """A process does not start without its database, so those that were just restarted come up first."""
    deployment.ready().postgres.crash()
    time.sleep(choice.uniform(0, 2))
    deployment.postgres.start()


def _restart(program):
    program.kill()
    program.start()


KILLS = {
    "embedded": (kill_service, kill_child, kill_starting_service),
    "cluster": (kill_service, kill_worker, kill_broker, kill_child, kill_database),
}
