"""The two ways to run the service, behind one interface."""

from tests.services.back_ends import Redis, free_port
from tests.services.processes import Service, Worker


class Deployment:
    """`replicas` answer requests, and `workers` solve. On one machine the service is both."""

    @property
    def api(self):
        return self.replicas[0]

    @property
    def other(self):
        """Another replica, where there is one."""
        return self.replicas[-1]

    @property
    def programs(self):
        return list(dict.fromkeys([*self.replicas, *self.workers]))

    def ready(self):
        for program in self.programs:
            program.ready()
        return self

    def restore(self):
        """Start whatever has ended, and leave no job to keep the solvers busy."""
        for program in self.programs:
            if program.process.poll() is not None:
                program.start()
        for state in ("queued", "running"):
            for job in self.api.http.get("/v1/jobs", params={"state": state}).json()["jobs"]:
                self.api.cancel(job)
        self.ready()

    def close(self):
        for program in self.programs:
            program.kill()


class Embedded(Deployment):
    def __init__(self, folder, **settings):
        self.replicas = self.workers = [Service(folder, port=free_port(), **settings)]


class Cluster(Deployment):
    """Each program has a folder of its own, so they share no disk."""

    def __init__(self, folder, postgres, *, replica_count=2, worker_count=1, **settings):
        self.postgres = postgres
        self.redis = Redis()
        settings |= {"database_url": postgres.new_database(), "broker_url": self.redis.url}
        self.replicas = [
            Service(folder / f"replica-{n}", port=free_port(), **settings) for n in range(replica_count)
        ]
        self.workers = [Worker(folder / f"worker-{n}", **settings) for n in range(worker_count)]

    def close(self):
        super().close()
        self.redis.kill()
