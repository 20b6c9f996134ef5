"""Write `report.html`, `summary.json`, `tables.xlsx`, `tables/` and `figures/`."""

import base64
import json
import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any, TypeVar

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.engine.runner import Runner
from uncertain_dose.messages import Language
from uncertain_dose.report.blocks import Attachment, Block, Picture, Table
from uncertain_dose.report.document import document
from uncertain_dose.report.files import export
from uncertain_dose.report.files.figures import render
from uncertain_dose.report.files.page import page
from uncertain_dose.report.views.inputs import parameter_tables

#: The options of `savefig` for each file of a figure. The page shows the SVG, and Word the PNG.
FORMATS: dict[str, dict[str, Any]] = {
    "svg": {"dpi": 200, "metadata": {"Date": None}},
    "png": {"dpi": 300, "pil_kwargs": {"compress_level": 3}},
    "pdf": {"dpi": 300, "metadata": {"CreationDate": None}},
}


def write_report(
    ensemble: Ensemble,
    folder: Path,
    runner: Runner,
    t: Language,
    figures: Collection[str],
    docx: bool,
) -> None:
    """The workers draw, while this process writes the tables. `figures` are the formats to keep."""
    content = document(ensemble, t)
    pictures = [*_by_file_name(b for b in content.blocks if isinstance(b, Picture)).items()]
    formats = {k: v for k, v in FORMATS.items() if k in figures or (docx and k == "png")}
    for name in ("figures", "tables"):
        (folder / name).mkdir(exist_ok=True)
    drawn = {}
    with runner.batch(render) as batch:
        for number, (_, picture) in enumerate(pictures):
            batch.submit(number, (picture.draw, formats))
        _write_numbers(ensemble, content.blocks, folder, t)
        for _ in pictures:
            number, files = batch.take()
            name, picture = pictures[number]
            drawn[picture.number] = files
            for suffix in files.keys() & figures:
                (folder / "figures" / f"{name}.{suffix}").write_bytes(files[suffix])
    images = {
        number: "data:image/svg+xml;base64," + base64.b64encode(files["svg"]).decode()
        for number, files in drawn.items()
    }
    (folder / "report.html").write_text(page(content, images, t), "utf-8")
    if docx:
        from uncertain_dose.report.files.word import write_word

        pngs = {number: files["png"] for number, files in drawn.items()}
        write_word(content, pngs, folder / "report.docx", t)


def _write_numbers(ensemble: Ensemble, blocks: list[Block], folder: Path, t: Language) -> None:
    summary = json.dumps(ensemble.summary(), ensure_ascii=False, indent=1, allow_nan=False)
    (folder / "summary.json").write_text(summary + "\n", "utf-8")
    for block in blocks:
        if isinstance(block, Attachment):
            (folder / block.name).write_text(block.text, "utf-8")
    filed = (block.filed or block for block in blocks if isinstance(block, Table))
    shown = {id(table): table for table in filed}.values()
    listed = parameter_tables(ensemble, t)
    tables = _by_file_name([*shown, *listed, *export.output_tables(ensemble, t)])
    for name, table in tables.items():
        export.write_csv(table, folder / "tables" / f"{name}.csv", t)
    export.write_workbook(tables, folder / "tables.xlsx", ensemble.title, t)


_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]")  # on Windows, with any extension
Named = TypeVar("Named", Picture, Table)


def _by_file_name(blocks: Iterable[Named]) -> dict[str, Named]:
    """A name for each block that is safe on every file system and differs in more than case."""
    named: dict[str, Named] = {}
    for block in blocks:
        stem = re.sub(r"[^\w-]+", "_", block.name).lower()[:80]
        stem = stem.encode()[:200].decode(errors="ignore")  # a name is limited to 255 bytes
        name = stem = f"{stem}_" if not stem or _DEVICE.fullmatch(stem) else stem
        count = 1
        while name in named:
            count += 1
            name = f"{stem}_{count}"
        named[name] = block
    return named
