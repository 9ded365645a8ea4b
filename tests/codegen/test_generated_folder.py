import os
import subprocess
import sys

import pytest

from tests.codegen.regenerate import FOLDER, current_files, present_files

CURE = "generated/ is stale. Run: python -m tests.codegen.regenerate"


def test_generated_is_current():
    present, current = present_files(), current_files()
    assert sorted(present) == sorted(current), CURE
    stale = [name for name, text in current.items() if present[name].read_text("utf-8") != text]
    assert not stale, CURE


def test_another_hash_seed_gives_the_same_bytes():
    script = (
        "from tests.codegen.regenerate import *\n"
        "for name, text in current_files().items():\n"
        "    assert (FOLDER / name).read_text('utf-8') == text, name"
    )
    environment = os.environ | {"PYTHONHASHSEED": "4242"}
    subprocess.run([sys.executable, "-c", script], cwd=FOLDER.parent, env=environment, check=True)


@pytest.mark.parametrize("check", [("check",), ("format", "--check")])
def test_generated_python_is_clean_under_ruff_s_own_settings(check):
    pytest.importorskip("ruff")
    command = [sys.executable, "-m", "ruff", *check, "--isolated", "--no-cache", FOLDER]
    subprocess.run(command, check=True)
