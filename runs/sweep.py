"""Many runs by one command. The same command again does only what is missing."""

import shutil
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ..analysis.comparison import Comparison
from ..analysis.records import RunRecord
from ..problems.errors import InputError
from .board import Board, Report
from .composer import Composer
from .families import Families
from .folder import RECORD, note_elsewhere, require_writable
from .interrupts import stop_requests
from .jobs import Plan, sweep_folder
from .launch import Launcher


@dataclass(frozen=True)
class Swept:
    """How a sweep ended."""

    plan: Plan
    reports: dict[int, Report]
    comparison: Comparison
    """Of its finished runs, with the other seeds that their configurations have on disk."""
    unlogged: str

    @property
    def failures(self) -> list[Report]:
        failed = (report for report in self.reports.values() if report.exit_code)
        return [one for one in failed if one.status == "failed" or not self.plan.may_be_infeasible(one.job)]

    @property
    def stopped(self) -> bool:
        return sum(report.status != "stopped" for report in self.reports.values()) < len(self.plan.jobs)

    @property
    def exit_code(self) -> int:
        """130 if it was stopped; the failed runs' own code if they agree on one; 1 for any other failure."""
        codes = {report.exit_code for report in self.failures}
        return 130 if self.stopped else 0 if not codes else codes.pop() if len(codes) == 1 else 1


def run_sweep(composer: Composer, plan: Plan, on_report: Callable[[Report], None] = lambda report: None) -> Swept:
    """Run the jobs of ``plan`` that are not yet finished. ``on_report`` hears of each as it ends."""
    for experiment, folder, named in {
        (job.run.experiment, sweep_folder(job), "experiment" in job.run.model_fields_set) for job in plan.jobs
    }:
        require_writable(folder)
        if named:
            note_elsewhere(experiment, folder)
    board, reports, families = Board(sweep_folder(plan.jobs[0])), dict[int, Report](), Families()

    def hear(report: Report) -> None:
        reports[report.job] = report
        on_report(report)

    try:
        launcher = Launcher(composer, plan, board)
        with ThreadPoolExecutor(1) as meanwhile:
            if launcher.has_workers:
                meanwhile.submit(families.open, plan.jobs[0])
            _launch_all(launcher, board, len(plan.jobs), reports, hear)
    finally:
        shutil.rmtree(board.folder, ignore_errors=True)
    finished = {Path(r.folder).parent: r.job for r in reports.values() if r.status in ("done", "skipped")}
    comparison = Comparison(_records_in(list(finished)))
    unlogged = next((report.unlogged for report in reports.values() if report.unlogged), "")
    return Swept(plan, reports, comparison, unlogged or _summarise(families, plan, finished, comparison))


def _launch_all(
    launcher: Launcher, board: Board, jobs: int, reports: dict[int, Report], hear: Callable[[Report], None]
) -> None:
    """Launch, and again after a worker has died, for as long as that gets jobs done."""
    pending = list(range(jobs))
    with stop_requests() as stop:
        while pending and not stop.is_set():
            fault = "its worker ended without a result"
            with _listening(board, stop, hear):
                try:
                    launcher.launch(pending, stop.is_set)
                except Exception as error:  # each launcher has its own errors
                    fault = f"its worker did not finish: {type(error).__name__}: {' '.join(str(error).split())[:300]}"
            lost = [job for job in pending if job not in reports and board.is_claimed(job)]
            if not stop.is_set():
                for job in lost or [job for job in pending if job not in reports]:
                    hear(Report(job, "failed", message=fault, exit_code=1))
            pending = [job for job in pending if job not in reports]


@contextmanager
def _listening(board: Board, stop: threading.Event, hear: Callable[[Report], None]) -> Iterator[None]:
    done = threading.Event()

    def listen() -> None:
        ending = False
        while not ending:
            ending = done.wait(0.25)
            if stop.is_set():
                board.ask_to_stop()
            for report in board.news():
                hear(report)

    thread = threading.Thread(target=listen, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _records_in(configurations: list[Path]) -> dict[Path, RunRecord]:
    records = {}
    for path in sorted(path for folder in configurations for path in folder.glob(f"seed-*/{RECORD}")):
        with suppress(InputError):  # a damaged run of another seed is redone when that seed is asked for
            records[path.parent] = RunRecord.read(path)
    return {folder: record for folder, record in records.items() if not record.interrupted}


def _summarise(families: Families, plan: Plan, finished: dict[Path, int], comparison: Comparison) -> str:
    fault = ""
    for case in comparison.cases:
        for method in case.methods:
            first = method.runs[0]
            job, name = plan.jobs[finished[first.folder.parent]], f"{method.label} on {case.label}"
            fault = families.summarise(job, first.record, name, case.figures(method)) or fault
    return fault
