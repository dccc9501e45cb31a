"""The kernel cache goes stale with any kernel's source."""

import re
import shutil
from pathlib import Path

import utmax
from utmax.native import compiled


def test_an_edit_to_any_kernel_changes_the_cache_folder(tmp_path, monkeypatch):
    assert Path(utmax.__file__).parent == compiled._PACKAGE
    package = shutil.copytree(compiled._PACKAGE, tmp_path / "utmax", ignore=shutil.ignore_patterns("*.pyc"))
    monkeypatch.setattr(compiled, "_PACKAGE", package)
    folders = [compiled._find_cache_folder()]
    for path in package.rglob("*.py"):
        if re.search(r"import .*\b(kernel|step|inline)\b", path.read_text()):
            path.write_text(path.read_text() + "\n")
            folders.append(compiled._find_cache_folder())
    assert len(set(folders)) == len(folders) > 10
