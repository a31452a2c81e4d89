"""Sets up .venv when needed, then runs Scops or its checks in it. It needs only Python 3.11 or later.

python3 run.py serve [FILES]    or any other scops command
python3 run.py test [ARGUMENTS] the tests, with arguments for pytest
python3 run.py lint             ruff, mypy and import-linter
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
IN_PARALLEL = ("--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")
LINTERS = (("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",), ("lint-imports",))


def install(extra: str) -> None:
    """Install Scops with one of its extras, unless that was done since pyproject.toml last changed."""
    stamp = VENV / f"installed-{extra or 'scops'}"
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {VENV}. This takes a minute, once.", file=sys.stderr)
    target = f".[{extra}]" if extra else "."
    steps = [[SCRIPTS / "python", "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", target]]
    # pip compiles what it copies, but not an editable package.
    steps.append([SCRIPTS / "python", "-m", "compileall", "-q", "app", "planner", "reasoning"])
    if not any(SCRIPTS.glob("pip*")):
        steps.insert(0, [sys.executable, "-m", "venv", VENV])
    for step in steps:
        if subprocess.call(step, cwd=ROOT, stdout=sys.stderr):
            sys.exit("The set-up failed; the lines above say why.")
    stamp.write_text(wanted)


def become(program: str, *arguments: str) -> int:
    """Hand the process over where the system can, so that signals reach the program itself."""
    command = [os.fspath(SCRIPTS / program), *arguments]
    if os.name == "posix":
        os.execv(command[0], command)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before anything has checked the version
        sys.exit(f"Scops needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments:
        sys.exit(__doc__)
    if arguments[0] == "test":
        install("test")
        os.chdir(ROOT)
        return become("python", "-m", "pytest", *(arguments[1:] or IN_PARALLEL))
    if arguments[0] == "lint":
        install("lint")
        statuses = [subprocess.call([SCRIPTS / program, *rest], cwd=ROOT) for program, *rest in LINTERS]
        return int(any(statuses))
    install("")
    return become("scops", *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
