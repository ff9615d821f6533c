"""Run the examples in README.md and docs/, and compare what they print with what the page shows.

Each page runs from top to bottom in a fresh folder that holds a copy of networks/ and scenarios/.

- In a `sh`, `bash` or `shell` block, every `netrel ...` command is run. Other commands (make, pip) are not.
- In a `console` block, commands start with `$ `, and the lines below one are its output.
- `python` blocks of a page share their variables. One written with `>>>` is a doctest.
- A `text` block directly below a shell or Python block, with no prose between, is that block's output.
- Output is standard error and standard output together, as a terminal shows them. It must match line for line;
  a line of only `...` stands for any lines. Where no output is shown, none is compared.
- A command must exit with 0, or with 2 if the output shown has a line that starts with `error:`.
- `netrel open` starts its server without a browser, and stops at once.
- A block directly below `<!-- file: NAME -->` is written to that file.
"""

import doctest
import io
import re
import shlex
import shutil
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from netrel.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE_FOLDERS = ("networks", "scenarios", "models")

BLOCK = re.compile(
    r"(?:<!-- file: (?P<file>\S+) -->\s*)?^ *```(?P<language>\w*)\n(?P<body>.*?)^ *```$"
    r"(?:\s*^ *```text\n(?P<shown>.*?)^ *```$)?",
    re.MULTILINE | re.DOTALL,
)


def run_page(markdown):
    """Return how many examples were run."""
    variables, count = {}, 0
    for block in BLOCK.finditer(markdown):
        body, shown = textwrap.dedent(block["body"]), textwrap.dedent(block["shown"] or "")
        if block["file"]:
            Path(block["file"]).parent.mkdir(parents=True, exist_ok=True)
            Path(block["file"]).write_text(body, encoding="utf-8")
        elif block["language"] in ("python", "pycon"):
            run_python(body, shown, variables)
            count += 1
        elif block["language"] in ("sh", "bash", "shell"):
            count += run_shell(body, shown)
        elif block["language"] == "console":
            for example in re.split(r"^\$ ", body.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                count += run_shell(*example.split("\n", 1))
    return count


def run_shell(script, shown):
    commands = re.findall(r"(?:^|&&) *(?:python -m )?netrel (.*?)(?=&&|$)", script.replace("\\\n", ""), re.MULTILINE)
    expected_code = 2 if re.search("^error:", shown, re.MULTILINE) else 0
    printed = io.StringIO()
    for command in commands:
        with redirect_stdout(printed), redirect_stderr(printed):
            code = main(shlex.split(command, comments=True))
        assert code == expected_code, f"netrel {command} exited with {code}:\n{printed.getvalue()}"
    if commands:
        assert_shown(shown, printed.getvalue())
    return len(commands)


def run_python(code, shown, variables):
    printed = io.StringIO()
    if code.startswith(">>>"):
        test = doctest.DocTestParser().get_doctest(code, variables, "example", None, 0)
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
        assert not runner.run(test, out=printed.write, clear_globs=False).failed, printed.getvalue()
        variables.update(test.globs)
    else:
        with redirect_stdout(printed), redirect_stderr(printed):
            exec(code, variables)
        assert_shown(shown, printed.getvalue())


def assert_shown(shown, printed):
    if not shown.strip():
        return
    lines = [line.rstrip() for line in shown.rstrip().splitlines()]
    pattern = "".join(r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line) + r" *\n" for line in lines)
    as_on_posix = printed.rstrip().replace("\\", "/") + "\n"
    matches = re.fullmatch(pattern, printed.rstrip() + "\n") or re.fullmatch(pattern, as_on_posix)
    assert matches, f"The page shows:\n{shown}\nbut this was printed:\n{printed}"


@pytest.fixture(autouse=True)
def among_the_examples(tmp_path, monkeypatch):
    for folder in EXAMPLE_FOLDERS:
        if (ROOT / folder).is_dir():
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def workbench_stops_at_once(monkeypatch):
    monkeypatch.setattr("netrel.cli.commands.open._show_in_browser", lambda address: None)
    monkeypatch.setattr("netrel.workbench.server.readying.ready_for_clicks", lambda: None)
    monkeypatch.setattr("netrel.workbench.server.serving._wait", lambda: None)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_print_what_the_page_shows(page):
    markdown = page.read_text(encoding="utf-8")
    fenced = "".join(markdown.split("```")[1::2])
    has_examples = "```python" in markdown or re.search(r"^ *(\$ )?netrel [a-z]+ ", fenced, re.MULTILINE)
    assert run_page(markdown) or not has_examples, "The examples on this page are in no block that is run."


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "markdown",
    [
        "```sh\nnetrel run no_such_network\n```\n",
        "```sh\nnetrel new demo && netrel no_such_command\n```\n",
        "```console\n$ netrel --version\nnetrel 0.0.0.0\n```\n",
        "```python\nprint(1 + 1)\n```\n\n```text\n3\n```\n",
        "```python\nprint(1)\nprint(2)\n```\n\n```text\n...\n1\n```\n",
        "```python\n>>> 1 + 1\n3\n```\n",
    ],
)
def test_a_wrong_example_is_caught(markdown):
    with pytest.raises(AssertionError):
        run_page(markdown)
