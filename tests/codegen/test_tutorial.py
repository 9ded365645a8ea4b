"""The tutorial's programs in other languages run as they are printed."""

import re

import pytest

from tests.codegen.regenerate import FOLDER, example
from tests.codegen.runners import OCTAVE, output_of, require_tool

PAGE = (FOLDER.parent / "docs" / "tutorial-generate.md").read_text("utf-8")
PROGRAMS = {
    "c": ("c", ".c", [["gcc", "-std=c99", "main.c", "chimney.c", "-lm"], ["./a.out"]]),
    "octave": ("matlab", ".m", [[*OCTAVE, "main.m"]]),
    "javascript": ("js", ".mjs", [["node", "main.mjs"]]),
}


@pytest.mark.parametrize("target", PROGRAMS)
def test_each_program_prints_python_s_peak(cli, tmp_path, target):
    require_tool(target)
    language, suffix, commands = PROGRAMS[target]
    cli("generate", "chimney", "-o", tmp_path / f"chimney{suffix}")
    (tmp_path / f"main{suffix}").write_text(re.search(f"(?s)```{language}\n(.*?)```", PAGE)[1])
    solver = example("chimney").compile()
    peak = solver.peaks(solver.Loading(0.25, ground=[0, 2, 0, -2, 0]), L=100).displacement
    assert [output_of(command, tmp_path) for command in commands][-1] == f"{peak:.4f} m\n"
