"""The manual's examples run, its reference page is current, and its links lead somewhere."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, write

import moea_cli

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "instances/README.md", ROOT / "results/README.md"]
# A block's info string names the file that it is, or `example` for commands to run.
BLOCK = re.compile(r"^```\w+ (\S+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```sh example" in page.read_text()], ids=lambda page: page.name
)
def test_worked_examples(here, page):
    shutil.copytree(ROOT / "instances", "instances")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for name, text in BLOCK.findall(page.read_text()):
        if name == "example":
            result = subprocess.run(
                ["bash", "-e", "-c", text], env=os.environ | {"PATH": path}, capture_output=True, text=True
            )
            assert result.returncode == 0 and result.stdout, result.stderr
        else:
            write(name, text)


def test_the_reference_page_is_current():
    assert runpy.run_path(str(ROOT / "docs/make_reference.py"))["page"]() == (ROOT / "docs/reference.md").read_text()


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs/python.md").read_text()
    for name in moea_cli.__all__:
        assert getattr(moea_cli, name) and f"`{name}" in manual


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
