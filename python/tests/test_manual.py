import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


PAGES = [
    page
    for page in ["README.md", "python/README.md", *sorted(ROOT.glob("docs/*.md"))]
    if "```python" in (ROOT / page).read_text()
]


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_the_examples_run_and_print_what_their_comments_say(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    Path("example.py").write_text(code)
    runpy.run_path("example.py")
    promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
    assert promised and set(promised) <= set(capsys.readouterr().out.splitlines())
