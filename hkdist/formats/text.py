"""Files to bytes and bytes to text: the one place that decompresses and decodes."""

import codecs
import gzip
import re
import zlib
from pathlib import Path

from hkdist.errors import InputError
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


def read_bytes(path: Path) -> bytes:
    """The file's contents, decompressed if they are gzip, whatever its name."""
    try:
        if path.stat().st_size > limits.MAX_FILE_BYTES:
            raise too_large()
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            if file.seekable() and stream is not file:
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
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged ({error})") from None
    except OSError as error:
        raise InputError(str(error.strerror or error).lower()) from None


def _guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"  # a wrong guess can garble names, never numbers
    return "utf-8"


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text whose lines end in a newline alone."""
    chosen = encoding or _guess_encoding(data)
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError:
        raise InputError(f"the text is not {chosen}; name its encoding with --encoding") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("this is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return re.sub(r"\r\r?\n?", "\n", text)
