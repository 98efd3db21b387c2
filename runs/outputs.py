"""The files of a run's folder."""

import json
from pathlib import Path
from typing import Any

import yaml

from ..analysis.drawing.geojson import geojson
from ..analysis.records import RunRecord
from ..problems.presentation import Presentation
from ..problems.tables import write_table
from .folder import RECORD, SOLUTION
from .plain import json_bytes


def write_run(folder: Path, record: RunRecord, document: dict[str, Any]) -> None:
    """The solution, the record, the resolved config, the history and the front's objectives."""
    (folder / SOLUTION).write_bytes(json_bytes(document))
    (folder / RECORD).write_bytes(json_bytes(record.stored()))
    problem = record.config["problem"] | document["settings"]
    config = record.config | {"problem": problem, "seed": record.seed, "experiment": record.experiment}
    (folder / "config.yaml").write_text(yaml.safe_dump(config, allow_unicode=True, sort_keys=False), encoding="utf-8")
    columns = ("evaluations", "seconds", record.goal)
    write_table(folder / "history.csv", [dict(zip(columns, row, strict=True)) for row in record.history])
    if document["front"]:
        write_table(folder / "front.csv", [member["objectives"] for member in document["front"]])


def write_presentation(folder: Path, shown: Presentation, label: str) -> None:
    """The problem's own tables and files, and its GeoJSON."""
    for name, rows in shown.tables.items():
        write_table(folder / f"{name}.csv", [{**row, "data": label} for row in rows] if label else rows)
    for name, content in shown.files.items():
        (folder / name).write_bytes(content)
    if shown.map is not None:
        (folder / "map.geojson").write_text(json.dumps(geojson(shown.map, label), ensure_ascii=False), encoding="utf-8")


def draw_presentation(folder: Path, shown: Presentation, title: str, label: str) -> None:
    """The map, as a picture and as a page, and the problem's charts."""
    from ..analysis.drawing.figures import chart_figure, map_figure
    from ..analysis.drawing.map_page import map_page

    if shown.map is not None:
        page = map_page(shown.map, title=title, summary=shown.summary, label=label)
        (folder / "map.html").write_text(page, encoding="utf-8")
        _save(folder / "map.png", map_figure(shown.map, title=title, label=label))
    for name, chart in shown.charts.items():
        _save(folder / f"{name}.png", chart_figure(chart, label))


def draw_search(folder: Path, record: RunRecord) -> None:
    """The convergence plot and, for a front, its value paths and scatter plots."""
    from ..analysis.drawing import figures

    label, names = record.data_label, list(record.axes)
    curve, measure = (record.own_hypervolumes(), "hypervolume") if record.seeks_front else ([], "")
    evaluations, seconds, values = zip(*(curve or record.history), strict=True)
    y_label = measure if curve else record.goal
    _save(
        folder / "convergence.png",
        figures.convergence_figure(evaluations, seconds, values, y_label=y_label, label=label),
    )
    if record.front and len(names) > 1:
        front, best, maximise = record.front_values(), record.best_on_front(), list(record.axes.values())
        _save(
            folder / "value_paths.png",
            figures.value_path_figure(names, front, maximise=maximise, best=best, label=label),
        )
        _save(folder / "front.png", figures.front_figure(names, front, best=best, label=label))


def _save(path: Path, figure: Any) -> None:
    from ..analysis.drawing.figures import to_bytes

    path.write_bytes(to_bytes(figure, "png"))
