"""Real hostapd daemons with no radio, and stations played against them frame by frame.

With `driver=none` hostapd has no BSSID, frequency, signal or counters, and discards what it sends. So the
controller talks to it through a relay, which adds those and answers hostapd's requests as a station would.
All else, and every event, is hostapd's own.
"""

import re
import selectors
import socket
import subprocess
import threading
from contextlib import ExitStack, contextmanager

from tests.services.processes import eventually

NO_BSSID = "00" * 6
RECEIVE = "MGMT_RX_PROCESS freq=5180 datarate=0 ssi_signal=-55 frame="


def connected(path):
    end = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    end.bind("")
    end.connect(str(path))
    end.settimeout(20)
    return end


class Daemon:
    def __init__(self, program, folder, radio):
        self.radio, self.name, self.reports_sent, self.commands = radio, f"ap{radio.number}", 0, []
        self._command = [program, folder / f"{self.name}.conf"]
        self.real_path, self.path = folder / "real" / self.name, folder / "ctrl" / self.name
        lines = [
            f"interface={self.name}",
            "driver=none",
            f"ctrl_interface={self.real_path.parent}",
            "ssid=lab",
        ]
        self._command[1].write_text(
            "\n".join([*lines, "hw_mode=a", f"channel={radio.channel}", "bss_transition=1", ""])
        )

    def start(self):
        self.process = subprocess.Popen(self._command, stdout=subprocess.DEVNULL)
        eventually(self.real_path.exists, "hostapd's socket")
        self._own = connected(self.real_path)
        self.ask("SET ext_mgmt_frame_handling 1")

    def stop(self):
        self._own.close()
        self.process.terminate()
        self.process.wait()

    def ask(self, command):
        self._own.send(command.encode())
        return self._own.recv(4096).decode()

    def hear(self, kind, station, body):
        frame = f"{kind} 0000 {NO_BSSID} {station.mac} {NO_BSSID} 0000 {body}"
        assert self.ask(RECEIVE + re.sub("[ :]", "", frame)) == "OK\n"

    def associate(self, station):
        self.hear("b000", station, "000001000000")
        abilities = f"4605{station.rrm:02x}00000000" + ("7f03000008" if station.has_11v else "")
        self.hear("0000", station, f"01100a00 00036c6162 01018c {abilities}")
        response = f"1000 0000 {station.mac} {NO_BSSID} {NO_BSSID} 0000 0100000001c0"
        self.ask("MGMT_TX_STATUS_PROCESS stype=1 ok=1 buf=" + re.sub("[ :]", "", response))

    def lists(self, station):
        return "[AUTHORIZED]" in self.ask(f"STA {station.mac}")

    def pass_on(self, command, reply, daemons):
        """hostapd's reply, with what a radio would have added."""
        verb, *words = command.split()
        self.commands.append(command)
        if verb == "STATUS":
            return reply.replace("00:00:00:00:00:00", self.radio.bssid).replace(
                "freq=0", f"freq={self.radio.frequency_mhz}"
            )
        if verb.startswith("STA-") and (station := self.radio.find(reply[:17])):
            self.radio.advance()
            counters = f"rx_bytes=0\ntx_bytes={station.sent_bytes:.0f}\n"
            counters += f"tx_rate_info={10 * station.phy_mbps:.0f} mcs 7\n"
            return f"{reply}signal={station.hears[self.radio] - 9}\n{counters}"
        if verb == "REQ_BEACON" and reply != "FAIL\n":
            self._report(self.radio.find(words[0]), int(reply), bytes.fromhex(words[1]))
        if verb == "BSS_TM_REQ" and reply == "OK\n":
            self._respond(self.radio.find(words[0]), re.search(r"neighbor=([^,]+)", command)[1], daemons)
        return reply

    def _report(self, station, token, request):
        for radio, rcpi in self.radio.measure(station, op_class=request[0], channel=request[1]):
            where = f"{radio.op_class:02x}{radio.channel:02x}"
            report = f"{where} {'00' * 8} 6400 09 {rcpi:02x} ff {radio.bssid} 00 00000000"
            self.reports_sent += 1
            self.hear("d000", station, f"0501{token:02x} 271d{token:02x}0005 {report}")

    def _respond(self, station, bssid, daemons):
        code = self.radio.ask_to_move(station, bssid)
        self.hear("d000", station, f"0a0801{code:02x}00" + ("" if code else bssid))
        if station.radio is not self.radio:
            self.hear("a000", station, "0800")
            next(daemon for daemon in daemons if daemon.radio is station.radio).associate(station)


@contextmanager
def running(program, folder, radios):
    """The daemons, with their stations joined. The controller's sockets are in `folder / "ctrl"`."""
    (folder / "ctrl").mkdir()
    daemons, stopping = [Daemon(program, folder, radio) for radio in radios], threading.Event()
    with ExitStack() as stack:
        selector = stack.enter_context(selectors.DefaultSelector())
        for daemon in daemons:
            daemon.start()
            stack.callback(daemon.stop)
            for station in daemon.radio.stations:
                daemon.associate(station)
            front = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
            front.bind(str(daemon.path))
            selector.register(front, selectors.EVENT_READ, (daemon, front, None))
        thread = threading.Thread(target=_relay, args=(selector, daemons, stack, stopping))
        thread.start()
        try:
            yield daemons
        finally:
            stopping.set()
            thread.join()


def _relay(selector, daemons, stack, stopping):
    """Each of the controller's sockets gets one of its own towards hostapd."""
    backs = {}
    while not stopping.is_set():
        for key, _ in selector.select(0.05):
            daemon, front, client = key.data
            if client:
                message = key.fileobj.recv(4096)
            else:
                command, client = front.recvfrom(4096)
                if client not in backs:
                    backs[client] = stack.enter_context(connected(daemon.real_path))
                    selector.register(backs[client], selectors.EVENT_READ, (daemon, front, client))
                backs[client].send(command)
                message = daemon.pass_on(
                    command.decode(), backs[client].recv(4096).decode(), daemons
                ).encode()
            try:
                front.sendto(message, client)
            except ConnectionRefusedError:
                selector.unregister(backs.pop(client))
