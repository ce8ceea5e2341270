#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only

"""Follows a page of the manual in a scratch folder. Usage: run-page.py PAGE BUILD_FOLDER

An `sh` block is run, but for the lines that run the tests. A `text` block that follows one must be
in what it printed, line for line, where `...` stands for any text. A `cpp` block must be part of
an example, so that it is compiled.
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MARKDOWN_BLOCK = r"(?ms)^```(\w+)\n(.*?)^```$"
RST_BLOCK = r"(?m)^\.\. code-block:: (\w+)\n\n((?:(?: .*)?\n)+)"


def run_commands(commands, folder, build):
    commands = re.sub(r"(?m)^\./run test.*$", "", commands)
    print(commands, flush=True)
    # The reader uses one shell, so a block's variables are kept for the next.
    script = f"set -a; touch .shell; . ./.shell\n{commands}\nexport -p > .shell"
    result = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", script], cwd=folder,
                            env={**os.environ, "VDB_BUILD_DIR": str(build)}, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    print(result.stdout, flush=True)
    if result.returncode != 0:
        sys.exit(f"These commands ended with the status {result.returncode}.")
    return result.stdout


def check_output(shown, printed):
    lines = iter(printed.splitlines())
    for line in shown.splitlines():
        pattern = ".*".join(re.escape(part) for part in line.strip().split("..."))
        if line.strip(" .") and not any(re.fullmatch(pattern, it.strip()) for it in lines):
            sys.exit(f"The page shows a line that was not printed there:\n{line}")


def check_code(code):
    def squeeze(text):
        return " ".join(text.split())

    if not any(squeeze(code) in squeeze(it.read_text()) for it in ROOT.glob("examples/*.cc")):
        sys.exit(f"This code is in no example:\n{code}")


def main():
    page, build = ROOT / sys.argv[1], Path(sys.argv[2]).resolve()
    blocks = re.findall(MARKDOWN_BLOCK if page.suffix == ".md" else RST_BLOCK, page.read_text())
    if "sh" not in dict(blocks):
        sys.exit("The page has no commands.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "run").write_text(f'#!/bin/sh\nexec {shlex.quote(str(ROOT / "run"))} "$@"\n')
        (folder / "run").chmod(0o755)
        (folder / "build").symlink_to(build)
        (folder / "examples").symlink_to(ROOT / "examples")
        printed = ""
        for language, text in blocks:
            text = textwrap.dedent(text)
            if language == "sh":
                printed = run_commands(text, folder, build)
            elif language == "text":
                check_output(text, printed)
            elif language == "cpp":
                check_code(text)


main()
