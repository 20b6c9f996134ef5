"""The wind rose that the `weather` command draws."""

import textwrap
from pathlib import Path

from uncertain_dose.engine.description import View
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Language, Message
from uncertain_dose.models.climate import JointFrequency
from uncertain_dose.physics.frequencies import SECTORS
from uncertain_dose.readers.weather.outputs import drafted
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Picture

#: In the metadata of a rose that was drawn here.
ROSE_MARK = "uncertain-dose weather --rose"


def write_rose(
    frequency: JointFrequency | None, percent: list[float], path: Path, lang: str
) -> None:
    """A wind rose on its own: by stability class, or without a `frequency` from `percent` alone."""
    import matplotlib

    from uncertain_dose.models.air.weather import rose_view
    from uncertain_dose.report.views import places

    plain = {
        "sectors": SECTORS,
        "percent": [[share] for share in percent],
        "classes": [""],
        "credit": "",
    }
    view = rose_view(frequency) if frequency else View("rose", Message("Wind rose"), data=plain)
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(Message("end the name in .png, .svg or .pdf"), at=path)
    with matplotlib.rc_context(style.RC):
        (picture,) = places.rose(None, view, Language(lang))
        assert isinstance(picture, Picture)
        figure = picture.draw()
        figure.supxlabel(textwrap.fill(picture.caption, 110), size=7)
        with drafted(path) as draft:
            figure.savefig(draft, dpi=300, metadata={"Creator": ROSE_MARK})
