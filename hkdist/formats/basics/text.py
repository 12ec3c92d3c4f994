"""Files to bytes and bytes to text: the one place that decompresses and decodes."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, cast

from hkdist.errors import InputError
from hkdist.formats.basics.encodings import legacy_encoding, without_stray_bytes
from hkdist.formats.basics.framing import without_fence
from hkdist.instances import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK = 1 << 20


def too_large() -> InputError:
    """The error for contents past the size limit."""
    return InputError(f"the contents are over the limit of {limits.MAX_FILE_BYTES:,} bytes")


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """The file as a stream, decompressed if it is gzip, whatever its name."""
    try:
        with path.open("rb") as file:
            is_gzip = file.peek(2)[:2] == b"\x1f\x8b"
            yield cast(IO[bytes], gzip.GzipFile(fileobj=file)) if is_gzip else file
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged ({error})") from None
    except OSError as error:
        raise InputError(str(error.strerror or error).lower()) from None


def read_bytes(path: Path) -> bytes:
    """The file's contents, decompressed if they are gzip."""
    with opened(path) as stream:
        if path.stat().st_size > limits.MAX_FILE_BYTES:
            raise too_large()
        if path.is_file() and isinstance(stream, gzip.GzipFile):
            # Measured first, so that an oversized archive takes no memory.
            if stream.seek(limits.MAX_FILE_BYTES + 1) > limits.MAX_FILE_BYTES:
                raise too_large()
            stream.seek(0)
        contents = bytearray()
        while chunk := stream.read(_CHUNK):
            contents += chunk
            if len(contents) > limits.MAX_FILE_BYTES:
                raise too_large()
        return bytes(contents)


def check_document_size(size: int, kind: str) -> None:
    """Refuses JSON, XML or a workbook past their own, lower limit."""
    if size > limits.MAX_DOCUMENT_BYTES:
        raise InputError(
            f"{size:,} bytes of {kind} are over the limit of {limits.MAX_DOCUMENT_BYTES:,}; "
            "save it as CSV or .npy"
        )


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding, if the file declares it or is Unicode."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 and min(even, odd) < max(even, odd) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if 0 in head.rstrip(b"\x00"):
        raise InputError("this is not a text file")
    if declared := re.match(rb"(?i)<\?xml[^>]{0,200}encoding=[\"']((?!utf)[\w-]+)", head):
        return declared[1].decode()
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text whose lines end in a newline alone, without a Markdown fence around it."""
    chosen = encoding or _unicode_encoding(data)
    if chosen is None:
        mended = without_stray_bytes(data)
        data, chosen = (mended, "utf-8") if mended else (data, legacy_encoding(data))
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InputError(f"unknown encoding {chosen!r}") from None
    except UnicodeError:
        raise InputError(f"the text is not {chosen}; name its encoding with --encoding") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("this is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return without_fence(re.sub(r"\r\r?\n?", "\n", text))


def printable(name: str) -> str:
    """Without control characters, which could steer a terminal. Joiners are part of a word."""
    return "".join(one if one.isprintable() or one in "\u200c\u200d" else " " for one in name)


def spreadsheet_safe(value: Any) -> Any:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(tuple("=+-@"))
    return f"'{value}" if is_formula else value
