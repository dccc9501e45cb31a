import json

import pytest

from asra.cli.main import main
from tests.export.networks import ap, exported, one_move, station


def run(*arguments):
    with pytest.raises(SystemExit) as end:
        main([str(argument) for argument in arguments])
    return end.value.code


@pytest.fixture
def files(tmp_path, capsys):
    """A snapshot and its scheme."""
    snapshot, scheme = tmp_path / "snapshot.json", tmp_path / "scheme.json"
    snapshot.write_text(json.dumps(station()))
    assert run("plan", snapshot, "-o", scheme) == 0
    capsys.readouterr()
    return snapshot, scheme


@pytest.mark.parametrize("format", ["csv", "a1", "hostapd", "ubus"])
def test_the_export_goes_to_the_output_and_what_it_skips_to_the_errors(files, format, capsys):
    assert run("export", *files, "--format", format) == 0
    printed, expected = capsys.readouterr(), exported(station(), format)
    assert printed.out == expected.content.decode()
    assert len(printed.err.splitlines()) == len({move.reason for move in expected.skipped})


def test_a_table_is_exported_with_the_options_that_planned_it(tmp_path):
    readings, nodes, scheme, script = (tmp_path / name for name in ("r.csv", "n.csv", "s.json", "s.sh"))
    readings.write_text("ue,node,rssi_dbm,serving\n02:00:00:00:00:01,a,-80,a\n02:00:00:00:00:01,b,-50,a\n")
    nodes.write_text("id,kind,interface,bssid,channel\na,ap,wlan1,,1\nb,ap,,02:00:00:00:02:00,6\n")
    assert run("plan", readings, "--nodes", nodes, "-o", scheme) == 0
    options = ["--nodes", nodes, "-f", "hostapd", "--disassociate-after", 50, "-o", script]
    assert run("export", readings, scheme, *options) == 0
    assert script.read_text().splitlines()[-1] == (
        "hostapd_cli -i wlan1 bss_tm_req 02:00:00:00:00:01 pref=1 abridged=1 valid_int=255 "
        "neighbor=02:00:00:00:02:00,0x0000,81,6,7,0301ff disassoc_imminent=1 disassoc_timer=50"
    )


def test_a_scheme_of_another_snapshot_is_refused(files, capsys):
    files[0].write_text(json.dumps(one_move(ap("a"), ap("b"))))
    assert run("export", *files, "-f", "hostapd") == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "scheme.json: is not a sound scheme for this snapshot" in printed.err
