from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from broodsim.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def field_data():
    """The folder of other people's data sets, which is kept beside the project and not in it."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "field-data"
    if not folder.is_dir():
        pytest.skip("the public field data are not beside the project")
    return folder
