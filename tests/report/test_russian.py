"""A Russian report has no English word but keys, symbols, foreign citations and the user's own."""

import re
import tomllib
import warnings

import openpyxl
import pytest
from matplotlib.text import Text

import uncertain_dose as ud
from tests.support import ROOT, STUDIES, load
from uncertain_dose import data
from uncertain_dose.messages import Language
from uncertain_dose.report.answer import answer
from uncertain_dose.report.blocks import Formula, Heading, Items, Picture, Table, cell_text
from uncertain_dose.report.chapters import chapters
from uncertain_dose.report.files import export
from uncertain_dose.report.views.inputs import parameter_tables

RUSSIAN = Language("ru")
WORD = re.compile(r"[A-Za-z][a-z]{2,}")
#: Parameters, keys, files and commands, which are typed as they stand.
KEY = re.compile(r"`[^`]*`|\[[\w.]+\]|--[a-z-]+|[\w.]+\s=\s\S+|[\w-]+([._][\w*][\w-]*)+")
SYMBOLS = {"max", "min", "exp", "Kow", "Koc"}
METHODS = [
    *("sobol", "second_order", "shapley", "morris", "measure_next"),
    *("correlation", "delta", "pawn", "exceedance"),
]


def small_run(study, name):
    """Each optional analysis is on in one of the two cheapest studies."""
    if name == "lake_cs137":
        study = study.configure(
            run={"wilks": True, "sampler": "random", "replay": [0], "fix": ["farming", "shore"]},
            sensitivity={"methods": METHODS, "samples": 32},
            compare={"study": study},
        )
    elif name == "lake_two_dimensions":
        study = study.configure(
            run={"max_samples": 400},
            sensitivity={"methods": []},
            two_dimensions={"samples": 20, "people": 100},
        )
    elif study._model.is_calibrated:
        with warnings.catch_warnings(action="ignore"):  # the report shows them
            return study.configure(run={"replicate_size": 10}).run(samples=40)
    else:
        return study.run(samples=20)
    return study.run(samples=200, analyses=True)


def texts(ensemble):
    """All that the page, the figures and the exported tables say, but the record of the run."""
    head = answer(ensemble, RUSSIAN)
    yield from (head.sentence, *head.remarks, *head.findings)
    yield from map(RUSSIAN, ensemble.description.warnings)
    content = chapters(ensemble, RUSSIAN)
    yield from (chapter.title for chapter in content)
    blocks = [block for chapter in content for block in chapter.blocks]
    listed = parameter_tables(ensemble, RUSSIAN)
    for block in (*blocks, *listed, *export.output_tables(ensemble, RUSSIAN)):
        if isinstance(block, str):
            yield block
        elif isinstance(block, Heading):
            yield block.title
        elif isinstance(block, Items):
            yield from block.lines
        elif isinstance(block, Formula):
            yield from (block.title, block.source, *(meaning for _, meaning in block.symbols))
        elif isinstance(block, Picture):
            yield from (block.title, block.caption)
            yield from (text.get_text() for text in block.draw().findobj(Text))
        elif isinstance(block, Table):
            yield from (block.title, block.caption, *block.header)
            for row in block.rows:
                cells = row[:1] if block.name == "run" else row
                yield from (cell for cell in cells if isinstance(cell, str))
            numbers = (cell for row in block.rows[:3] for cell in row if not isinstance(cell, str))
            assert not any("." in "".join(cell_text(cell, RUSSIAN)) for cell in numbers)


def users_texts(item, key=""):
    if isinstance(item, dict):
        named = (
            "sites",
            "sources",
            "receptors",
            "points",
            "substances",
            "stacks",
            "groups",
            "farms",
            "parts",
        )
        yield from (
            item if key in (*named, "short_releases", "emissions", "physical", "ecology") else ()
        )
        for inner, value in item.items():
            yield from users_texts(value, inner)
    elif isinstance(item, list):
        for value in item:
            yield from users_texts(value, key)
    elif isinstance(item, str) and key in ("title", "name", "source", "column"):
        yield item


def english_in(ensemble):
    """The texts with an English word that has no excuse."""
    citations = {RUSSIAN(data.citation(row["source"])) for row in data.rows("spreads")}
    study = tomllib.loads(ensemble.provenance["study"])
    parts = [
        tomllib.loads((STUDIES / f).read_text("utf-8")) for f in study.get("parts", {}).values()
    ]
    own = users_texts([study, *parts])
    excused = sorted(
        {*citations, *own, *METHODS, *ensemble.parameters} - {""}, key=len, reverse=True
    )
    known = re.compile("|".join(rf"(?<!\w){re.escape(text)}(?!\w)" for text in excused))
    return {
        text
        for text in set(texts(ensemble))
        if set(WORD.findall(KEY.sub("", known.sub("X", text.replace("\n", " "))))) - SYMBOLS
    }


@pytest.mark.parametrize("name", sorted(path.stem for path in STUDIES.glob("*.toml")))
def test_a_shipped_study_is_reported_in_russian(name):
    assert english_in(small_run(ud.load_study(STUDIES / f"{name}.toml"), name)) == set()


def test_a_file_of_format_1_is_reported_in_russian():
    assert english_in(ud.open_ensemble(ROOT / "tests/fixtures/format1")) == set()


def test_the_users_names_come_out_as_written(tmp_path):
    sites = ["ул Ленина, 10-12", "1-2", "В_1", "beach", "N"]
    text = 'model = "water"\nquota = "50 µSv/a"\ndischarge."Cs-137" = "2 GBq/a"\n'
    text += "".join(f'sites."{s}" = {{ pathways = ["fish"], dilution = 1e-9 }}\n' for s in sites)
    text += '[[criteria]]\ntitle = "Dose; milk"\nat_most = "1 mSv/a"\n'
    out = tmp_path / "out"
    ensemble = load(tmp_path, text).run(nominal=True, out=out, lang="ru")
    page = (out / "report.html").read_text("utf-8")
    assert 'lang="ru"' in page and ">Dose; milk" in page
    frame = re.findall(r"<(?:summary[^>]*|footer)>(.+?)</(?:summary|footer)>", page)
    assert len(frame) > 2
    assert not WORD.search(re.sub("<.+?>|uncertain-dose", "", " ".join(frame)))
    rows = (out / "tables/output_dose_by_site.csv").read_text("utf-8-sig").splitlines()[1:]
    assert list(dict.fromkeys(row.split(";")[0] for row in rows)) == sites
    book = openpyxl.load_workbook(out / "tables.xlsx")
    assert book.sheetnames[0] == "Содержание"
    cells = {str(cell) for sheet in book for row in sheet.values for cell in row}
    assert set(sites) <= cells and any(cell.startswith("Dose; milk") for cell in cells)
    blocks = (block for chapter in chapters(ensemble, RUSSIAN) for block in chapter.blocks)
    (shares,) = (b for b in blocks if isinstance(b, Picture) and b.name == "dose_by_site")
    axes = shares.draw().axes[0]
    assert {label.get_text() for label in axes.get_yticklabels()} == set(sites)
    assert axes.xaxis.get_major_formatter()(0.25) == "0,25"
