"""``evotransit data``."""

from argparse import Namespace
from pathlib import Path

from ..problems.datasets import GITHUB, SETS, data_folder, fetch
from ..problems.errors import InputError, suggestion


def main(options: Namespace) -> None:
    if options.name is None:
        print(*(f"{name:16}{public.about}" for name, public in SETS.items()), f"{'all':16}All of these", sep="\n")
        return
    if options.name not in (*SETS, "all"):
        raise InputError(f"There is no data set {options.name!r}. {suggestion(options.name, SETS)}")
    folder = Path(options.folder).expanduser() if options.folder else data_folder()
    for name in SETS if options.name == "all" else [options.name]:
        print(f"{name}: {SETS[name].about}\n  Credit: {SETS[name].credit}\n  Terms: {SETS[name].terms}", flush=True)
        for path, downloaded in fetch(name, folder, options.mirror or GITHUB):
            print(f"  {'fetched' if downloaded else 'cached '} {path}", flush=True)
