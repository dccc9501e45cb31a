"""A bad setting stops start-up with one clear message."""

import json
import os
import re
import socket
import sqlite3
from pathlib import Path

import pytest

from asra.api.keys import load_keys
from asra.api.server import Server
from asra.settings import Settings, StartupError, load_settings, misspelt_settings
from tests.services.back_ends import CLUSTER_NEEDS, has_cluster
from tests.services.receiver import SECRET


@pytest.fixture(autouse=True)
def given(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("ASRA_")]:
        monkeypatch.delenv(name)

    def given(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"ASRA_{name.upper()}", str(value))

    given(data_dir=tmp_path, port=0)
    return given


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"workers": 0}, "ASRA_WORKERS: .* 1"),
        ({"retention_hours": "nan"}, "ASRA_RETENTION_HOURS"),
        ({"max_body_mb": "10MB"}, "ASRA_MAX_BODY_MB: .*number"),
        ({"log_level": "loud"}, "ASRA_LOG_LEVEL: .*'debug'"),
        ({"api_keys": " , "}, "ASRA_API_KEYS: .*commas"),
        ({"api_keys": '["hunter2"]'}, "ASRA_API_KEYS: .*commas"),
        (
            {"database_url": "mysql://me:hunter2@127.0.0.1/asra"},
            "ASRA_DATABASE_URL must start with postgresql",
        ),
        ({"broker_url": "redis://:hunter2@127.0.0.1"}, "ASRA_BROKER_URL needs ASRA_DATABASE_URL"),
        ({"webhook_hosts": "127.0.0.1"}, "needs ASRA_WEBHOOK_SECRET"),
        ({"webhook_hosts": "127.0.0.1", "webhook_secret": "hunter2"}, "ASRA_WEBHOOK_SECRET: .*openssl"),
        ({"webhook_hosts": "http://127.0.0.1/", "webhook_secret": SECRET}, "ASRA_WEBHOOK_HOSTS.*host:port"),
        ({"allowed_hosts": "api:8000"}, "ASRA_ALLOWED_HOSTS: .*no port"),
        ({"keys_file": "absent.json"}, "ASRA_KEYS_FILE: cannot read absent.json"),
        ({"data_dir": __file__}, "Cannot open the store in the data folder"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_is_shown(given, settings, message):
    given(**settings)
    with pytest.raises(StartupError, match=message) as raised:
        Server(load_settings())
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ([], "lists no key"),
        ({"name": "a", "key": "hunter2"}, "a JSON list"),
        ([{"name": "a", "key": ""}], r"\[0\].key"),
        ([{"key": "hunter2"}], r"\[0\].name"),
        ([{"name": "a", "key": "hunter2", "role": "admin"}], r"\[0\].role"),
        ([{"name": "a", "key": "hunter2", "network": ["north"]}], r"\[0\].network"),
        ([{"name": "a", "key": "hunter2", "networks": "north"}], r"\[0\].networks"),
        ([{"name": "a", "key": "hunter2"}, {"name": "a", "key": "other"}], r"\[1\].name"),
        ([{"name": "a", "key": "hunter2"}, {"name": "b", "key": "hunter2"}], r"\[1\].key"),
        ([{"name": "a", "key": "hunter2-unnamed", "role": "read"}], "also that of ASRA_API_KEYS"),
    ],
)
def test_a_keys_file_that_could_grant_more_than_was_meant_is_refused(given, tmp_path, keys, message):
    (tmp_path / "keys.json").write_text(json.dumps(keys))
    given(keys_file=tmp_path / "keys.json", api_keys="hunter2-unnamed")
    with pytest.raises(StartupError, match=f"ASRA_KEYS_FILE: .*{message}") as raised:
        Server(load_settings())
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_keys_file_alone_guards_the_service(tmp_path, encoding):
    keys = [{"name": "all", "key": "1"}, {"name": "none", "key": "2", "networks": []}]
    (tmp_path / "keys.json").write_text(json.dumps(keys), encoding)
    settings = load_settings(keys_file=tmp_path / "keys.json", host="0.0.0.0")
    settings.check_exposure()
    assert [(key.role, key.reaches("a")) for key in load_keys(settings)] == [
        ("write", True),
        ("write", False),
    ]


def test_an_sqlite_that_could_take_no_job(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(StartupError, match=r"SQLite 3\.34\.1, and the job store needs 3\.35"):
        Server(load_settings())


def test_a_port_in_use(given):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(StartupError, match="already in use"):
        Server(load_settings(port=taken.getsockname()[1]))


def test_a_damaged_store_is_left_as_it_is(tmp_path):
    (tmp_path / "asra.sqlite3").write_bytes(b"not a database" * 100)
    with pytest.raises(StartupError, match="not a database"):
        Server(load_settings())
    assert (tmp_path / "asra.sqlite3").read_bytes() == b"not a database" * 100


def test_a_database_that_is_down(given, need):
    need(has_cluster(), CLUSTER_NEEDS)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        given(database_url=f"postgresql://me:hunter2@127.0.0.1:{closed.getsockname()[1]}/asra")
        with pytest.raises(StartupError, match=r"ASRA_DATABASE_URL: .*refused") as raised:
            Server(load_settings())
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "planner.example"])
def test_listening_beyond_loopback_needs_a_key_or_consent(host):
    with pytest.raises(StartupError, match="ASRA_ALLOW_NO_AUTH"):
        load_settings(host=host).check_exposure()
    load_settings(host=host, api_keys="key").check_exposure()
    load_settings(host=host, allow_no_auth=True).check_exposure()


def test_flags_override_the_environment(given):
    given(host="::1", port=81)
    settings = load_settings(host=None, port=82)
    assert (settings.host, settings.port) == ("::1", 82)


def test_a_misspelt_setting_is_pointed_out(given):
    given(api_key="key", retention_hour=1, service_port_http=8000)
    assert misspelt_settings() == {
        "ASRA_API_KEY": "ASRA_API_KEYS",
        "ASRA_RETENTION_HOUR": "ASRA_RETENTION_HOURS",
    }


def test_the_manual_lists_every_setting_with_its_default():
    manual = (Path(__file__).parents[1] / "docs" / "operations.md").read_text()
    listed = dict(re.findall(r"^\| `ASRA_(\w+)` \| `?([^`|]*)`? \|", manual, re.MULTILINE))
    defaults = {name.upper(): field.default for name, field in Settings.model_fields.items()}
    assert listed == {
        name: "none" if value in (None, ()) else str(value).lower() for name, value in defaults.items()
    }
