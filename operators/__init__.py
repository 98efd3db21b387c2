"""Sampling, crossover, mutation and local search, a package per kind of chromosome; selection."""
