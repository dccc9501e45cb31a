"""Measurement files, as operators have them, to a snapshot."""

from asra.ingest.files import InputFile
from asra.ingest.limits import Limits
from asra.ingest.options import IngestOptions, parse_options
from asra.ingest.reader import read_files, read_samples

__all__ = ["IngestOptions", "InputFile", "Limits", "parse_options", "read_files", "read_samples"]
