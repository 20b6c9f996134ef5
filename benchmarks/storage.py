"""The size of `ensemble.h5`."""

from collections.abc import Iterator

import uncertain_dose as ud
from benchmarks.timing import STUDIES, Row

#: Bytes a realisation in the first release (commit da2a0bc), whose studies had fewer outputs.
FIRST_RELEASE = {"npp_stack": 9248, "river_discharge": 5209}


def size(samples: int = 10_000) -> Iterator[Row]:
    for study, first in FIRST_RELEASE.items():
        ensemble = ud.load_study(STUDIES / f"{study}.toml").run(samples=samples)
        each = ensemble.path.stat().st_size / samples
        yield (
            f"`ensemble.h5` of `{study}`, {samples:,} realisations",
            f"{each:,.0f} bytes a realisation; the first release {first:,}",
            f"{first / each:.2f}x smaller",
            "2.5x",
        )
