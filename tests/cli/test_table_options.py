"""Measurement files through the commands and an upload: the page's examples, and other people's data."""

import json
import re
import shlex
from contextlib import suppress

import pytest

from asra.cli.main import main
from asra.ingest import IngestOptions
from tests.ingest.files import EXAMPLES, content_of, convert, heard, of_nodes, parquet, warned, workbook

PAGE = (EXAMPLES.parents[1] / "docs" / "inputs.md").read_text()


def lines(languages):
    blocks = re.findall(rf"```(?:{languages})\n(.*?)\n```", PAGE, re.DOTALL)
    return [line.strip() for block in blocks for line in block.splitlines()]


@pytest.mark.parametrize("command", lines("sh"))
def test_the_pages_commands_serve_every_ue(command, asra, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    run = asra(*shlex.split(command)[1:], "-o", "-")
    scheme = json.loads(run.out)
    assert (run.status, scheme["status"], scheme["unserved"]) == (0, "optimal", [])
    assert scheme["assignments"]


def test_the_page_shows_the_example_files_and_every_option():
    files = [path.read_text(errors="ignore") for path in EXAMPLES.iterdir()]
    assert set(lines("csv|xml|json|log")) <= {line.strip() for text in files for line in text.splitlines()}
    assert [name for name in IngestOptions.model_fields if name.replace("_", "-") not in PAGE] == []
    tables = [content_of(convert(EXAMPLES / f"readings.{ending}")) for ending in ("csv", "xlsx", "parquet")]
    assert tables[0] == tables[1] == tables[2]


def test_the_pages_upload(service):
    (command,) = lines("console")
    _, url, _, file, _, options = shlex.split(command)
    answer = service.http.post(
        url.partition("8000")[2],
        files={"measurements": (EXAMPLES / file.partition("@")[2]).read_bytes()},
        data={"options": options.partition("=")[2]},
    )
    scheme = service.http.get(f"/v1/jobs/{answer.json()['id']}/scheme").json()
    assert {row["ue"]: row["node"] for row in scheme["assignments"]} == {"laptop": "AP-1", "phone": "AP-2"}


def test_an_upload_takes_the_moment_the_sheet_and_scans_as_the_command_does(asra, service, tmp_path):
    rows = [line.split(",") for line in (EXAMPLES / "nodes.csv").read_text().splitlines()]
    book = tmp_path / "nodes.xlsx"
    book.write_bytes(workbook(old=rows[:2], new=rows))
    files = [EXAMPLES / "mro-sample.xml", EXAMPLES / "hostapd.log"]
    scan, moment = EXAMPLES / "lobby-scan.txt", "2026-03-02T09:00:06Z"
    flags = [
        "--nodes",
        book,
        "--nodes-sheet",
        "new",
        "--neighbours",
        f"lobby={scan}",
        "--measured-at",
        moment,
    ]
    snapshot = json.loads(asra("convert", *files, *flags).out)
    assert of_nodes(snapshot, "neighbours")["lobby"] == [{"node": "hall", "rssi_dbm": -71}]
    assert (len(snapshot["ues"]), warned(snapshot)["connections_not_live"]) == (3, 2)
    parts = [*(("measurements", file) for file in files), ("nodes", book), ("neighbours", scan)]
    answer = service.http.post(
        "/v1/jobs?validate_only=true",
        files=[(field, (path.name, path.read_bytes())) for field, path in parts],
        data={"options": json.dumps({"nodes_sheet": "new", "measured_at": moment})},
    ).json()
    assert (answer["ues"], answer["nodes"]) == (3, len(snapshot["nodes"]))
    stray = {"measurements": files[1].read_bytes(), "neighbours": ("attic.txt", scan.read_bytes())}
    assert "attic.txt: is a scan, but of no known AP" in service.http.post("/v1/jobs", files=stray).text


def test_convert_tells_what_it_found_as_the_page_shows(asra, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    told = asra("convert", "mro-sample.xml").err.splitlines()
    assert told[: len(lines("text"))] == lines("text") != []


def test_the_oran_reports(asra, shared_data):
    columns = ["ue=UEID", "serving=ServingCellID", "node=ServingCellID,N1,N2", "measured_at=MeasTimestampRF"]
    columns.append("rsrp_dbm=S_RSRP,N1_RSRP,N2_RSRP")
    arguments = [
        shared_data("oran-ue-reports.csv"),
        "--kind",
        "bs",
        *(f"--column={each}" for each in columns),
    ]
    scheme = json.loads(asra("plan", *arguments, "-o", "-").out)
    assert (len(scheme["assignments"]), len(scheme["nodes"])) == (100, 12)
    assert scheme["status"] in ("optimal", "within_gap")
    # The file has its newest reports first.
    assert heard(json.loads(asra("convert", *arguments).out), "rsrp_dbm")["12345", "555002"] == -44


def test_the_uji_scans(asra, shared_data):
    options = ["--kind", "ap", "--node-columns", "WAP*", "--missing", "100", "--gap", "0"]
    scheme = json.loads(asra("plan", shared_data("uji-validation.csv"), *options, "-o", "-").out)
    assert (scheme["status"], len(scheme["assignments"]), len(scheme["unserved"])) == ("optimal", 1101, 10)
    assert scheme["utility"] == pytest.approx(2064.8617, abs=1e-4)


def test_settings_reach_the_snapshot(asra):
    run = asra("convert", EXAMPLES / "mro-sample.xml", "--network", "north", "--max-age", "0")
    snapshot = json.loads(run.out)
    assert (snapshot["network"], snapshot["policy"]) == ("north", {"max_age_s": 0})


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--column", "ue"),
        ("--max-age", "-1"),
        ("--timezone", "Mars"),
        ("--encoding", "hex"),
        ("--measured-at", "x"),
    ],
)
def test_a_bad_option_is_named_as_it_was_typed(option, value, asra):
    run = asra("convert", EXAMPLES / "readings.csv", option, value)
    assert (run.status, run.err.startswith(f"error: {option}: ")) == (2, True)


def test_a_damaged_parquet_file_gets_one_message(tmp_path, capfd):
    content = parquet({"ue": ["u"] * 18, "node": "a", "rsrp": -90.5})
    # The footer's count of rows, which the columns then contradict.
    (tmp_path / "bad").write_bytes(content.replace(b"\x16\x24", b"\x16\x26"))
    with suppress(SystemExit):
        main(["convert", str(tmp_path / "bad")])
    (message,) = capfd.readouterr().err.splitlines()
    assert "is a damaged Parquet file" in message
