"""CSV that a spreadsheet can open safely."""

_FORMULA_STARTS = ("=", "+", "-", "@")


def defused(value: object) -> object:
    """Keeps a spreadsheet from running a name as a formula."""
    if isinstance(value, str) and (
        value.lstrip().startswith(_FORMULA_STARTS) or value[:1] in ("\t", "\r", "\n")
    ):
        return "'" + value
    return value
