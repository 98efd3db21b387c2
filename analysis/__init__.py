"""Results in; tables, statistics, plots, maps and the report out."""
