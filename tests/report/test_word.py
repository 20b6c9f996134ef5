"""The Word file: Word's own structures, users' text as text, and who owns the file."""

import re
import shutil

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from latex2mathml.converter import convert
from lxml import etree
from matplotlib.figure import Figure

import uncertain_dose as ud
from tests.support import STUDIES, cli
from uncertain_dose.analysis.percentiles import Estimate
from uncertain_dose.messages import Language
from uncertain_dose.report.answer import Answer
from uncertain_dose.report.blocks import Chapter, Formula, Heading, Items, Picture, Table
from uncertain_dose.report.document import Document
from uncertain_dose.report.files.word import write_word
from uncertain_dose.report.files.word_math import equation

TYPED = '</w:t><w:fldSimple w:instr="DATE"/> { PAGE } %1 & $x^ \x00\x1b\ud800\uffff'
SHOWN = r'</w:t><w:fldSimple w:instr="DATE"/> { PAGE } %1 & $x^ \x00\x1b\ud800\uffff'


def written(folder, blocks, text="Text", lang="en"):
    picture = folder / "figure.png"
    Figure(figsize=(2, 9)).savefig(picture)
    chapters = [
        Chapter(text, blocks, number="1"),
        Chapter(text, [Heading(text, "A.1"), text], is_appendix=True, number="A"),
    ]
    content = Document(text, Answer(text, [text], [text], "good"), [text], chapters, text, text)
    write_word(content, {"1": picture.read_bytes()}, folder / "report.docx", Language(lang))
    return docx.Document(str(folder / "report.docx"))


def every_block(text):
    return [
        Heading(text, "1.1"),
        text,
        Items([text], is_numbered=True),
        Items([text], is_numbered=True),
        Table("t", text, [text, "P95"], [[text, Estimate(2.0, 1.0, 3.0)]], text, number="1"),
        Picture("p", text, Figure, text, "1"),
        Formula(text, r"H = \frac{a}{b}", text, [("H", text)], "1"),
    ]


def styled(file, name):
    return [each.text for each in file.paragraphs if each.style.name == name]


def fields(file):
    return [each.strip() for each in file.element.xpath("//w:instrText/text()")]


def test_headings_captions_and_contents_are_words_own(tmp_path):
    file = written(tmp_path, every_block("Text"))
    assert styled(file, "Heading 1") == styled(file, "Heading 2") == ["Text", "Text"]
    assert styled(file, "Caption") == ["Table 1\xa0— Text", "Figure 1\xa0— Text"]
    assert styled(file, "toc 1") == ["1 Text\t", "Appendix A. Text\t"]
    assert styled(file, "toc 2") == ["1.1 Text\t", "A.1 Text\t"]
    assert [each.split()[1] for each in fields(file) if each.startswith("SEQ")] == [
        "Table",
        "Figure",
        "Formula",
    ]
    find = file.element.xpath
    assert find("//w:hyperlink/@w:anchor") == find("//w:bookmarkStart/@w:name")
    assert set(find("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val")) <= {
        style.style_id for style in file.styles
    }
    lists = find("//w:p[w:pPr/w:pStyle/@w:val='ListNumber']//w:numId/@w:val")
    assert len(set(lists)) == 2  # each starts from 1
    assert set(lists) <= set(file.part.numbering_part.element.xpath("w:num/@w:numId"))


def test_the_page_is_a4_in_the_reports_language(tmp_path):
    file = written(tmp_path, every_block("Текст"), "Текст", "ru")
    (page,) = file.sections
    sizes = page.page_width, page.page_height, page.left_margin, page.right_margin
    assert [round(size.mm) for size in sizes] == [210, 297, 30, 15]
    assert "PAGE" in page.footer._element.xml
    assert file.inline_shapes[0].height < page.page_height - page.top_margin - page.bottom_margin
    assert file.styles.element.xpath("//w:lang/@w:val") == ["ru-RU"]
    assert (file.core_properties.title, file.core_properties.language) == ("Текст", "ru-RU")
    assert file.tables[0].cell(1, 1).text == "2,00\n1,00 … 3,00"


def test_users_text_stays_text(tmp_path):
    plain = fields(written(tmp_path, every_block("Text")))
    file = written(tmp_path, every_block(TYPED), TYPED)
    assert fields(file) == plain and not file.element.xpath("//w:fldSimple")
    assert styled(file, "Caption") == [f"Table 1\xa0— {SHOWN}", f"Figure 1\xa0— {SHOWN}"]
    assert file.core_properties.title == file.tables[0].cell(1, 0).text == SHOWN
    assert file.element.xpath("//wp:docPr/@descr") == [SHOWN]


@pytest.mark.parametrize(
    ("columns", "pages", "is_parted"), [(5, 1, False), (16, 3, False), (40, 3, True)]
)
def test_a_wide_table_turns_the_page_and_then_continues(tmp_path, columns, pages, is_parted):
    header = ["Nuclide", *map(str, range(columns))]
    table = Table("t", "Wide", header, [["Cs-137", *[1.23e-12] * columns]] * 3, shown=2, number="1")
    file = written(tmp_path, [table])
    assert (len(file.sections), len(file.tables) > 1) == (pages, is_parted)
    assert [cell.text for part in file.tables for cell in part.rows[0].cells[1:]] == header[1:]
    page = file.sections[pages // 2]
    room = page.page_width - page.left_margin - page.right_margin
    for part in file.tables:
        assert [cell.text for cell in part.columns[0].cells] == ["Nuclide", "Cs-137", "Cs-137"]
        assert sum(column.width for column in part.columns) <= room
        assert part._element.xpath("w:tr[1]/w:trPr/w:tblHeader")


def test_no_line_of_a_cell_ends_inside_a_nuclide(tmp_path):
    text = "H-3: 1; Cs-137: 2 [ingestion.Cs-137]"
    file = written(tmp_path, [Table("t", "Values", ["Value"], [[text]], number="1")])
    assert file.tables[0].cell(1, 0).text == text
    assert len(file.element.xpath("//w:noBreakHyphen")) == 1


def test_only_a_row_that_may_outgrow_the_page_can_split(tmp_path):
    table = Table("t", "Values", ["Value"], [["short"], ["long " * 2000]], number="1")
    rows = written(tmp_path, [table]).tables[0].rows
    assert [bool(row._tr.xpath("w:trPr/w:cantSplit")) for row in rows] == [True, True, False]


def omml(latex, lang="en"):
    return parse_xml(f"<w:p {nsdecls('w', 'm')}>{equation(latex, Language(lang))}</w:p>")[0]


@pytest.mark.parametrize(("lang", "number"), [("en", "0.25"), ("ru", "0,25")])
def test_an_equation_has_the_readers_decimal_mark(lang, number):
    assert number in [text.text for text in omml("x = 0.25 y", lang).iter("{*}t")]


def outline(element):
    name = etree.QName(element).localname
    if name == "r":
        return element[-1].text
    inside = [outline(each) for each in element if not each.tag.endswith("Pr")]
    if name in ("oMath", "e", "sub", "sup", "num", "den", "deg", "lim", "fName"):
        return "".join(inside)
    return f"{name}<{'|'.join(inside)}>"


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\frac{Q_i}{\sigma_z^2}", "f<sSub<Q|i>|sSubSup<σ|z|2>>"),
        (r"\sum_{i=1}^N a (b + c) + d", "nary<i=1|N|ad<b+c>>+d"),
        (r"\sum_i \sum_j a = 1", "nary<i||nary<j||a>>=1"),
        (r"\int_0^x f dx", "nary<0|x|fdx>"),
        (r"\sqrt{2\pi} \sqrt[3]{x}", "rad<|2π>rad<3|x>"),
        (r"\exp\left(-x\right) y", "func<exp|d<−x>>y"),
        (r"\mathrm{erf}(x)", "func<erf|d<x>>"),
        (r"\max_{x} H G", "func<limLow<max|x>|HG>"),
        (r"(a + b)^2", "sSup<d<a+b>|2>"),
        (r"\bar{u} \overline{ab}", "acc<u>bar<ab>"),
        (r"\begin{cases} a & x \\ b & y \end{cases}", "d<m<mr<a|x>|mr<b|y>>>"),
        (r"\unknown{a}", r"\unknown{a}"),
        (r"x^", "x^"),
    ],
)
def test_latex_becomes_words_structures(latex, expected):
    assert outline(omml(latex)) == expected


@pytest.mark.parametrize("study", sorted(STUDIES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_shipped_formula_keeps_its_letters_and_has_no_empty_box(study):
    for formula in ud.load_study(study)._model.description.equations:
        for latex in (formula.latex, *formula.symbols):
            math, source = omml(latex), etree.fromstring(convert(latex))
            text = "".join(each.text or "" for each in math.iter("{*}t"))
            assert "\\" not in text, latex
            assert re.findall(r"\w", text) == re.findall(r"\w", "".join(source.itertext())), latex
            assert all(len(each) for each in math.iter("{*}e")), latex


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("word")
    (folder / "own.py").write_text("def dose(a):\n    return {'y': 2 * a}\n")
    (folder / "own.toml").write_text(
        'model = "own.py:dose"\nsensitivity.methods = []\n'
        'parameters.a = { dist = "lognormal", gm = 1, gsd = 2 }\n'
    )
    options = "--allow-code", "--samples", 100, "--jobs", 1, "--docx"
    run = cli("run", folder / "own.toml", "--out", folder / "out", *options)
    assert run.exit_code == 0 and "report.docx" in run.output
    return folder


@pytest.fixture
def out(stored, tmp_path):
    return shutil.copytree(stored / "out", tmp_path / "out")


def test_the_word_file_follows_the_report_or_goes(out):
    before = styled(docx.Document(str(out / "report.docx")), "Caption")
    assert cli("analyse", out, "correlation", "--docx").exit_code == 0
    after = styled(docx.Document(str(out / "report.docx")), "Caption")
    page = (out / "report.html").read_text("utf-8")
    assert len(after) > len(before) and all(caption in page for caption in after)
    assert cli("report", out).exit_code == 0
    assert not (out / "report.docx").exists()


@pytest.mark.parametrize("has_list", [True, False])
def test_an_edited_word_file_is_never_replaced_or_deleted(stored, out, has_list):
    file = docx.Document(str(out / "report.docx"))
    file.add_paragraph("Approved")
    file.save(str(out / "report.docx"))
    edited = (out / "report.docx").read_bytes()
    if not has_list:
        (out / ".written").unlink()
    again = "run", stored / "own.toml", "--allow-code", "--out", out, "--force"
    for command in (again, ("report", out)):
        refused = cli(*command, "--docx")
        assert refused.exit_code == 2 and "report.docx" in refused.output
    assert not (out / ".unfinished").exists()  # nothing was computed
    assert "may describe another result" in cli("report", out).output
    assert (out / "report.docx").read_bytes() == edited
