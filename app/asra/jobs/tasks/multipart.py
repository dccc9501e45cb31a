"""Split a `multipart/form-data` body into its parts."""

import io
from typing import NamedTuple

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from asra.errors import MalformedError, TooLargeError

MAX_PARTS = 1000


class Part(NamedTuple):
    field: str
    file_name: str
    content: bytes


class _Collector:
    """The parser's callbacks."""

    def __init__(self) -> None:
        self.parts: list[Part] = []
        self.complete = False
        self.begin_part()

    def begin_part(self) -> None:
        self._headers = io.BytesIO()
        self._content = io.BytesIO()

    def add_header_text(self, data: bytes, start: int, end: int) -> None:
        self._headers.write(data[start:end])

    def end_header(self) -> None:
        self._headers.write(b"\n")

    def add_content(self, data: bytes, start: int, end: int) -> None:
        self._content.write(memoryview(data)[start:end])

    def end_part(self) -> None:
        if len(self.parts) == MAX_PARTS:
            raise TooLargeError(f"has more than {MAX_PARTS} parts; put the files in a zip", "body")
        lines = self._headers.getvalue().split(b"\n")
        disposition = next((line for line in lines if line.lower().startswith(b"content-disposition")), b"")
        _, options = parse_options_header(disposition)
        field, file_name = (options.get(key, b"").decode(errors="replace") for key in (b"name", b"filename"))
        self.parts.append(Part(field, file_name, self._content.getvalue()))

    def end(self) -> None:
        self.complete = True


def split_parts(body: bytes, content_type: str) -> list[Part]:
    boundary = parse_options_header(content_type)[1].get(b"boundary")
    if not boundary:
        raise MalformedError("multipart/form-data needs a boundary", "Content-Type")
    collector = _Collector()
    try:
        parser = MultipartParser(
            boundary,
            {
                "on_part_begin": collector.begin_part,
                "on_header_field": collector.add_header_text,
                "on_header_value": collector.add_header_text,
                "on_header_end": collector.end_header,
                "on_part_data": collector.add_content,
                "on_part_end": collector.end_part,
                "on_end": collector.end,
            },
        )
        parser.write(body)
    except FormParserError:
        raise MalformedError("is not valid multipart/form-data", "body") from None
    if not collector.complete:
        raise MalformedError("the multipart data ends before its closing boundary", "body")
    return collector.parts
