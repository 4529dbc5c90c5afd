"""Keep names from files and command lines from being taken for anything but text."""

FORMULA_STARTS = ("=", "+", "-", "@")


def printable(text: str) -> str:
    """`text` on one line, with control characters, invisible ones and undecodable bytes spelled out."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else _spelled(character) for character in text)


def _spelled(character: str) -> str:
    if "\udc80" <= character <= "\udcff":  # How Python holds a byte of a name that is not UTF-8.
        return f"\\x{ord(character) - 0xDC00:02x}"
    return character.encode("unicode_escape").decode()


def csv_cell(text: str) -> str:
    """`text` as a cell that no spreadsheet runs. A negative integer stays a number."""
    text = printable(text)
    negative = text.startswith("-") and text[1:].isdecimal()
    if text.lstrip().startswith(FORMULA_STARTS) and not negative:
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"') else text
