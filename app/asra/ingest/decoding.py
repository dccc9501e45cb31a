"""Text in any usual encoding, to UTF-8 without a byte-order mark."""

import codecs
import re

from asra.errors import MalformedError, UnsupportedFormatError
from asra.ingest.code_pages import guess_code_page
from asra.ingest.intake import Intake

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SAMPLE_BYTES = 2**20
_NON_ASCII_RUN = re.compile(rb"[\x80-\xff]+")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:8:2], head[1:8:2]
    if all(even) != all(odd) and not (any(even) and any(odd)) and odd:
        return "utf-16-le" if any(even) else "utf-16-be"
    return None


def preview(head: bytes) -> str:
    """The start of a text file, good enough to recognise its format."""
    encoding = marked_encoding(head)
    if encoding is None and len(_CONTROL.findall(head[:512])) > 16:
        raise UnsupportedFormatError("is a binary file in no known format")
    return head.decode(encoding or "utf-8", "replace").lstrip("\ufeff \t\r\n")


def to_utf8(content: bytes, intake: Intake) -> bytes:
    encoding = marked_encoding(content)
    if encoding is None:
        if content.isascii() or (intake.options.encoding is None and _is_valid(content, "utf-8")):
            return content
        encoding = intake.options.encoding or _guess_code_page(content, intake)
    try:
        return content.decode(encoding).lstrip("\ufeff").encode()
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = (
            f"is not valid {encoding.removesuffix('-sig')}; mend it, or name the encoding with --encoding"
        )
        raise MalformedError(message, f"line {line}") from None


def _guess_code_page(content: bytes, intake: Intake) -> str:
    first = _NON_ASCII_RUN.search(content)
    position = first.start() if first else 0
    start = max(content.rfind(b"\n", 0, position) + 1, position - _SAMPLE_BYTES // 2)
    lines = [line for line in content[start : start + _SAMPLE_BYTES].splitlines() if not line.isascii()]
    runs = _NON_ASCII_RUN.findall(b" ".join(lines))
    if 2 * sum(_is_valid(run, "utf-8") for run in runs) >= len(runs):
        return "utf-8"  # with stray bytes, which the caller reports
    # The files of one export share a code page, and their ids must match.
    encoding = intake.code_page
    if encoding is None or not _is_valid(content, encoding):
        encoding = intake.code_page = guess_code_page(b"\n".join(lines[:1000]))
    intake.warn(
        "encoding_assumed",
        f"Text that is not Unicode was read as {encoding}. If names look wrong, give --encoding.",
    )
    return encoding


def _is_valid(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
