import hashlib
import re
import shutil
import signal
import ssl
import subprocess
import sys
import time
from pathlib import Path

import httpx
import pytest

from asra.steering.wifi.config import Config, load_config
from tests.pages import blocks
from tests.services.processes import environment
from tests.steering.openwrt import PASSWORD, Device, serving
from tests.steering.radios import Radio, crowd

PAGE = (Path(__file__).parents[2] / "docs" / "steering.md").read_text()


@pytest.fixture
def certificate(need, tmp_path):
    """Its file, its fingerprint, and a server's context."""
    key, file = tmp_path / "key.pem", tmp_path / "certificate.pem"
    making = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=OpenWrt"
    command = [need(shutil.which("openssl"), "openssl"), *making.split(), "-keyout", key, "-out", file]
    subprocess.run([*command, "-addext", "subjectAltName=IP:127.0.0.1"], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(file, key)
    return file, hashlib.sha256(ssl.PEM_cert_to_DER_cert(file.read_text())).digest().hex(":"), tls


def test_it_steers_over_https_in_real_time_and_stops_cleanly(service, certificate, tmp_path):
    file, fingerprint, tls = certificate
    radios = [Radio(1, 36, time.time), Radio(2, 44, time.time)]
    stations = crowd(radios, 4)
    with serving([Device(radio, tls=tls) for radio in radios]) as (pinned, checked):
        addresses = [f"{pinned.url}#sha256={fingerprint}", checked.url]
        (tmp_path / "steer.toml").write_text(
            f'openwrt = {addresses}\nca_file = "{file.name}"\nnetwork = "cli-steer"'
        )
        (tmp_path / "heard.csv").write_text(
            f"node,neighbour,rssi_dbm\n{radios[0].bssid},{radios[1].bssid},-70\n"
        )
        options = ["--config", "steer.toml", "--neighbours", "heard.csv", "--apply", "--interval", "0.5"]
        command = [
            sys.executable,
            "-m",
            "asra",
            "steer",
            *options,
            "--url",
            service.url,
            "--metrics-port",
            "0",
        ]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        with subprocess.Popen(
            command, env=environment(steer_password=PASSWORD), cwd=tmp_path, **pipes
        ) as run:
            try:
                printed = ""
                while "measured" not in printed:
                    printed += run.stdout.readline()
                    assert run.poll() is None, printed
                    assert "round 40" not in printed, printed
                metrics = httpx.get(re.search(r"http\S+/metrics", printed)[0], trust_env=False).text
            finally:
                run.send_signal(signal.SIGTERM)
            printed += run.stdout.read()
    assert run.returncode == 0
    assert sum(station.moves for station in stations) == 2
    assert (
        'asra_steer_moved_throughput_bytes_per_second{network="cli-steer",source="measured",when="after"}'
        in metrics
    )
    assert not re.search(f"Traceback|warning|{PASSWORD}", printed)
    assert service.http.get("/v1/jobs", params={"network": "cli-steer"}).json()["jobs"]


def test_the_password_goes_only_to_a_trusted_certificate(asra, certificate, monkeypatch):
    file, fingerprint, tls = certificate
    with serving([Device(Radio(1, 36, time.time), tls=tls)]) as [device]:
        for pin, options, message, logins in (
            ("", [], "certificate is not trusted (self", 0),
            (f"#sha256={'0' * 64}", [], "not the pinned one", 0),
            (f"#sha256={fingerprint.upper()}", [], "refuses the login of asra", 1),
            ("", ["--ca-file", file], "refuses the login of asra", 2),
        ):
            monkeypatch.setenv("ASRA_STEER_PASSWORD", "wrong-secret")
            run = asra("steer", "--openwrt", device.url + pin, *options)
            assert (run.status, device.calls["login"]) == (2, logins)
            assert message in run.err
            assert run.err.endswith("error: no device lets us in\n")
            assert "secret" not in run.err + run.out


@pytest.mark.parametrize(
    ("arguments", "config", "message"),
    [
        ([], None, "give a device"),
        (["--hostapd", "nowhere"], None, "cannot read nowhere: No such file"),
        (
            ["--openwrt", "http://asra:secret@127.0.0.1/ubus"],
            None,
            "address 1: must hold no user or password",
        ),
        (["--openwrt", "ftp://127.0.0.1"], None, "must be an address such as"),
        (["--openwrt", "http://127.0.0.1/ubus#sha256=00"], None, "a pin is"),
        (["--hostapd", ".", "--interval", "0"], None, "--interval: must be greater"),
        (["--hostapd", ".", "--url", "http://127.0.0.1", "--data-dir", "d"], None, "does not go with --url"),
        (["--hostapd", "."], 'password = "secret"', "must not hold the password"),
        (["--hostapd", "."], "[policy]\nmin_dwel_s = 3", "steer.toml: policy.min_dwel_s: unknown field"),
        (["--hostapd", "."], 'never_touch = ["printer"]', "never_touch[0]: must be a MAC address"),
        (["--hostapd", "."], "apply = yes", "steer.toml: is not TOML"),
    ],
)
def test_bad_settings_are_refused(asra, arguments, config, message):
    if config:
        Path("steer.toml").write_text(config)
    run = asra("steer", *arguments, *(["--config", "steer.toml"] if config else []))
    assert run.status == 2
    assert message in run.err
    assert "secret" not in run.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_guides_file_is_read_and_flags_override_it(tmp_path, encoding):
    [text] = blocks(PAGE, "toml")
    (path := tmp_path / "steer.toml").write_text(
        f'neighbours = ["hall=scan.txt"]\n{text}', encoding, newline="\r\n"
    )
    config = load_config(path, {"apply": False, "rounds": None, "openwrt": [], "url": "http://127.0.0.1"})
    assert (config.apply, len(config.openwrt), config.policy.min_dwell_s, config.data_dir) == (
        False,
        2,
        120,
        None,
    )
    assert config.neighbours == [f"hall={tmp_path}/scan.txt"]
    assert [name for name in Config.model_fields if not re.search(rf"`\[?{name}\b", PAGE)] == []


def test_a_password_that_is_not_text_is_refused(asra, monkeypatch):
    monkeypatch.setenv("ASRA_STEER_PASSWORD", "secret\udcff")
    run = asra("steer", "--hostapd", ".")
    assert (run.status, run.err) == (2, "error: ASRA_STEER_PASSWORD: must be UTF-8 text\n")
