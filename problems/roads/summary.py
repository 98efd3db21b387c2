"""The sentences of a load summary."""

from collections.abc import Mapping


def size_note(source: str, junctions: int, links: int) -> str:
    return f"Read {junctions:,} junctions and {links:,} links from {source}."


def count_notes(counts: Mapping[str, int]) -> list[str]:
    """A line for each thing that happened at least once."""
    return [f"{what}: {count:,}." for what, count in counts.items() if count]


LOOPS_DROPPED = "Links dropped because they end where they start"
