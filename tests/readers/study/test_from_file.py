"""Releases, diets and overrides from a spreadsheet."""

import openpyxl
import pytest

import uncertain_dose as ud
from tests.support import air_study, close, load, stack


def nominals(folder, table, spec='"t.csv"', body=None, encoding="utf-8"):
    (folder / "t.csv").write_text(table, encoding)
    study = load(folder, air_study(body or stack(f"from_file = {spec}")))
    return study.parameters


@pytest.mark.parametrize(
    ("table", "spec"),
    [
        ("nuclide,value,unit\nCs-137,2,GBq/a\nI-131 organic,1.5e9,Bq/a", '"t.csv"'),
        (
            "Выбросы за год\n\nНуклид;Форма;Выброс, ГБк/год\n137Сs;;2\n\nI-131;органический;1,5",
            '"t.csv"',
        ),
        ("NAME\tVALUE\tNote\ncs137\t2 GBq/a\tx\n131I CH3I\t1,5·10^9 Бк/год\t", '"t.csv"'),
        (
            "Источник;Изотоп;2023;2024\nтруба;Cs-137;2;<3\nфонарь;Cs-137;9;9\nтруба;I-131 organic;1;<3",
            '{ file = "t.csv", names = "Изотоп", values = [2023, 2024], unit = "GBq/a", where = { "Источник" = "труба" } }',
        ),
    ],
)
def test_releases(tmp_path, table, spec):
    found = nominals(tmp_path, table, spec, encoding="cp1251")
    close(
        [found[f"release.stack.{name}"]["nominal"] for name in ("Cs-137", "I-131.organic")],
        [2e9, 1.5e9],
        1e-12,
    )


def test_a_diet_in_russian(tmp_path):
    body = stack() + '[groups.g.diet]\nfrom_file = "t.csv"\nbread = 5'
    found = nominals(
        tmp_path, "Продукт;Номинал;Единица\nМолоко;300;л/год\nмясо;100;г/сут", body=body
    )
    close(
        [found[f"diet.g.{food}"]["nominal"] for food in ("milk", "meat", "bread")],
        [300, 36.5, 5],
        1e-12,
    )
    assert found["diet.g.milk"]["distribution"] and not found["diet.g.bread"]["distribution"]


def test_overrides_from_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["parameter", "value", "dist", "gm", "gsd", "unit", "source"])
    book.active.append(
        ["weather.deposition_speed.aerosol", None, "lognormal", 0.5, 1.5, "cm/s", "survey"]
    )
    book.active.append(["weather.sigma_z", 1.125])
    book.save(tmp_path / "поправки.xlsx")
    found = load(
        tmp_path, air_study(stack() + '[parameters]\nfrom_file = "поправки.xlsx"')
    ).parameters
    speed = found["weather.deposition_speed.aerosol"]
    assert (speed["distribution"], speed["source"]) == ("lognormal(gm=0.005, gsd=1.5)", "survey")
    assert found["weather.sigma_z"]["held"] == 1.125


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("nuclide,value\nCs-137,2", "line 2: '2' needs exactly one unit"),
        ('nuclide,"value, GBq/a"\nCs-137,2 MBq/a', "exactly one unit"),
        ("nuclide,value,unit\nCs-137,,Bq/a\nCo-60,1,Bq/a", "line 2: .* never zero"),
        ("nuclide,value,unit\nCs-137,1,Bq/a\nCs-137,2,Bq/a", "line 3: .* repeated"),
        ("nuclide,value,unit\nCs-137,1,Bq/a\n137Cs,2,Bq/a", "the same nuclide"),
        ("nuclide,valeu,unit\nCs-137,1,Bq/a", "did you mean 'value'"),
        ("nuclide;value;unit\nCs-137;1,000;Bq/a", "ambiguous"),
    ],
)
def test_nothing_is_misread(tmp_path, table, message):
    with pytest.raises(ud.InputError, match=f"sources.stack.releases.*{message}"):
        nominals(tmp_path, table)


def test_limits_on_a_study(tmp_path):
    with pytest.raises(ud.InputError, match="limited to 2,000,000 characters"):
        load(tmp_path, "#" * 2_000_001)
    with pytest.raises(ud.InputError, match="sources: give at most 200"):
        load(tmp_path, air_study("".join(stack(name=f"s{i}") for i in range(201))))


def test_a_merged_cell_does_not_drop_a_release(tmp_path):
    table = "stack;nuclide;value\nmain;Cs-137;2\n;Co-60;3"
    with pytest.raises(ud.InputError, match=r"3.*stack is empty"):
        nominals(tmp_path, table, '{ file = "t.csv", where = { stack = "main" } }')


def workbook(tmp_path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            [
                [
                    ["№ п/п", "Нуклид", "Сброс", "Ед. изм."],
                    [1, "Cs-137", 2, "ГБк/год"],
                    [2, "Co-60", 5],
                ]
            ],
            "Co-60.*has no unit",
        ),
        ([[["name", "value", "unit"], ["Cs-137", 0.05, "%"]]], "Excel shows as 5 %"),
        ([[["name", "value", "unit"], ["a", 5, "%"], ["b", 7]]], "empty below a %"),
        (
            [
                [
                    ["name", "dist", "gm", "gsd", "max", "unit"],
                    ["Cs-137", "lognormal", 1, 2, "#REF!", "Bq/a"],
                ]
            ],
            "#REF!",
        ),
        (
            [
                [["name", "value"], ["Cs-137", "2 Bq/a"]],
                [["name", "value", "note"], ["Cs-137", "9 Bq/a"]],
            ],
            "may each hold",
        ),
    ],
)
def test_what_a_workbook_hides_is_refused(tmp_path, sheets, message):
    workbook(tmp_path, *sheets)
    with pytest.raises(ud.InputError, match=message):
        load(tmp_path, air_study(stack('from_file = "t.xlsx"')))


def test_values_would_ignore_a_distribution(tmp_path):
    with pytest.raises(ud.InputError, match="'dist' would be ignored"):
        nominals(
            tmp_path,
            "name;x;dist;gsd\nCs-137;2;lognormal;3",
            '{ file = "t.csv", values = "x", unit = "Bq/a" }',
        )


def test_an_own_model_takes_the_rows_units(tmp_path):
    (tmp_path / "m.py").write_text("def f(x, share, n):\n    return {'y': x * share * n}")
    (tmp_path / "t.csv").write_text("name;value;unit\nx;2;GBq/a\nn;3;\nshare;5;%")
    study = load(tmp_path, 'model = "m.py:f"\nparameters.from_file = "t.csv"', allow_code=True)
    close(study.nominal()["y"], 0.3, 1e-12)
    assert study.parameters["x"]["unit"] == "GBq/a"


def test_a_tables_doubt_is_a_warning_of_the_study(tmp_path):
    (tmp_path / "t.csv").write_text("name;1;2;3\nCs-137;1;3;2")
    spec = 'from_file = { file = "t.csv", values = [1, 2, 3], unit = "GBq/a" }'
    study = load(tmp_path, air_study(stack(spec)))
    close(study.parameters["release.stack.Cs-137"]["nominal"], 3e9, 1e-12)
    assert sum("are read as whole years" in warning for warning in study.warnings) == 1
