"""What stands around pasted data and is no part of it: a Markdown fence, and comments."""

import re

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess

# A spreadsheet may have quoted the fence, and filled its row with empty cells.
_FENCE = re.compile(r'(?m)^[ \t"]*(?:`{3,}|~{3,})[\w .+=/-]*[",;\t]*$')
_COMMENT = re.compile(r"\s*(?:#|//|%|;|--\s|/\*.*\*/\s*$|<!--.*-->\s*$)")


def without_fence(text: str) -> str:
    """What is inside the text's fenced block, if it has one. The lines keep their numbers."""
    if "```" not in text and "~~~" not in text:
        return text
    fences = list(_FENCE.finditer(text))
    # Tildes also underline titles, and a description in XML or a quoted cell may hold Markdown.
    if not any("`" in fence[0] for fence in fences) and len(fences) != 2:
        return text
    above = text[: fences[0].start()]
    if above.lstrip().startswith("<") or above.count('"') % 2:
        return text
    if len(fences) > 2:
        raise InputError("the text has several fenced blocks; keep only the one with the stops")
    opening, closing = fences[0], fences[-1]
    inside = text[opening.end() : closing.start() if fences[1:] else None]
    if not re.search(r"\d", inside):
        return _FENCE.sub("", text)
    below = text[closing.end() :] if fences[1:] else ""
    if re.search(r"\d[^\d\n]+\d", f"{above}\n{below}"):
        guess("only the fenced block is read, and not the numbers outside it")
    return "\n" * above.count("\n") + inside


def without_opening_comments(text: str) -> str:
    """For JSON, which has no comments of its own. The lines keep their numbers."""
    found = re.match(r'(?:[ \t]*(?:(?:#|//).*)?\n)++(?=\s*(?:\{\s*"|\[\s*[\[{]))', text)
    return "\n" * found[0].count("\n") + text[found.end() :] if found else text


def without_closing_comments(text: str) -> str:
    """For formats in which no line of data begins as a comment does."""
    end = len(text)
    while start := text.rfind("\n", 0, end) + 1:
        line = text[start:end]
        if line.strip() and not (_COMMENT.match(line) and not re.match(r"\s*;[;\s]*[-\d]", line)):
            break
        end = start - 1
    return text[: end + 1] if text[end:].strip() else text
