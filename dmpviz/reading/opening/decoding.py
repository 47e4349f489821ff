"""From bytes to text whose lines end in a plain newline."""

import codecs
import re

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError, LineError
from dmpviz.reading.options import Reading, is_character_set

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Old Macintosh",
    "cp850": "DOS",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w-]{1,30})")
# Other code pages, read as Western, give runs of accents, or symbols in the middle of words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{3}|[^\W\d][^\w\x00-\x7f\xa0’–—”…»®™°·]|[^\w\x00-\x7f\xa0’–—“‘«¿¡·°][^\W\d]"
    r"|[¹²³¼½¾ƒˆŸ][a-z]|[a-z][¹³¼½¾ƒˆŸÀ-ÞŠŽŒ]|(?<![^\W\d])[À-ÿ]{2}(?![^\W\d])"
)
_SAMPLE = 200_000


def decode(content: bytes, reading: Reading) -> str:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or locked Office file. Save it as xlsx or CSV.")
    encoding = reading.options.encoding or _marked(content) or _unmarked(content, reading)
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        before = content[: getattr(error, "start", 0)].decode(encoding, "replace")
        raise LineError(before.count("\n") + 1, f"this is not {encoding} text.") from None
    if "\x00" in text:
        raise InputError("This is not text, a workbook or an archive, so it cannot be a network.")
    # Files that were joined keep their marks in the middle, and DOS ended a file with Ctrl-Z.
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _marked(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)


def _unmarked(content: bytes, reading: Reading) -> str:
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if even + odd:
        return "latin-1"  # any will do: it is refused as not being text
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        return _code_page(content, error.start, reading)
    return "utf-8"


def _code_page(content: bytes, first: int, reading: Reading) -> str:
    if declared := _DECLARED.match(content):
        name = declared[1].decode()
        if is_character_set(name) and not name.lower().startswith("utf"):
            return name
    start, line = content.rfind(b"\n", 0, first) + 1, content.count(b"\n", 0, first) + 1
    if not content[:start].isascii():
        raise LineError(line, "this is not UTF-8, though the lines above it are.")
    example = content[max(start, first - 20) : first + 20].splitlines()[0]
    western = content[start : start + _SAMPLE].decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        choice = (
            f"The text is not UTF-8, and was read as Western European (cp1252): line {line} has "
            f"{shown(example.decode('cp1252'))}."
        )
        reading.guess(choice, "encoding", "cp1252", "cp1250")
        return "cp1252"
    choices = {
        f"{title}: {example.decode(name, 'replace')}": name for name, title in CODE_PAGES.items()
    }
    question = f"Line {line} is not UTF-8, and the file does not say what it is. Which encoding?"
    raise AmbiguityError(question, "encoding", choices)
