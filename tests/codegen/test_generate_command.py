import runpy
import shlex

import pytest

from tests.codegen.regenerate import FOLDER


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("suffix", [".py", ".c", ".m", ".js"])
def test_the_suffix_chooses_the_target(cli, tmp_path, suffix):
    assert cli("generate", "chimney", "-o", f"chimney{suffix}").status == 0
    written = sorted(path.name for path in tmp_path.iterdir())
    assert written == [f"chimney{suffix}", *["chimney.h"] * (suffix == ".c")]
    for name in written:
        assert (tmp_path / name).read_text("utf-8") == (FOLDER / name).read_text("utf-8")


def test_the_command_in_the_header_makes_the_same_file(cli, tmp_path):
    first = cli("generate", "chimney", "--set", "L=30 m", "--target", "MATLAB", "-o", "stack.m")
    text = (tmp_path / "stack.m").read_text("utf-8")
    (tmp_path / "stack.m").unlink()
    command = next(line for line in text.splitlines() if line.startswith("% Command: "))
    assert (first.status, cli(*shlex.split(command)[3:]).status) == (0, 0)
    assert (tmp_path / "stack.m").read_text("utf-8") == text
    assert "m Z'' + c Z' + (k - kG) Z = p(t) - L u_g''(t)" in text and "[m]      30\n" in text


def test_a_setting_is_never_taken_for_the_file_s_encoding(cli, tmp_path):
    (tmp_path / "a.toml").write_text('kind = "oscillator"\nmass = "coding"\nstiffness = 8')
    cli("generate", "a.toml", "--set", "coding=2", "-o", "a.py")
    assert runpy.run_path("a.py")["properties"]().omega == 2


def test_only_an_untouched_file_of_symdyn_s_is_overwritten(cli, tmp_path):
    path = tmp_path / "solver.py"
    path.write_text("mine = 1\n")
    refused = cli("generate", "chimney", "-o", path)
    assert (refused.status, path.read_text()) == (2, "mine = 1\n") and "--force" in refused.err
    assert cli("generate", "chimney", "-o", path, "--force").status == 0
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert cli("generate", "tower", "-o", path).status == 0
    path.write_bytes(path.read_bytes() + b"mine = 2\n")
    assert "was edited" in cli("generate", "tower", "-o", path).err


def test_a_foreign_header_stops_both_c_files(cli, tmp_path):
    (tmp_path / "solver.h").write_text("int mine;\n")
    assert cli("generate", "chimney", "-o", "solver.c").status == 2
    assert [path.name for path in tmp_path.iterdir()] == ["solver.h"]


def test_without_a_file_the_code_is_printed(cli):
    assert cli("generate", "chimney").out == (FOLDER / "chimney.py").read_text("utf-8")
    sources = cli("generate", "two-bars", "--target", "c", "--json").json["sources"]
    assert list(sources) == ["two_bars.c", "two_bars.h"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--target", "pyhton"], "Did you mean 'python'"),
        (["--target", "c"], "two files"),
        (["--target", "c", "-o", "a.py"], "named like a python file"),
        (["-o", "absent/a.py"], "does not exist"),
        (["-o", "."], "is a folder"),
        (["-o", 'a"b.c'], "cannot name a solver"),
        (["-o", "end.m"], "already means something"),
        (["-o", "formulas.m"], "already means something"),
    ],
)
def test_bad_requests_write_nothing(cli, tmp_path, arguments, message):
    outcome = cli("generate", "chimney", *arguments)
    assert outcome.status == 2 and message in outcome.err
    assert not list(tmp_path.iterdir())
