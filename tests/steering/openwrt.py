"""A stand-in for an OpenWrt device: uhttpd's ubus and hostapd's object, with their traps, on loopback."""

import asyncio
import json
import secrets
import threading
from collections import Counter
from contextlib import contextmanager, suppress
from fnmatch import fnmatch
from pathlib import Path

ACL = json.loads((Path(__file__).parents[2] / "deploy/openwrt/asra.json").read_text())["asra"]["read"]["ubus"]
PASSWORD = "s3cret-pässword"
NETWORK_TIMEOUT_S, SESSION_TIMEOUT_S, MAX_CONNECTIONS = 30, 300, 100
READING = {"login", "access", "info", "get_status", "get_clients", "rrm_beacon_req"}
METHODS = ["get_status", "get_clients", "rrm_beacon_req", "bss_mgmt_enable", "bss_transition_request"]


class Stream:
    def __init__(self, writer):
        self.writer, self.last_event_s = writer, None

    def send(self, kind, fields, now_s):
        """After its first event, a pause ends it for good, and nothing says so."""
        if self.writer.is_closing() or now_s - (self.last_event_s or now_s) >= NETWORK_TIMEOUT_S:
            return False
        self.last_event_s, text = now_s, f"event: {kind}\ndata: {json.dumps(fields)}\n\n".encode()
        self.writer.write(b"%x\r\n%s\r\n" % (len(text), text))
        return True


class Device:
    """`fault` is None, `hang`, or the bytes to answer with. `is_old` sends status codes as booleans."""

    def __init__(self, *radios, is_old=False, tls=None):
        self.radios = {f"hostapd.phy{number}-ap0": radio for number, radio in enumerate(radios)}
        self.clock, self.is_old, self.tls = radios[0].clock, is_old, tls
        self.methods, self.acl, self.fault = list(METHODS), dict(ACL), None
        self.sessions, self.calls, self.streams = {}, Counter(), {name: [] for name in self.radios}
        self.subscriptions = self.reports_sent = 0
        self.sends_responses, self.last_request = False, None

    async def serve(self, reader, writer):
        with suppress(ConnectionError, asyncio.IncompleteReadError, asyncio.CancelledError):
            while True:
                start, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().split("\r\n")
                headers = {name.lower(): value for name, _, value in (line.partition(": ") for line in lines)}
                body = await reader.readexactly(int(headers.get("content-length", 0)))
                if self.fault == "hang" or self.subscriptions >= MAX_CONNECTIONS:
                    await reader.read()
                    break
                if start.startswith("GET /ubus/subscribe/"):
                    answer = self._subscribe(start.split()[1].rpartition("/")[2], headers, writer)
                else:
                    answer = self.fault or json.dumps({"jsonrpc": "2.0", "id": 1, **self._rpc(body)}).encode()
                if answer:
                    head = b"HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n"
                    writer.write(head % len(answer) + answer)
        writer.close()

    def _subscribe(self, name, headers, writer):
        if not self._allows(headers.get("authorization", "").removeprefix("Bearer "), name, ":subscribe"):
            return b'{"code":-13,"message":"Permission denied"}'
        if name not in self.radios:
            return b'{"code":4,"message":"Not found"}'
        self.subscriptions += 1
        self.streams[name].append(Stream(writer))
        writer.write(
            b"HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\nTransfer-Encoding: chunked\r\n\r\n"
        )
        return None

    def _allows(self, session, name, method):
        if self.clock() - self.sessions.get(session, -1e9) >= SESSION_TIMEOUT_S:
            return False
        self.sessions[session] = self.clock()
        return any(fnmatch(name, pattern) and method in methods for pattern, methods in self.acl.items())

    def _rpc(self, body):
        request = json.loads(body)
        objects = dict.fromkeys(self.radios, self.methods) | {
            "iwinfo": ["info", "scan"],
            "session": ["access"],
        }
        if request["method"] == "list":
            found = [name for name in objects if any(fnmatch(name, wanted) for wanted in request["params"])]
            return {"result": {name: {method: {} for method in objects[name]} for name in found}}
        session, name, method, arguments = request["params"]
        self.calls[method] += 1
        if name not in objects:
            return {"error": {"code": -32000, "message": "Object not found"}}
        if method == "login" and session == "0" * 32:
            return {"result": self._login(**arguments)}
        if not self._allows(session, name, method):
            return {"error": {"code": -32002, "message": "Access denied"}}
        if method not in objects[name]:
            return {"result": [3]}
        if method == "access":
            return {
                "result": [0, {"access": self._allows(session, arguments["object"], arguments["function"])}]
            }
        name = f"hostapd.{arguments['device']}" if name == "iwinfo" else name
        return {"result": getattr(self, method)(name, self.radios[name], arguments)}

    def _login(self, username, password):
        if (username, password) != ("asra", PASSWORD):
            return [6]
        self.sessions[session := secrets.token_hex(16)] = self.clock()
        return [0, {"ubus_rpc_session": session, "timeout": SESSION_TIMEOUT_S}]

    def info(self, name, radio, arguments):
        return [0, {"htmode": "HT20"}]

    def scan(self, name, radio, arguments):
        others = {other for station in radio.stations for other in station.hears} - {radio}
        heard = [
            {"bssid": other.bssid.upper(), "mhz": other.frequency_mhz, "signal": -70} for other in others
        ]
        return [0, {"results": heard}]

    def get_status(self, name, radio, arguments):
        radio.advance()
        where = {"freq": radio.frequency_mhz, "channel": radio.channel, "op_class": radio.op_class}
        return [
            0,
            {"status": "ENABLED", "bssid": radio.bssid, "ssid": radio.ssid, "airtime": radio.survey, **where},
        ]

    def get_clients(self, name, radio, arguments):
        radio.admit()
        radio.advance()
        clients = radio.ghosts | {station.mac: radio.listing(station) for station in radio.stations}
        return [0, {"freq": radio.frequency_mhz, "clients": clients}]

    def bss_mgmt_enable(self, name, radio, arguments):
        self.sends_responses |= arguments.get("bss_transition") is True
        return [0]

    def rrm_beacon_req(self, name, radio, arguments):
        if any(type(arguments.get(key)) is not int for key in ("mode", "op_class", "channel", "duration")):
            return [2]
        station = radio.find(arguments["addr"])
        if not station or not station.rrm & (16 << arguments["mode"]):
            return [1]
        for heard, rcpi in radio.measure(station, arguments["op_class"], arguments["channel"]):
            report = {"address": station.mac, "bssid": heard.bssid, "rcpi": rcpi, "rsni": 60, "rep-mode": 0}
            self.reports_sent += self._notify(name, "beacon-report", report)
        return [0]

    def bss_transition_request(self, name, radio, arguments):
        self.last_request = arguments
        if [arguments.get(key) for key in ("mbo_reason", "cell_pref", "reassoc_delay")] != [4, 0, 0]:
            return [2]
        if not (station := radio.find(arguments["addr"])):
            return [4]
        code = radio.ask_to_move(station, bytes.fromhex(arguments["neighbors"][0][:12]).hex(":"))
        if self.sends_responses:
            response = {"address": station.mac, "status-code": bool(code) if self.is_old else code}
            self._notify(name, "bss-transition-response", response)
        return [0]

    def _notify(self, name, kind, fields):
        return sum(stream.send(kind, fields, self.clock()) for stream in self.streams[name])


@contextmanager
def serving(devices):
    """Gives each device its `url`."""
    loop = asyncio.new_event_loop()

    async def start():
        servers = [
            await asyncio.start_server(device.serve, "127.0.0.1", ssl=device.tls) for device in devices
        ]
        for device, server in zip(devices, servers, strict=True):
            device.name = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
            device.url = f"{'https' if device.tls else 'http'}://{device.name}/ubus"
        return servers

    async def stop():
        for server in servers:
            server.close()
        for task in (others := asyncio.all_tasks() - {asyncio.current_task()}):
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)

    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    servers = asyncio.run_coroutine_threadsafe(start(), loop).result()
    try:
        yield devices
    finally:
        asyncio.run_coroutine_threadsafe(stop(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
