"""Write `report.html`, `summary.json`, `tables.xlsx`, `tables/` and `figures/`."""

import base64
import json
import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TypeVar

import matplotlib

from uncertain_dose.analysis.ensemble import Ensemble
from uncertain_dose.messages import Language
from uncertain_dose.report import style
from uncertain_dose.report.blocks import Attachment, Picture, Table
from uncertain_dose.report.document import document
from uncertain_dose.report.files import export
from uncertain_dose.report.files.page import page
from uncertain_dose.report.views.inputs import parameter_tables


def report_writer(lang: str, *, docx: bool = False) -> Callable[[Ensemble, Path], None]:
    """The language is checked now, so that a slip is not found after the run."""
    return partial(_write_report, t=Language(lang), docx=docx)


def _write_report(ensemble: Ensemble, folder: Path, t: Language, docx: bool) -> None:
    summary = json.dumps(ensemble.summary(), ensure_ascii=False, indent=1, allow_nan=False)
    (folder / "summary.json").write_text(summary + "\n", "utf-8")
    for name in ("figures", "tables"):
        (folder / name).mkdir(exist_ok=True)
    with matplotlib.rc_context(style.RC):
        content = document(ensemble, t)
        blocks = content.blocks
        pictures = _by_file_name(block for block in blocks if isinstance(block, Picture))
        images = {p.number: _save(p, folder / "figures" / name) for name, p in pictures.items()}
    for block in blocks:
        if isinstance(block, Attachment):
            (folder / block.name).write_text(block.text, "utf-8")
    filed = (block.filed or block for block in blocks if isinstance(block, Table))
    shown = {id(table): table for table in filed}.values()
    listed = parameter_tables(ensemble.described.values(), t)
    tables = _by_file_name([*shown, *listed, *export.output_tables(ensemble, t)])
    for name, table in tables.items():
        export.write_csv(table, folder / "tables" / f"{name}.csv", t)
    export.write_workbook(tables, folder / "tables.xlsx", ensemble.title, t)
    (folder / "report.html").write_text(page(content, images, t), "utf-8")
    if docx:
        from uncertain_dose.report.files.word import write_word

        files = {p.number: folder / "figures" / f"{name}.png" for name, p in pictures.items()}
        write_word(content, files, folder / "report.docx", t)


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


def _save(picture: Picture, stem: Path) -> str:
    """Save a figure for papers, and return it as a data URL."""
    figure = picture.draw()
    figure.savefig(stem.with_suffix(".png"), dpi=300, pil_kwargs={"compress_level": 3})
    figure.set_layout_engine("none")  # the layout is settled, and costs most of the time
    figure.savefig(stem.with_suffix(".pdf"), dpi=300, metadata={"CreationDate": None})
    figure.savefig(stem.with_suffix(".svg"), dpi=200, metadata={"Date": None})
    return (
        "data:image/svg+xml;base64,"
        + base64.b64encode(stem.with_suffix(".svg").read_bytes()).decode()
    )
