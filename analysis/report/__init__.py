"""An experiment as one page, with its tables and figures as files for a paper."""

from .page import PAGE, Extras, write_report

__all__ = ["PAGE", "Extras", "write_report"]
