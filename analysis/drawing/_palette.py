"""The colours that pictures and pages share."""

from ...problems.presentation import MapView

INK = "#1f2933"
MUTED = "#616e7c"
GRID = "#e4e7eb"
STREET = "#c3c9d1"
PLAIN = "#0072b2"
ACCENT = "#d55e00"

# Okabe and Ito's colour-blind-safe set without its pale yellow, then nine from Paul Tol's muted and dark sets.
_SERIES = (
    *(PLAIN, ACCENT, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#3b3b3b"),
    *("#882255", "#999933", "#332288", "#44aa99", "#aa4499", "#117733", "#cc6677", "#ddcc77", "#663333"),
)
SERIES_COUNT = len(_SERIES)


def series_colour(index: int) -> str:
    return _SERIES[index % SERIES_COUNT]


def track_colours(view: MapView) -> list[str]:
    """Alternatives share one colour, so that the chosen one stands out. The parts of a plan each have their own."""
    return [PLAIN if view.style == "alternatives" else series_colour(index) for index in range(len(view.tracks))]
