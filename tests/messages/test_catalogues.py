"""Every message is a literal that has a translation, and no translation is stale."""

import ast
from functools import cache
from string import Formatter

import pytest

from uncertain_dose.messages import catalogues, extraction, languages
from uncertain_dose.messages.catalogues import LOCALE

extracted = cache(extraction.extracted)
NAMES = sorted({*extracted(), *(path.stem for path in LOCALE.glob("*/*.po"))})
each_language = pytest.mark.parametrize("code", languages()[1:])
each_catalogue = pytest.mark.parametrize("name", NAMES)


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def fields(text):
    return {part[1:] for part in Formatter().parse(text) if part[1]}


def entries(code, name):
    return {(tuple(forms(m.id)), m.context): m for m in extraction.read(code, name) if m.id}


@each_language
@each_catalogue
def test_a_catalogue_has_the_messages_of_its_folder_and_no_others(code, name):
    """`make messages` brings a catalogue up to date."""
    wanted = {(tuple(forms(id)), context) for id, context in extracted().get(name, ())}
    assert entries(code, name).keys() == wanted


@each_language
@each_catalogue
def test_every_message_is_translated_with_its_fields(code, name):
    for (ids, _), message in entries(code, name).items():
        assert not message.fuzzy, ids
        for text in forms(message.string):
            assert text and fields(text) == fields(ids[-1]), ids


@each_language
def test_a_message_of_two_folders_has_one_translation(code):
    """If it needs two, `term` gives each a context."""
    seen, differing = {}, []
    for name in NAMES:
        for key, message in entries(code, name).items():
            first = seen.setdefault(key, (name, message.string))
            differing += [(key, first, (name, message.string))] * (first[1] != message.string)
    assert differing == []


def is_literal(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def is_english(node):
    if isinstance(node, ast.IfExp):
        return is_english(node.body) or is_english(node.orelse)
    return is_literal(node) or isinstance(node, ast.JoinedStr | ast.BinOp)


def offences(call):
    name = getattr(call.func, "id", getattr(call.func, "attr", ""))
    if name in ("InputError", "RunError", "Fault", "Doubt", "warn", "note", "refuse", "t"):
        return bool(call.args) and is_english(call.args[0])
    if count := {"Message": 1, "say": 1, "plural": 2, "term": 2}.get(name):
        if not all(map(is_literal, call.args[:count])):
            return True
        given = {keyword.arg for keyword in call.keywords}
        shown = {field[0] for field in fields(call.args[count - 1].value)}
        return None not in given and given != shown | ({"count"} if name == "plural" else set())
    return False


@each_catalogue
def test_the_code_says_nothing_but_literal_messages_with_their_fields(name):
    folder = extraction.PACKAGE.joinpath(*name.removeprefix("package").split("."))
    found = [
        f"{path.name}:{node.lineno}"
        for path in folder.glob("*.py")
        if name not in ("messages", "data")  # where messages are made from stored ids
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and offences(node)
    ]
    assert found == []


@each_language
def test_the_catalogues_are_read_as_babel_reads_them(code):
    theirs = [
        catalogues.Entry(
            m.context or "", tuple(forms(m.id)), tuple(forms(m.string)) * all(forms(m.string))
        )
        for path in sorted((LOCALE / code).glob("*.po"))
        for m in extraction.read(code, path.stem)
        if m.id
    ]
    assert [entry for entry in catalogues.entries(code) if entry.ids[0]] == theirs


def test_an_unfinished_translation_is_not_used(tmp_path, monkeypatch):
    (tmp_path / "xx").mkdir()
    (tmp_path / "xx" / "a.po").write_bytes(
        b'#, fuzzy\r\nmsgid "a"\r\nmsgstr "guess"\r\n\r\nmsgid "b"\r\nmsgstr ""\r\n\r\n'
        b'#~ msgid "c"\r\n#~ msgstr "old"\r\n\r\nmsgid "d"\r\nmsgstr ""\r\n"\\"x\\" "\r\n"y\\n"'
    )
    monkeypatch.setattr(catalogues, "LOCALE", tmp_path)
    assert [catalogues.template("xx", id) for id in "abcd"] == ["a", "b", "c", '"x" y\n']
