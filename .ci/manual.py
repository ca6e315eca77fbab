"""Run the manual's examples with the broodsim that is installed beside this Python.

Each page gets a new folder, with only a copy of examples/ in it.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def try_page(page: Path) -> bool:
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    shell = "".join(code for kind, code in blocks if kind == "sh" and code.startswith("broodsim"))
    python = "".join(code for kind, code in blocks if kind == "python")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", Path(folder, "examples"))
        for kind, code in blocks:
            if kind == "toml" and (name := re.match(r"# (\S+\.toml)\n", code)):
                Path(folder, name[1]).write_text(code, "utf-8")
        for command in (["sh", "-exc", shell], [sys.executable, "-c", python]):
            done = subprocess.run(
                command, cwd=folder, env=os.environ | {"PATH": PATH}, capture_output=True, text=True
            )
            if done.returncode:
                print(f"FAILED {page.relative_to(ROOT)}\n{done.stderr[-3000:]}", flush=True)
                return False
    if shell or python:
        print(f"ran {page.relative_to(ROOT)}", flush=True)
    return True


if __name__ == "__main__":
    pages = [Path(name).resolve() for name in sys.argv[1:]]
    pages = pages or [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    with ThreadPoolExecutor(2) as pool:
        sys.exit(not all(list(pool.map(try_page, pages))))
