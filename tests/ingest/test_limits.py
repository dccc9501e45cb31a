import gzip
import io
import tracemalloc
import zipfile

import polars as pl
import pytest

from asra.errors import TooLargeError
from asra.ingest import InputFile, Limits
from asra.ingest.limits import MEBIBYTE
from tests.ingest.files import EXAMPLES, HOME, STATION, beacon, convert, parquet, refusal, workbook, zipped

TABLE = b"ue,node,rsrp\nu,a,-90\nv,a,-90\nw,a,-90\n"
MRO = (EXAMPLES / "mro-sample.xml").read_bytes()
ROWS = [["ue", "node", "rsrp"], *([ue, "a", -90] for ue in "uvw")]
SNAPSHOT = {"nodes": [], "ues": [{"id": ue} for ue in "uvw"]}


def test_the_defaults_hold_a_city_of_a_million_ues():
    limits = Limits()
    assert limits.max_ues > 1_000_000
    assert limits.max_readings > 10 * 1_000_000
    assert limits.max_bytes > 1000 * 1_000_000


@pytest.mark.parametrize(
    ("content", "limit", "value", "expected"),
    [
        (TABLE, "max_bytes", 30, "30 bytes"),
        (gzip.compress(TABLE + b"\n" * 999), "max_bytes", 500, "500 bytes once unpacked"),
        (zipped({"a": TABLE + b"\n" * 999}), "max_bytes", 500, "500 bytes once unpacked"),
        (zipped(dict.fromkeys("abc", TABLE)), "max_members", 2, "2 archive members"),
        (
            gzip.compress(zipped({"a": gzip.compress(TABLE)})),
            "max_archive_depth",
            2,
            "2 archives inside each other",
        ),
        (MRO, "max_depth", 4, "4 levels of nesting"),
        ({"s": {STATION: {HOME: {"signal": -50}}}}, "max_depth", 3, "3 levels of nesting"),
        (TABLE, "max_ues", 2, "2 UEs"),
        (SNAPSHOT, "max_ues", 2, "2 UEs"),
        (MRO, "max_ues", 2, "2 UEs"),
        (MRO, "max_readings", 5, "5 readings"),
        (beacon(HOME, 100) * 3, "max_readings", 2, "2 rows"),
        (TABLE, "max_readings", 2, "2 rows"),
        (workbook(a=ROWS), "max_readings", 2, "2 rows"),
        (parquet({"ue": ["u"] * 3, "node": "a", "rsrp": -90}), "max_readings", 2, "2 rows"),
        (TABLE, "max_columns", 2, "2 columns"),
        (TABLE, "max_cells", 8, "8 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_each_limit_is_named(content, limit, value, expected):
    assert convert(content)["ues"]
    assert f"past the limit of {expected}" in refusal(
        content, limits=Limits(**{limit: value}), error=TooLargeError
    )


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused_in_little_memory():
    packed = gzip.compress(b"\n" * 16 * MEBIBYTE) * 10
    tracemalloc.start()
    message = refusal(packed, error=TooLargeError)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "300 times its size once unpacked" in message
    assert peak_bytes < 100 * MEBIBYTE


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (lambda: b"[" * 100_000, "32 levels of nesting"),
        (lambda: b'{"nodes": [], "ues": [], "policy": ' + b'{"a":' * 100_000, "32 levels of nesting"),
        (lambda: b"<a>" * 100_000, "32 levels of nesting"),
        (lambda: b'<a b="' + b"x" * 4 * MEBIBYTE, "bytes in one tag or text"),
        (lambda: b"<a>" + b"x" * 4 * MEBIBYTE, "bytes in one tag or text"),
        (lambda: b"ue,node,rsrp" + b"," * 5000 + b"\nu" * 5000, "far more than it fills"),
        (lambda: workbook(a={0: ROWS[0], 5000: [None] * 5000 + ["stray"]}), "far more than it fills"),
        (lambda: workbook(a=[["x" * 32_000] * 100] * 50), "times its size once unpacked"),
        (lambda: parquet(pl.select(ue=pl.repeat("x" * 32_000, 5000))), "times its size once unpacked"),
    ],
)
def test_small_files_that_would_fill_memory(content, expected):
    assert expected in refusal(content(), error=TooLargeError)


def test_a_zip_that_understates_a_size_is_damaged():
    content = bytearray(zipped({"a": TABLE * 1000}))
    size_at = content.rindex(b"PK\x01\x02") + 24
    content[size_at : size_at + 4] = (10).to_bytes(4, "little")
    assert zipfile.ZipFile(io.BytesIO(content)).infolist()[0].file_size == 10
    assert "damaged" in refusal(bytes(content))


def test_a_workbook_that_overstates_its_texts_is_damaged():
    with zipfile.ZipFile(io.BytesIO(workbook(a=ROWS))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/sharedStrings.xml"] = parts["xl/sharedStrings.xml"].replace(b'Count="', b'Count="99999999999')
    assert "states far more texts" in refusal(zipped(parts))


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(Limits.max_bytes // 2 + 1)
    with pytest.raises(TooLargeError, match="the input: is past the limit of 2,147,483,648 bytes"):
        InputFile.from_paths([tmp_path / "huge"] * 2)
