"""Follow docs/tutorial.md as a reader would, and compare the output with what the page shows."""

import os
import re
import shlex
import subprocess
import sys

import pytest

from support import ROOT

PAGE = ROOT / "docs" / "tutorial.md"

# Which of several equivalent counterexamples is found, and after how many instances, depends on
# the version of Hypothesis. So the setting and the rows of the step table are not compared.
VARYING_LINE = re.compile(r"setting:|step |─|\d+ +at point")
VARYING_NUMBER = re.compile(r"[\d,]+(?= instances)|(?<=passed in )[\d.]+|(?<=, n = )\d+")


def blocks_after_installation():
    """Return the language and the content of each code block, from step 2 on."""
    steps = PAGE.read_text(encoding="utf-8").split("\n## 2. ")[1]
    return re.findall(r"```(\w+)\n(.*?)```", steps, re.DOTALL)


def key_lines(output):
    """Return the lines that are the same in every installation, with single spaces."""
    lines = [" ".join(line.split()) for line in output.splitlines()]
    kept = [line for line in lines if line not in ("", "...") and not VARYING_LINE.match(line)]
    return [VARYING_NUMBER.sub("N", line) for line in kept]


def save(source, folder):
    """Write a Python block to the file that its first line names."""
    name = source.splitlines()[0].removeprefix("# ")
    (folder / name).write_text(source, encoding="utf-8")


def apply_diff(diff, path):
    removed, added = (line[1:] for line in diff.splitlines())
    source = path.read_text(encoding="utf-8")
    assert source.count(removed) == 1
    path.write_text(source.replace(removed, added), encoding="utf-8")


def run(command, folder):
    """Run `arena` or `pytest` in a new process, so that no module of this one affects it."""
    words = shlex.split(command.replace("\\\n", " "))
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", "COLUMNS": "120"}
    return subprocess.run(
        [sys.executable, "-m", *words],
        cwd=folder,
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )


def assert_output_matches(process, shown):
    expected_status = 1 if "VIOLATED" in shown else 0
    assert process.returncode == expected_status, process.stdout + process.stderr
    remaining = key_lines(process.stdout)
    for line in key_lines(shown):
        assert line in remaining, process.stdout
        remaining = remaining[remaining.index(line) + 1 :]


@pytest.mark.slow
def test_the_tutorial_works_as_written(tmp_path):
    blocks = blocks_after_installation()
    statuses = []
    for index, (language, content) in enumerate(blocks):
        if language == "python":
            save(content, tmp_path)
        elif language == "diff":
            apply_diff(content, tmp_path / "my_lru.py")
        elif language == "sh":
            next_language, shown = blocks[index + 1]
            assert next_language == "text", f"the page shows no output for {content}"
            process = run(content, tmp_path)
            assert_output_matches(process, shown)
            statuses.append(process.returncode)

    # Only the first command, which fuzzes the algorithm with the bug, finds a violation.
    assert statuses == [1, 0, 0, 0, 0, 0, 0]
    assert (tmp_path / "witness.png").read_bytes().startswith(b"\x89PNG")
