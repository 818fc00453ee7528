"""Run the tests in a clean environment with the oldest version of everything that is declared.

Arguments go to pytest. The lessons and the browser tests run too: the bounds on JupyterLab, Voilà
and the widgets are tested by nothing else.
"""

import re
import runpy
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from check_installs import ROOT, Environment


def pins() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [pin(requirement) for requirement in project["dependencies"]]


def pin(requirement: str) -> str:
    bounded = re.fullmatch(r"([\w.-]+)>=([\d.]+)(,<[\d.]+)?", requirement)
    if not bounded:
        raise ValueError(f"Declare {requirement!r} as name>=version, so that it can be tested.")
    return f"{bounded[1]}=={bounded[2]}"


def main(arguments: list[str]) -> int:
    print("lower bounds:", *pins(), flush=True)
    _, tests = runpy.run_path(str(ROOT / "run.py"))["TASKS"]["test"]
    with tempfile.TemporaryDirectory() as scratch:
        environment = Environment(Path(scratch))
        environment.run("pip", "install", "-e", f"{ROOT}[test]", *pins())
        command = [environment.bin / "python", *tests, *arguments]
        return subprocess.call(command, cwd=ROOT, env=environment.variables)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
