import pytest


@pytest.fixture
def depots(command, outside):
    """Runs a command on the small problem of docs/extending.md."""

    def run(line):
        name, _, rest = line.partition(" ")
        return command(f"{name} --config-dir {outside} problem=depots {rest}")

    return run
