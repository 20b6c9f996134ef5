from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

from uncertain_dose.report.files import writer


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    """The test workers already fill the cores."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session", autouse=True)
def english():
    """A developer's own language must not reach the tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("UNCERTAIN_DOSE_LANG", raising=False)
        yield


@pytest.fixture(autouse=True)
def draft_figures(monkeypatch):
    """Figures for print take most of a report's time. The module fixtures still make them whole."""
    drafts = {"svg": writer.FORMATS["svg"], "png": {"dpi": 30}}
    monkeypatch.setattr(writer, "FORMATS", drafts)


@pytest.fixture(scope="session")
def shared_weather():
    """The folder of real station records, whose terms keep them out of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "weather"
    if not folder.is_dir():
        pytest.skip("the real station records are not here")
    return folder
