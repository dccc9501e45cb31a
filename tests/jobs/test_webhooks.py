import base64
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from asra.errors import InputError
from asra.jobs.webhooks.sender import Attempt, WebhookSender

SECRET = "whsec_" + base64.b64encode(bytes(range(32))).decode()
BODY = '{"type": "job.succeeded", "data": {"network": "Zürich"}}'.encode()


class Receiver(BaseHTTPRequestHandler):
    """Records each request, and answers with the status that its path names."""

    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"]))
        self.server.received.append((dict(self.headers), body))
        if self.path == "/drip":
            with suppress(OSError):
                self.wfile.write(b"HTTP/1.1 200 OK\r\nslow: ")
                while not self.server.closing.wait(0.02):
                    self.wfile.write(b"x")
            return
        self.send_response(int(self.path[1:]))
        self.send_header("location", "/200")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.received, server.closing = [], threading.Event()
        server.host = f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def no_network(monkeypatch):
    def forbidden(*_, **__):
        pytest.fail("the network was used")

    monkeypatch.setattr(socket, "getaddrinfo", forbidden)
    monkeypatch.setattr(socket.socket, "connect", forbidden)


def deliver(receiver, path, **options):
    sender = WebhookSender([receiver.host], SECRET, **options)
    return sender.deliver(f"http://{receiver.host}/{path}", "msg_1", BODY)


def test_a_receiver_can_verify_the_delivery(receiver):
    assert deliver(receiver, 204) == Attempt(delivered=True, retry=False, detail="HTTP 204")
    [(headers, body)] = receiver.received
    assert headers["webhook-id"] == "msg_1"
    assert Webhook(SECRET).verify(body, headers)["data"] == {"network": "Zürich"}
    with pytest.raises(WebhookVerificationError):
        Webhook(SECRET).verify(body + b" ", headers)


@pytest.mark.parametrize(
    ("status", "retry"), [(302, True), (307, True), (404, True), (410, False), (500, True)]
)
def test_other_answers_are_failures_and_redirects_are_not_followed(receiver, status, retry):
    assert deliver(receiver, status) == Attempt(delivered=False, retry=retry, detail=f"HTTP {status}")
    assert len(receiver.received) == 1


def test_a_receiver_that_drips_its_answer_is_cut_off(receiver):
    assert deliver(receiver, "drip", timeout_s=0.3) == Attempt(False, retry=True, detail="TimeoutError")


def test_a_receiver_that_is_down_is_worth_another_try():
    with socket.create_server(("127.0.0.1", 0)) as reserved:
        reserved.shutdown(socket.SHUT_RDWR)
        host = f"127.0.0.1:{reserved.getsockname()[1]}"
        attempt = WebhookSender([host], SECRET).deliver(f"http://{host}/", "msg_1", BODY)
    assert attempt == Attempt(delivered=False, retry=True, detail="ConnectError")


def test_delivery_checks_the_list_again(receiver, no_network):
    attempt = WebhookSender([], None).deliver(f"http://{receiver.host}/200", "msg_1", BODY)
    assert (attempt.delivered, attempt.retry, receiver.received) == (False, False, [])


def test_nothing_is_allowed_by_default(no_network):
    with pytest.raises(InputError, match="webhooks are off"):
        WebhookSender([], SECRET).check("https://hooks.example/")


@pytest.mark.parametrize(
    ("rule", "url"),
    [
        ("hooks.example", "https://HOOKS.example:8443/a?b=c"),
        ("Hooks.Example:443", "https://hooks.example/"),
        ("*.ops.example", "http://a.b.ops.example/"),
        ("bücher.example", "https://xn--bcher-kva.example/"),
        ("[::1]:9000", "http://[::1]:9000/"),
    ],
)
def test_listed_hosts_pass(no_network, rule, url):
    assert WebhookSender([rule], SECRET).check(url) is None


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("https://other.example/", "not among"),
        ("https://hooks.example.other.example/", "not among"),
        ("https://hooks.example:8443/", "not among"),
        ("http://hooks.example/", "not among"),
        ("https://ops.example/", "not among"),
        ("https://devops.example/", "not among"),
        ("https://a.ops.example:99999/", "not among"),
        ("https://a..ops.example/", "not among"),
        ("https://other.example#.ops.example/", "not among"),
        ("https://hooks.example@other.example/", "user name"),
        ("ftp://hooks.example/", "must start with"),
        ("hooks.example", "must start with"),
        ("https://hooks.example/\r\nx: y", "not a URL"),
        ("https://hooks.example/" + "a" * 3000, "longer than"),
    ],
    ids=lambda value: value[:40],
)
def test_other_urls_are_refused(no_network, url, cause):
    with pytest.raises(InputError, match=cause):
        WebhookSender(["hooks.example:443", "*.ops.example"], SECRET).check(url)


@pytest.mark.parametrize("rule", ["", "*", "*.0.1", "https://hooks.example", "a.example/x", "a.example:0"])
def test_a_bad_rule_stops_start_up(rule):
    with pytest.raises(ValueError, match="not a webhook host"):
        WebhookSender([rule], SECRET)


@pytest.mark.parametrize("secret", [None, "whsec_c2hvcnQ=", "not base64 at all, though it is long enough"])
def test_a_missing_or_weak_secret_stops_start_up(secret):
    with pytest.raises(ValueError, match="secret"):
        WebhookSender(["hooks.example"], secret)
