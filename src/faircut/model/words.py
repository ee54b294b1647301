"""Small pieces of English shared by messages, explanations and reports."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """Return "1 piece" or "3,400 pieces"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[str], total: int | None = None, most: int = 5) -> str:
    """Return "a, b and c", or "a, b and 7 more" past `most` of the `total` items."""
    total = len(items) if total is None else total
    shown = list(items[:most])
    if total > len(shown):
        shown.append(f"{total - len(shown):,} more")
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def and_more(first: str, count: int) -> str:
    """Return "row 2", or "row 2 and 7 more" for a `count` of 8."""
    return listed([first], count)


def shortened(text: str, width: int) -> str:
    """Return at most `width` characters, the last an ellipsis where some are left out."""
    return text if len(text) <= width else text[: width - 1] + "…"


def section(title: str, lines: Sequence[object]) -> list[str]:
    """Return a title over indented lines, or nothing where there are none."""
    return [title, *(f"  {line}" for line in lines)] if lines else []
