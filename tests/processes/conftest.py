import json
import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest


def wait_for(condition, patience=300):
    """Wait until something has happened. The limit only turns a hang into a failure."""
    deadline = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def record(folder):
    try:
        return json.loads((folder / "run.json").read_bytes())
    except OSError:
        return {"progress": {}}


def finished_replicates(folder):
    return sum(table["replicates"] for table in record(folder)["progress"].values())


def tables(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.glob("*.csv"))}


@pytest.fixture
def start(tmp_path):
    """Start Python with some arguments. Whatever is left of it is killed after the test."""
    started = []

    def launch(*arguments, env=None, cwd=tmp_path):
        started.append(
            subprocess.Popen(
                [sys.executable, *map(str, arguments)],
                cwd=cwd,
                env=os.environ | (env or {}),
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
            )
        )
        return started[-1]

    yield launch
    for process in started:
        with suppress(psutil.NoSuchProcess):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.kill()
        process.wait()
        process.stdout.close()
        process.stderr.close()
