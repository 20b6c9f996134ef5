"""The report as a Word document, made to be edited and pasted into a larger one."""

from collections.abc import Mapping
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path

import docx
from docx.document import Document as Package
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.oxml.shape import CT_Inline
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.parts.hdrftr import FooterPart
from docx.shared import Twips

from uncertain_dose.messages import Language, term
from uncertain_dose.report.blocks import (
    Attachment,
    Block,
    Chapter,
    Formula,
    Heading,
    Items,
    Picture,
    Table,
)
from uncertain_dose.report.document import Document
from uncertain_dose.report.files import word_styles as styles
from uncertain_dose.report.files import word_xml as xml
from uncertain_dose.report.files.word_math import equation
from uncertain_dose.report.files.word_tables import grids

#: Word's names for each language and for its alphabet.
_LOCALES = {"en": ("en-GB", "upperLetter"), "ru": ("ru-RU", "russianUpper")}
#: Stands for the number in a label, until a field takes its place.
_NUMBER = "%1"
#: A picture leaves room on its page for a heading and its caption.
_TALLEST = Twips(11_900)
_NAMESPACES = nsdecls("w", "m", "r")
_CENTRED, _RIGHT = '<w:jc w:val="center"/>', '<w:jc w:val="right"/>'
#: Word alone knows the pages of the contents, and is asked to fill them in on opening.
_SETTINGS = (
    '<w:updateFields w:val="true"/><w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
    '<m:mathPr><m:mathFont m:val="Cambria Math"/></m:mathPr><w:doNotAutoCompressPictures/>'
)
#: Parts of the template of python-docx that describe the template.
_UNWANTED = ("thumbnail", "extended-properties", "customXml", "stylesWithEffects")


def write_word(document: Document, figures: Mapping[str, bytes], path: Path, t: Language) -> None:
    """`figures` has the PNG file of each picture, by its number."""
    package, (locale, letters) = docx.Document(), _LOCALES[t.code]
    for relations in (package.part.rels, package.part.package.rels):
        for key in [key for key, each in relations.items() if each.reltype.endswith(_UNWANTED)]:
            del relations[key]
    body = _Body(package, figures, t)
    body.write(document)
    appendix = _appendix(_NUMBER, t)
    # Not by `_fill`: lxml takes quadratic time to move a large tree into another document.
    package.part._element = parse_xml(
        f"<w:document {_NAMESPACES}><w:body>{body.whole()}</w:body></w:document>"
    )
    _fill(package.styles.element, styles.styles(locale))
    _fill(package.part.numbering_part.element, styles.numbering(letters, appendix, body.lists))
    _fill(package.settings.element, _SETTINGS)
    about = package.core_properties
    about.title, about.language = xml.printable(document.title)[:255], locale
    about.author, about.comments, about.last_modified_by = "", "", "uncertain-dose"
    about.created = about.modified = datetime.now(UTC)
    package.save(str(path))


def _fill(element: BaseOxmlElement, children: str) -> None:
    element[:] = parse_xml(f"<w:all {_NAMESPACES}>{children}</w:all>")


class _Body:
    """Gathers the text in order, with what the contents and the numbering must know of it."""

    def __init__(self, package: Package, figures: Mapping[str, bytes], t: Language) -> None:
        self.part, self.figures, self.t = package.part, figures, t
        self.pieces: list[str] = []
        #: Headings wait for what follows them, which may need a turned page.
        self.waiting: list[str] = []
        #: The level and the text of each heading.
        self.headings: list[tuple[int, str]] = []
        self.lists, self.is_landscape = 0, False
        footer = FooterPart.new(self.part.package)
        _fill(footer.element, xml.paragraph("Footer", xml.field("PAGE", "1")))
        self.footer = self.part.relate_to(footer, RELATIONSHIP_TYPE.FOOTER)

    def whole(self) -> str:
        return "".join(self.pieces) + styles.section(self.is_landscape, self.footer)

    def write(self, document: Document) -> None:
        answer = document.answer
        self._text("Title", document.title)
        self._add(xml.paragraph("BodyText", xml.run(answer.sentence, "Strong")))
        for remark in answer.remarks:
            self._text("BodyText", remark)
        for title, lines in (
            (self.t.say("Warnings"), document.warnings),
            (self.t.say("Further results"), answer.findings),
        ):
            if lines:
                self._text("Label", title)
                self._items(Items(lines))
        self._text("Note", document.footer)
        place = len(self.pieces)
        for chapter in document.chapters:
            self._chapter(chapter)
        if document.study:
            self._text("Label", self.t.say("The study file"))
            for line in document.study.splitlines():
                self._text("PlainText", line)
        self.pieces += self.waiting
        if self.headings:
            self.pieces.insert(place, self._contents())

    def _add(self, piece: str, *, is_landscape: bool = False) -> None:
        if is_landscape != self.is_landscape:
            ended = styles.section(self.is_landscape, self.footer)
            self.pieces.append(xml.paragraph("Gap", properties=ended))
        self.pieces += [*self.waiting, piece]
        self.waiting, self.is_landscape = [], is_landscape

    def _text(self, style: str, text: str) -> None:
        self._add(xml.paragraph(style, xml.run(text)))

    def _heading(self, level: int, title: str, label: str, properties: str) -> None:
        """`label` is the number that Word will put before the title."""
        self.headings.append((level, f"{label} {title}"))
        mark = len(self.headings)
        content = (
            f'<w:bookmarkStart w:id="{mark}" w:name="{_bookmark(mark)}"/>{xml.run(title)}'
            f'<w:bookmarkEnd w:id="{mark}"/>'
        )
        self.waiting.append(xml.paragraph(f"Heading{level}", content, properties))

    def _contents(self) -> str:
        lines = [xml.paragraph("TOCHeading", xml.run(self.t.say("Contents")), xml.NEW_PAGE)]
        for mark, (level, text) in enumerate(self.headings, 1):
            page = xml.field(rf"PAGEREF {_bookmark(mark)} \h", "")
            start = xml.field_start(r'TOC \o "1-2" \h \z \u') if mark == 1 else ""
            end = xml.FIELD_END if mark == len(self.headings) else ""
            entry = xml.run(text) + xml.TAB + page
            link = f'<w:hyperlink w:anchor="{_bookmark(mark)}">{entry}</w:hyperlink>'
            lines.append(xml.paragraph(f"TOC{level}", start + link + end))
        return "".join(lines)

    def _chapter(self, chapter: Chapter) -> None:
        series = styles.APPENDICES if chapter.is_appendix else styles.CHAPTERS
        label = _appendix(chapter.number, self.t) if chapter.is_appendix else chapter.number
        page = xml.NEW_PAGE if chapter.is_appendix or not self.headings else ""
        self._heading(1, chapter.title, label, page + xml.in_list(series))
        for block in chapter.blocks:
            if isinstance(block, Heading):
                self._heading(2, block.title, block.number, xml.in_list(series, 1))
            else:
                self._block(block)

    def _block(self, block: Block) -> None:
        match block:
            case Table():
                self._table(block)
            case Picture():
                self._picture(block)
            case Formula():
                self._formula(block)
            case Items():
                self._items(block)
            case Attachment():
                self._text("Note", self.t.say("Also written to {name}.", name=block.name))
            case str():
                self._text("BodyText", block)

    def _items(self, items: Items) -> None:
        self.lists += items.is_numbered
        style, own = "ListBullet", ""
        if items.is_numbered:
            style, own = "ListNumber", xml.in_list(styles.NUMBERS + self.lists)
        for line in items.lines:
            self._add(xml.paragraph(style, xml.run(line), own))

    def _table(self, table: Table) -> None:
        laid_out = grids(table, self.t)
        label = self.t.say("Table {number} — {title}", number=_NUMBER, title=table.title)
        title = _caption(label, table.number)
        again = xml.run(self.t.say("Table {number}, continued", number=table.number))
        piece = "".join(
            xml.paragraph("Caption", again if place else title, xml.KEEP_WITH_NEXT) + part
            for place, part in enumerate(laid_out.parts)
        )
        piece += xml.paragraph("Note" if table.caption else "Gap", xml.run(table.caption))
        self._add(piece, is_landscape=laid_out.is_landscape)

    def _picture(self, picture: Picture) -> None:
        relation, image = self.part.get_or_add_image(BytesIO(self.figures[picture.number]))
        width, height = image.scaled_dimensions(Twips(styles.text_width()))
        if height > _TALLEST:
            width, height = image.scaled_dimensions(height=_TALLEST)
        inline = CT_Inline.new_pic_inline(len(self.pieces), relation, "figure.png", width, height)
        inline.docPr.set("descr", xml.printable(picture.title))
        label = self.t.say("Figure {number} — {title}", number=_NUMBER, title=picture.title)
        title = _caption(label, picture.number)
        keep = xml.KEEP_WITH_NEXT if picture.caption else ""
        self._add(xml.paragraph("Figure", f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>"))
        self._add(xml.paragraph("Caption", title, keep + _CENTRED))
        if picture.caption:
            self._text("Note", picture.caption)

    def _formula(self, formula: Formula) -> None:
        """Word sets a formula at full size only in a paragraph of its own, hence the table."""
        t, keep = self.t, xml.KEEP_WITH_NEXT
        lead = f"{formula.title} ({formula.source}):" if formula.source else f"{formula.title}:"
        widths = [styles.text_width() - 680, 680]
        number = xml.run("(") + _sequence(t.say("Formula"), formula.number) + xml.run(")")
        shown = f"<m:oMathPara>{equation(formula.latex, t)}</m:oMathPara>"
        cells = (
            xml.cell(widths[0], xml.paragraph("Formula", shown, keep), centred=True),
            xml.cell(widths[1], xml.paragraph("Formula", number, keep + _RIGHT), centred=True),
        )
        self._add(xml.paragraph("BodyText", xml.run(lead), keep))
        self._add(xml.grid("TableNormal", widths, f"<w:tr>{''.join(cells)}</w:tr>"))
        where = xml.run(t(term("before the symbols of a formula", "where")))
        for place, (symbol, meaning) in enumerate(formula.symbols, 1):
            end = ";" if place < len(formula.symbols) else "."
            line = xml.TAB + equation(symbol, t) + xml.run(f" — {meaning}{end}")
            self._add(xml.paragraph("Symbol", where + line if place == 1 else line))
        self._add(xml.paragraph("Gap"))


def _bookmark(number: int) -> str:
    return f"_Toc{number:09}"


def _sequence(name: str, number: str) -> str:
    """A number that Word counts again when the user adds or moves a block of its kind."""
    return xml.field(rf"SEQ {name} \* ARABIC", number)


def _appendix(number: str, t: Language) -> str:
    return t.say("Appendix {number}. {title}", number=number, title="").strip()


def _caption(label: str, number: str) -> str:
    """The sequence is named by the label's word, as are those of the captions that Word inserts."""
    before, _, after = label.partition(_NUMBER)
    return xml.run(before) + _sequence(before.strip(), number) + xml.run(after)
