"""The reader that a study hands to its model. It remembers every file that was read."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from uncertain_dose.errors import InputError
from uncertain_dose.messages import Message
from uncertain_dose.models.climate import JointFrequency
from uncertain_dose.models.schema import Given, validate
from uncertain_dose.readers import values
from uncertain_dose.readers.nuclides import parse_nuclide
from uncertain_dose.readers.study.monitoring import Monitoring, read_monitoring
from uncertain_dose.readers.weather import read_weather
from uncertain_dose.sampling.distribution import Distribution


class StudyReader:
    """Implements `models.schema.Reader` for the study in `folder`."""

    #: A table with any of these keys is one value, not a table of values.
    VALUE_KEYS = frozenset({"dist", "nominal", "value", "file"})

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        #: What the tables of `from_file` leave in doubt.
        self.warnings: list[Message] = []
        self._files: dict[str, Path] = {}
        self._inner: list[tuple[PurePosixPath, StudyReader]] = []

    def path(self, name: str) -> Path:
        """A file that the study names, relative to the study's own folder."""
        # TOML reads the \r of "data\releases" as a carriage return.
        if not name.replace("\u00a0", " ").isprintable():
            raise InputError(
                Message("{name!r} holds an escape; write the path with / in place of \\", name=name)
            )
        return self._files.setdefault(name, self.folder / name.replace("\\", "/"))

    def inside(self, name: str) -> "StudyReader":
        """The reader of a study that this one names. The files that it reads count as ours."""
        reader = StudyReader(self.path(name).parent)
        reader.warnings = self.warnings
        self._inner.append((PurePosixPath(name.replace("\\", "/")).parent, reader))
        return reader

    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each file that was read, by the name the study gives it."""
        hashes = {}
        for name, path in self._files.items():
            with path.open("rb") as handle:
                hashes[name] = hashlib.file_digest(handle, "sha256").hexdigest()
        for folder, reader in self._inner:
            hashes |= {str(folder / name): digest for name, digest in reader.hashes().items()}
        return hashes

    def value(self, raw: Any, unit: str) -> Given:
        if isinstance(raw, Distribution):
            return Given(raw.nominal, raw)
        if isinstance(raw, Mapping) and "file" in raw:
            spec = validate(Monitoring, raw, self)
            return read_monitoring(spec, self.path(spec.file), unit)
        return values.read_value(raw, unit)

    def number(self, raw: Any, unit: str) -> float:
        return values.read_number(raw, unit)

    def measurement(self, raw: Any, unit: str) -> tuple[float, bool]:
        """A measured value, and whether it is only a detection limit."""
        raw, censored = values.split_censored(raw) if isinstance(raw, str) else (raw, False)
        return values.read_number(raw, unit), censored

    def nuclide(self, text: str) -> str:
        return parse_nuclide(text)

    def weather(self, files: Sequence[str], **station: Any) -> JointFrequency:
        return read_weather([self.path(name) for name in files], **station).frequency
