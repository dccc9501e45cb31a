"""A private PostgreSQL and Redis on free loopback ports."""

import os
import pwd
import random
import shutil
import signal
import socket
import subprocess
import tempfile
import uuid
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

import psutil

from tests.services.processes import eventually

CLUSTER_NEEDS = "PostgreSQL and Redis (apt install postgresql redis-server), and the extra `cluster`"


def has_cluster():
    return all([_postgres_folder(), shutil.which("redis-server"), find_spec("celery"), find_spec("psycopg")])


def free_port():
    """Below the ports that the system hands out, so that it stays free while its server is restarted."""
    while True:
        port = random.SystemRandom().randrange(15000, 32000)
        try:
            socket.create_server(("127.0.0.1", port)).close()
        except OSError:
            continue
        return port


class Postgres:
    def __init__(self):
        self._port = free_port()
        # PostgreSQL refuses to run as root, and another user cannot enter pytest's folders.
        self._folder = Path(tempfile.mkdtemp(prefix="asra-postgres-"))
        self._as_user = {"cwd": self._folder}
        if os.geteuid() == 0:
            user = pwd.getpwnam("nobody")
            os.chown(self._folder, user.pw_uid, user.pw_gid)
            self._as_user |= {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}
        initdb = [_postgres_folder() / "initdb", "-D", "data", "-U", "asra", "-A", "trust", "-E", "UTF8"]
        subprocess.run(
            [*initdb, "--no-locale", "--no-sync"], check=True, capture_output=True, **self._as_user
        )
        self.start()

    def start(self):
        options = ["-D", "data", "-h", "127.0.0.1", "-p", str(self._port), "-k", ""]
        self._process = subprocess.Popen(
            [_postgres_folder() / "postgres", *options], stderr=subprocess.DEVNULL, **self._as_user
        )
        eventually(self._answers, "PostgreSQL")

    def crash(self):
        """End at once, with nothing written out: the next start has to recover."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    @contextmanager
    def frozen(self):
        """Its connections stay open, and nothing answers on them."""
        server = psutil.Process(self._process.pid)
        server.suspend()
        processes = [server, *server.children()]
        try:
            _signal_all(processes, signal.SIGSTOP)
            yield
        finally:
            _signal_all(processes, signal.SIGCONT)

    @contextmanager
    def read_only(self):
        """As a standby is, for connections old and new."""
        with self._connect() as connection:
            try:
                connection.execute("ALTER SYSTEM SET default_transaction_read_only = on")
                connection.execute("SELECT pg_reload_conf()")
                yield
            finally:
                connection.execute("ALTER SYSTEM RESET default_transaction_read_only")
                connection.execute("SELECT pg_reload_conf()")

    def close(self):
        self.crash()
        shutil.rmtree(self._folder)

    def new_database(self):
        """The URL of an empty one."""
        name = f"asra_{uuid.uuid4().hex}"
        with self._connect() as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://asra@127.0.0.1:{self._port}/{name}"

    def _connect(self):
        import psycopg

        return psycopg.connect(self._url("postgres"), autocommit=True)

    def _answers(self):
        import psycopg

        assert self._process.poll() is None, "PostgreSQL did not start"
        try:
            self._connect().close()
        except psycopg.OperationalError:
            return False
        return True


class Redis:
    """It saves nothing, so a restart loses every message. `tls` is the files of a key and its certificate."""

    def __init__(self, tls=None):
        self.port, self._tls = free_port(), tls
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        options = ["--bind", "127.0.0.1", "--save", "", "--port", "0" if self._tls else str(self.port)]
        if self._tls:
            options += ["--tls-port", str(self.port), "--tls-auth-clients", "no"]
            options += ["--tls-key-file", self._tls[0], "--tls-cert-file", self._tls[1]]
        self._process = subprocess.Popen(["redis-server", *options], stdout=subprocess.DEVNULL)
        eventually(self._answers, "Redis")

    def kill(self):
        self._process.kill()
        self._process.wait()

    def _answers(self):
        assert self._process.poll() is None, "Redis did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def _signal_all(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


def _postgres_folder():
    """Debian keeps the server's programs off the PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent
