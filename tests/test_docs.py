"""Every page of the manual, run in an empty folder as a reader would follow it.

A block with `title="NAME"` is saved as that file. Lines of a `sh` block that start with `symdyn`
are run, and end with `# exit status N` where they fail by design. `python` blocks share their
names down the page. Other blocks are not run.
"""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def steps_of(page):
    for language, title, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title or language == "python":
            yield title, language, body
        elif language == "sh":
            lines = body.replace("\\\n", " ").splitlines()
            yield from (("", "sh", line) for line in lines if line.startswith("symdyn "))


def run_command(cli, line):
    words, target = shlex.split(line, comments=True)[1:], None
    if ">" in words:
        *words, _, target = words
    outcome = cli(*words)
    failure = re.search(r"# exit status (\d)", line)
    assert outcome.status == (int(failure[1]) if failure else 0), f"{line}\n{outcome.err}"
    if target:
        Path(target).write_text(outcome.out, encoding="utf-8")


@pytest.mark.parametrize("page", [one for one in PAGES if any(steps_of(one))], ids=lambda p: p.name)
def test_the_commands_and_code_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = {"__name__": "__main__"}
    for title, language, body in steps_of(page):
        if title:
            Path(title).parent.mkdir(exist_ok=True)
            Path(title).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), names)
        else:
            run_command(cli, body)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
