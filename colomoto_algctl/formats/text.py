"""Bytes to text: the one place where encodings and line endings are dealt with."""

import codecs
import re
from dataclasses import dataclass

from ..support.errors import AlgctlError

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u2060\ufeff]")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)""")


@dataclass(frozen=True)
class Text:
    """The decoded content of a file."""

    content: str
    # The first line with bytes of a code page that nothing names. It was read as Windows-1252.
    guessed_line: int | None = None


def decode(data: bytes, encoding: str | None = None) -> Text:
    """Text with "\\n" as its line ending and no byte-order mark."""
    guessed_line = None
    encoding = encoding or _marked_encoding(data)
    if encoding is None:
        try:
            content = data.decode("utf-8")
        except UnicodeDecodeError as error:
            declared = _DECLARED.match(data)
            if declared and not declared[1].lower().startswith(b"utf"):
                return decode(data, declared[1].decode())
            guessed_line = len((data[: error.start] + b".").splitlines())
            content = data.decode("cp1252", errors="replace")
    else:
        try:
            content = data.decode(encoding)
        except LookupError:
            raise AlgctlError(f"There is no text encoding {encoding!r}.") from None
        except ValueError as error:
            raise AlgctlError(f"The file is not valid {encoding}: {error}.") from None
    if "\0" in content:
        raise AlgctlError("This is a binary file, not a model in a known format.")
    # DOS programs end a file with Ctrl-Z.
    content = content.lstrip("\ufeff").rstrip("\x1a")
    return Text(re.sub(r"\r+\n?", "\n", content) if "\r" in content else content, guessed_line)


def without_invisible(text: str) -> str:
    """Text that was copied from a web page or a paper brings invisible characters along."""
    return text if text.isascii() else _INVISIBLE.sub("", text).replace("\u00a0", " ")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in most even or most odd places.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 4 and min(even, odd) * 8 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
