"""Recognise a file's format from its first bytes."""

import re
from enum import Enum

from asra.errors import UnsupportedFormatError
from asra.ingest.archives import Member
from asra.ingest.decoding import preview
from asra.ingest.json_text import PROMPT


class Format(Enum):
    """A value is what a table in that format is called."""

    JSON = "JSON table"
    XML = "XML"
    WORKBOOK = "xlsx table"
    PARQUET = "Parquet table"
    TEXT = "text table"
    """A delimited table, a scan, or a hostapd log, whose first report may come anywhere."""


_REFUSED = {
    b"\xd0\xcf\x11\xe0": "is an old or encrypted Office file; save it as xlsx or CSV",
    b"7z\xbc\xaf": "is a 7z archive; unpack it first",
    b"Rar!\x1a": "is a RAR archive; unpack it first",
    b"\xfd7zXZ": "is packed with xz; unpack it first",
    b"BZh91AY": "is packed with bzip2; unpack it first",
    b"\x28\xb5\x2f\xfd": "is packed with zstd; unpack it first",
    b"%PDF-": "is a PDF document; export the table as xlsx or CSV",
}
# Unlike a title such as "[Export]" or a log line's "[ 12.5]".
# After a comment or a code fence it is not valid, but the JSON reader is the one to say so.
_JSON_START = re.compile(rf'(?:(?:(?://|/\*|#|```).*|{PROMPT} ?\r?)\n\s*)*+(?:\{{|\[\s*(?:[\[\]{{"]|$))')
_XML_START = re.compile(r"<[?!A-Za-z]")


def recognise(member: Member) -> Format:
    if member.is_workbook:
        return Format.WORKBOOK
    if member.head.startswith(b"PAR1") and member.head[4:5] < b" ":
        return Format.PARQUET
    for signature, refusal in _REFUSED.items():
        if member.head.startswith(signature):
            raise UnsupportedFormatError(refusal)
    start = preview(member.head)
    if _JSON_START.match(start):
        return Format.JSON
    return Format.XML if _XML_START.match(start) else Format.TEXT
