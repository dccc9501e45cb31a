"""The broker is the one that we were told of, and over TLS it has to prove that."""

import shutil
import subprocess

import pytest

from asra.jobs.queue.broker import Broker
from tests.services.back_ends import CLUSTER_NEEDS, Redis, has_cluster


@pytest.fixture(scope="module")
def secure(need, tmp_path_factory):
    """The port of a Redis whose certificate is for `localhost` and signed by itself, and that certificate."""
    need(has_cluster(), CLUSTER_NEEDS)
    folder = tmp_path_factory.mktemp("tls")
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    files = ["-addext", "subjectAltName=DNS:localhost", "-keyout", key, "-out", certificate]
    openssl = need(shutil.which("openssl"), "openssl")
    subprocess.run([openssl, *request.split(), *files], check=True, capture_output=True)
    redis = Redis(tls=(key, certificate))
    yield redis.port, certificate
    redis.kill()


def reach(url):
    """Connect as a replica does, and as a worker does."""
    app = Broker(url)._app
    for connection in (app.connection_for_write(), app.connection_for_read()):
        with connection:
            assert connection.ensure_connection(max_retries=0).default_channel.client.ping()


def test_rediss_checks_the_certificate_and_its_name(secure):
    from kombu.exceptions import OperationalError

    port, certificate = secure
    reach(f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}")
    reach(f"rediss://127.0.0.1:{port}/0?ssl_cert_reqs=none")
    with pytest.raises(OperationalError, match=r"self.signed"):
        reach(f"rediss://localhost:{port}/0")
    with pytest.raises(OperationalError, match="mismatch"):
        reach(f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}")


def test_celerys_own_variables_do_not_override_our_setting(secure, monkeypatch):
    port, certificate = secure
    for name in ("CELERY_BROKER_URL", "CELERY_BROKER_READ_URL", "CELERY_BROKER_WRITE_URL"):
        monkeypatch.setenv(name, "memory://")
    monkeypatch.setenv("CELERY_CONFIG_MODULE", "of_another_program")
    reach(f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}")
