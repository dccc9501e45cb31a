"""The Windows code page of text that is not Unicode. Names of cells are too short for statistics alone."""

import re
from collections.abc import Callable

_OTHERS = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "cp932", "cp949", "cp950"]
_CYRILLIC = re.compile(r"[А-ЯЁІЇЄ]+|[А-ЯЁІЇЄ]?[а-яёіїє]+")
_LEAST_HANGUL = 5
_LAST_COMMON_HANZI = b"\xd7\xf9"


def guess_code_page(sample: bytes) -> str:
    """The first code page in which the text looks like its script's ordinary writing."""
    for encoding, is_ordinary in _TESTS.items():
        try:
            text = sample.decode(encoding)
        except UnicodeDecodeError:
            continue
        if is_ordinary(text):
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHERS).best()
    return best.encoding if best else "cp1252"


def _is_western(text: str) -> bool:
    return re.search(r"[^\x00-\x7f]{3}", text) is None


def _is_cyrillic(text: str) -> bool:
    runs = set(re.findall(r"[^\x00-\x7f«»№–—\xa0]+", text))
    return sum(_CYRILLIC.fullmatch(run) is not None for run in runs) >= 0.9 * len(runs)


def _is_korean(text: str) -> bool:
    """Chinese uses these byte pairs too, but seldom only these."""
    letters = _letters(text)
    is_common = ("가" <= letter <= "힣" and len(letter.encode("euc_kr")) == 2 for letter in letters)
    return len(letters) >= _LEAST_HANGUL and all(is_common)


def _is_chinese(text: str) -> bool:
    letters = _letters(text)
    common = sum(b"" < letter.encode("gb2312", "ignore") <= _LAST_COMMON_HANZI for letter in letters)
    return common >= 0.9 * len(letters)


def _is_japanese(text: str) -> bool:
    return re.search("[ぁ-ヿ]", text) is not None


def _letters(text: str) -> set[str]:
    return {letter for letter in set(text) if not letter.isascii()}


_TESTS: dict[str, Callable[[str], bool]] = {
    "cp1252": _is_western,
    "cp1251": _is_cyrillic,
    "cp949": _is_korean,
    "gb18030": _is_chinese,
    "cp932": _is_japanese,
}
