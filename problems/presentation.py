"""What a problem wants shown of a solution, as plain data. `evotransit.analysis` draws it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from .arrays import Floats

Cell = str | int | float | bool | None
Row = Mapping[str, Cell]


@dataclass(frozen=True)
class Track:
    """A line on a map that the reader can choose: a route, a taxi's tour, a bus line, a leg."""

    label: str
    points: Floats
    """A row of ``(x, y)`` or ``(lon, lat)`` per point."""
    facts: Row = field(default_factory=dict)
    """Its row in the map's table, and its GeoJSON properties."""
    emphasised: bool = False
    dashed: bool = False


@dataclass(frozen=True)
class Marker:
    """A place on a map."""

    label: str
    point: tuple[float, float]
    kind: Literal["start", "end", "stop", "minor", "alert"] = "stop"
    """A ``minor`` marker is small and shows its label only on hover."""
    track: int | None = None
    """The index of the track that it belongs to, if it should show only while that track is chosen."""


@dataclass(frozen=True)
class MapView:
    """A solution in space."""

    geographic: bool
    """Whether points are longitude and latitude, not planar coordinates."""
    tracks: Sequence[Track]
    markers: Sequence[Marker] = ()
    streets: Floats | None = None
    """The background: a row of ``(x0, y0, x1, y1)`` per straight piece."""
    style: Literal["alternatives", "together", "side_by_side"] = "together"
    """``alternatives``: tracks are options, and their numeric facts are trade-offs. ``together``: they are parts of
    one plan, each in its own colour. ``side_by_side``: the same, drawn apart where they share a street."""
    credit: str = ""
    trade_offs: Sequence[str] = ()
    """The facts that are the axes of the value-path plot of ``alternatives``. By default, all numeric ones."""
    maximise: Sequence[str] = ()
    """Those trade-offs of which more is better."""


@dataclass(frozen=True)
class BarChart:
    title: str
    x_label: str
    y_label: str
    bars: Mapping[str, float]


@dataclass(frozen=True)
class LineChart:
    title: str
    x_label: str
    y_label: str
    lines: Mapping[str, Sequence[tuple[float, float]]]


@dataclass(frozen=True)
class Span:
    """A stretch of time in one lane of a `Timeline`. Spans of one ``kind`` share a colour."""

    lane: str
    start: float
    end: float
    kind: str
    label: str = ""


@dataclass(frozen=True)
class Timeline:
    title: str
    x_label: str
    spans: Sequence[Span]
    ticks: Mapping[float, str] = field(default_factory=dict)


Chart = BarChart | LineChart | Timeline


@dataclass(frozen=True)
class Presentation:
    """Everything that is particular to a problem in a run's folder and summary."""

    summary: Sequence[str] = ()
    """Lines for the terminal."""
    tables: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    """Each is written as ``<name>.csv``."""
    map: MapView | None = None
    charts: Mapping[str, Chart] = field(default_factory=dict)
    """Each is drawn as ``<name>.png``."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    """Further files by name, such as a calendar or a GTFS feed."""


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """A small table as lines of a summary: the first column flush left, the others flush right."""
    label_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([label.ljust(label_width), *map(str.rjust, cells, widths)]) for label, *cells in rows]
