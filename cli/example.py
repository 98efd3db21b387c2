"""``evotransit example``."""

from argparse import Namespace
from pathlib import Path

from ..runs.catalogue import as_typed, write_example
from ..runs.composer import Composer
from .text import quoted


def main(options: Namespace) -> None:
    folder = Path(options.folder).expanduser()
    overrides = write_example(Composer(options.config_dir), options.problem.removeprefix("problem="), folder)
    print(f"Wrote {', '.join(sorted(file.name for file in folder.iterdir()))} in {folder}. Edit them, then run:")
    print("evotransit run", *(quoted(f"{key}={as_typed(value)}") for key, value in overrides.items()))
