"""A controller's endpoint for webhooks."""

import base64
import threading
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook

SECRET = "whsec_" + base64.b64encode(b"a secret that only the tests use").decode()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        event = Webhook(SECRET).verify(self.rfile.read(int(self.headers["content-length"])), self.headers)
        events = self.server.events[event["data"]["id"]]
        events.append(event)
        self.send_response(500 if len(events) <= int(self.path[1:]) else 204)
        self.end_headers()

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    """`events` has each job's webhooks whose signature holds. `settings` let a service send them."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.events = defaultdict(list)
        self.settings = {
            "webhook_hosts": f"127.0.0.1:{self.server_port}",
            "webhook_secret": SECRET,
            "webhook_retry_s": 0.02,
        }
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def url(self, failures=0):
        """Where a job's first `failures` deliveries get a 500."""
        return f"http://127.0.0.1:{self.server_port}/{failures}"

    def handle_error(self, *_):
        """A sender that is killed leaves half a request."""

    def close(self):
        self.shutdown()
        self.server_close()
