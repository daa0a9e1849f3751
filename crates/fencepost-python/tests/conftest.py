import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def at_the_top(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[3])


@pytest.fixture
def command():
    """What the command that the package installs prints."""
    program = Path(sys.executable).with_name("fencepost")

    def run(*arguments):
        return subprocess.run(
            [program, *arguments], capture_output=True, check=False
        ).stdout.decode()

    return run
