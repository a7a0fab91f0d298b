import os
import subprocess
import sys
import zipfile

from support import ROOT


def test_a_wheel_works_outside_the_checkout(here):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", here], cwd=ROOT, check=True
    )
    (wheel,) = here.glob("*.whl")
    zipfile.ZipFile(wheel).extractall("site")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(here / "site")}
        return subprocess.run(
            [sys.executable, *arguments], env=environment, stdout=subprocess.PIPE, text=True, check=True
        ).stdout

    assert python("-c", "from moea_cli import catalogue; print(catalogue.published()['gra'])").startswith(
        str(here / "site")
    )
    assert (here / "site/moea_cli/analysis/report.html").is_file()
    python("-m", "moea_cli", "init")
    assert "starter: HV" in python(
        "-m", "moea_cli", "run", "starter.yaml", "--runs", "1", "--fes", "500", "--jobs", "1"
    )
