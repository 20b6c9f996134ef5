"""A command loads only what it needs. Each library named here costs a tenth of a second or more."""

import subprocess
import sys

import pytest

from tests.support import STUDIES

RIVER = STUDIES / "river_discharge.toml"
NEVER = {"pandas", "SALib", "openpyxl", "docx", "distributed", "scipy.stats"}
OTHER_MODELS = {f"uncertain_dose.models.{name}" for name in ("air", "chemical", "medical")}
LISTING = """
import atexit, sys
from uncertain_dose.cli import main
atexit.register(lambda: print("\\nloaded", *sys.modules))
main()
"""


def loaded(*arguments):
    """The modules of the main process alone."""
    command = [sys.executable, "-c", LISTING, *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120)
    return set(run.stdout.rpartition("\nloaded ")[2].split())


@pytest.mark.parametrize(
    ("arguments", "needed", "spared"),
    [
        (["--help"], "typer", {"numpy", "scipy", "pydantic", "joblib", "psutil"}),
        (["nuclide", "Cs-137"], "uncertain_dose.data.library", {"pint", "h5py", *OTHER_MODELS}),
        (["check", RIVER], "uncertain_dose.models.water", {"xlsxwriter", *OTHER_MODELS}),
        (["check", STUDIES / "npp_stack.toml"], "uncertain_dose.models.air", {"xlsxwriter"}),
        (["weather", STUDIES / "syktyvkar_frequencies.csv"], "numpy", {"h5py", *OTHER_MODELS}),
    ],
    ids=["help", "nuclide", "water", "air", "weather"],
)
def test_a_command_that_draws_nothing(arguments, needed, spared):
    found = loaded(*arguments)
    assert needed in found
    assert not sorted(found & {*NEVER, "matplotlib", *spared})


def test_a_run_leaves_drawing_to_the_workers_and_a_report_needs_no_model(tmp_path):
    options = "--jobs", 2, "--figures", "svg"
    found = loaded("run", RIVER, "--nominal", "--out", tmp_path, *options)
    assert "xlsxwriter" in found and not found & {*NEVER, "matplotlib", *OTHER_MODELS}
    found = loaded("report", tmp_path, *options)
    assert "xlsxwriter" in found and not found & {*NEVER, "matplotlib", *OTHER_MODELS}
    assert not found & {"pint", "babel", "uncertain_dose.models.water"}
