"""Observations from monitoring files, long and wide."""

import hashlib

import openpyxl
import pytest

import uncertain_dose as ud
from tests.support import close, load

RIVER = """
model = "water"
[discharge]
"Cs-137" = "2 GBq/a"
"Co-60" = "1 GBq/a"
[sites."Створ 1"]
pathways = ["beach"]
dilution = "1e-9 a/m3"
[sites."Створ 2"]
pathways = ["beach"]
dilution = "1e-10 a/m3"
"""
LONG = """Пост;Нуклид;Дата;Активность, мБк/л
Створ 1;Cs-137;15.01.2023;1,5
Створ 1;137Cs;15.02.2023;<0,8
Створ 1;Co-60;15.01.2023;0,7
створ\u00a02;Cs-137;15.01.2023;0,4 ± 0,1
"""
WIDE = """Пост;Дата;Активность Cs-137, мБк/л;⁶⁰Co, Бк/л
Створ 1;15.01.2023;1,5;0,0007
Створ 1;15.02.2023;<0,8;
Створ 2;15.01.2023;0,4;
"""
COLUMNS = ["Активность Cs-137, мБк/л", "⁶⁰Co, Бк/л"]
BY = {"site": "Пост", "nuclide": "Нуклид"}
#: In Bq/m3, with a detection limit as a negative number.
CELLS = {
    ("Cs-137", "Створ 1"): [1.5, -0.8],
    ("Co-60", "Створ 1"): [0.7],
    ("Cs-137", "Створ 2"): [0.4],
}


@pytest.fixture(scope="module")
def river(tmp_path_factory):
    return load(tmp_path_factory.mktemp("river"), RIVER)


@pytest.fixture
def read(river, tmp_path):
    def configured(text, *tables):
        (tmp_path / "c.csv").write_text(text, "utf-8")
        common = {"output": "water_activity", "file": tmp_path / "c.csv", "gsd": 1.5}
        common["column"] = "Активность, мБк/л"
        return river.configure(observations=[common | each for each in tables])

    return configured


def assert_cells(study, expected):
    found = {tuple(each.target.where.values()): each.series for each in study._model.observations}
    assert found.keys() == expected.keys() and len(found) == len(study._model.observations)
    for cell, values in expected.items():
        close(found[cell].values, [abs(value) for value in values], 1e-9)
        assert list(found[cell].censored) == [value < 0 for value in values]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (LONG, {"by": BY}),
        (LONG.replace("Пост;Нуклид", "Site;Nuclide"), {}),
        (
            LONG + "Створ 1;Be-7;15.01.2023;9\n",
            {"by": BY, "where": {"nuclide": ["Cs137", "Co-60"]}},
        ),
        (LONG + "Фон;Cs-137;15.01.2023;9\n", {"by": BY, "skip_rows": "Фон"}),
        (WIDE, {"by": {"site": "Пост"}, "column": COLUMNS}),
        (
            WIDE.replace("Активность Cs-137", "Цезий"),
            {"by": {"site": "Пост"}, "column": {"Cs-137": "Цезий, мБк/л", "Co-60": COLUMNS[1]}},
        ),
        (
            "Нуклид;Створ 1;Створ 2\nCs-137;1,5;0,4\nCs-137;<0,8;\nCo-60;0,7;\n",
            {"by": {"nuclide": "Нуклид"}, "column": ["Створ 1", "Створ 2"], "unit": "мБк/л"},
        ),
    ],
)
def test_rows_expand_to_cells(read, text, keys):
    assert_cells(read(text, keys), CELLS)


def test_labels_select_rows(read):
    study = read(LONG, {"by": BY, "where": {"nuclide": "Cs-137", "site": "Створ 1"}})
    assert_cells(study, {("Cs-137", "Створ 1"): [1.5, -0.8]})


def test_posts_under_another_name_or_pooled_on_purpose(read):
    where = {"site": "Створ 2", "Пост": ["Створ 1", "Створ 2"], "nuclide": "Cs-137"}
    study = read(LONG, {"by": {"nuclide": "Нуклид"}, "where": where})
    assert_cells(study, {("Cs-137", "Створ 2"): [1.5, -0.8, 0.4]})


def test_parallel_samples_are_one_cell(read):
    keys = {"column": ["a", "b"], "unit": "Bq/m3", "where": {"site": "Створ 1", "nuclide": "Co-60"}}
    assert_cells(read("a;b\n1;2\n3;4\n", keys), {("Co-60", "Створ 1"): [1, 3, 2, 4]})


ONE = {"site": "Створ 1", "nuclide": "Cs-137"}


@pytest.mark.parametrize(
    ("text", "keys", "said"),
    [
        (LONG + "Фон;Cs-137;15.01.2023;9\n", {"by": BY}, r'line 6: there is no site.*\["Фон"\]'),
        (LONG + "Створ 1;Be-7;15.01.2023;9\n", {"by": BY}, r"no nuclide 'Be-7'.*nuclide = \["),
        (
            LONG + ";Cs-137;15.03.2023;9\nСтвор 1;Co-60;15.03.2023;1\n",
            {"by": BY},
            "line 6: Пост is empty",
        ),
        (LONG + "Створ 1;Cs-137;Среднее;9\n", {"by": BY}, "looks like a total"),
        (LONG.replace("0,7", "0"), {"by": BY}, "line 4: a measured value must be above 0"),
        (LONG.replace("0,7", "-0,7"), {"by": BY}, "line 4: a measured value must be above 0"),
        (LONG.replace("0,7", "н/о"), {"by": BY}, "has no detection limit"),
        (LONG, {"by": {"site": "Пост"}}, "for each nuclide.*`by`"),
        (LONG, {"by": {"site": "Пост"}, "where": {"nuclide": "Cs-137"}}, 'nuclide = "Нуклид"'),
        (LONG, {"by": {"nuclide": "Нуклид"}, "where": {"site": "Створ 1"}}, 'site = "Пост"'),
        (LONG.replace("Пост", "Где"), {"by": {"nuclide": "Нуклид"}, "where": ONE}, 'site = "Где"'),
        ("Точка отбора;c\n1;2\n2;3\n", {"column": "c", "unit": "Bq/L", "where": ONE}, "one site"),
        ("x;c\nSr-90;2\n", {"column": "c", "unit": "Bq/L", "where": ONE}, "holds Sr-90"),
        (LONG, {"by": BY, "where": {"nuclide": "Co-60", "site": "Створ 2"}}, "no row has"),
        (LONG, {"by": BY | {"food": "Дата"}}, "by: .* no dimension 'food'"),
        (LONG, {"by": BY, "use": "mean"}, "unknown key 'use'"),
        (LONG, {"by": BY, "skip_row": "a"}, "did you mean 'skip_rows'"),
        (LONG, {"by": BY, "column": None}, "name the column of values"),
        (LONG, {"by": BY, "values": [1]}, "either values, or a file"),
        (LONG, {"by": BY, "background": 0.3, "unit": "Bq/L"}, "the table says"),
        (WIDE, {"column": COLUMNS[1], "where": ONE}, "for another nuclide"),
        (WIDE, {"column": [*COLUMNS, "Be-7"], "by": {"site": "Пост"}}, "no nuclide 'Be-7'"),
        (WIDE, {"column": COLUMNS * 2, "by": {"site": "Пост"}}, "named twice"),
        (WIDE, {"column": COLUMNS, "flag_column": "Дата"}, "one column of values"),
    ],
)
def test_nothing_is_dropped_or_pooled_unasked(read, text, keys, said):
    with pytest.raises(ud.InputError, match=said) as error:
        read(text, keys)
    assert len(error.value.faults) == 1


def test_rows_that_two_tables_select_are_refused(read):
    january = {"by": BY, "where": {"Дата": "15.01.2023"}}
    february = {"by": BY, "where": {"Дата": "15.02.2023"}}
    assert len(read(LONG, january, february)._model.observations) == 4
    with pytest.raises(ud.InputError, match=r"observations\[2\]: .* also in observations\[1\]"):
        read(LONG, {"by": BY}, february)


def test_the_readers_warnings_reach_the_model_and_not_the_prior(read):
    study = read(LONG + "Створ 1;Co-60;15.01.2023;0,7\nСтвор 1;Co-60;15.02.2023;\n", {"by": BY})
    for start in ("Rows repeat others", "Empty cells were left out"):
        assert any(text.startswith(start) for text in study.warnings)
        assert start not in str([str(text) for text in study._file.prior.description.warnings])


def test_one_background_for_each_nuclide_and_one_error_for_each_post(read):
    background = ud.LogNormal(gm="0.1 mBq/L", gsd=2)
    study = read(LONG, {"by": BY, "background": background, "title": "2023"})
    assert {name for name in study.parameters if name.startswith("observations.")} == {
        *(f"observations.error.water_activity.Створ {number}" for number in (1, 2)),
        *(f"observations.background.water_activity.{name}" for name in ("Cs-137", "Co-60")),
    }
    assert str(study._model.observations[0].title) == "2023: Cs-137, Створ 1"


def test_a_background_from_a_file_must_not_be_its_highest(read, tmp_path):
    (tmp_path / "b.csv").write_text("b\n" + "0.2\n0.3\n0.25\n" * 4, "utf-8")
    background = {"file": tmp_path / "b.csv", "column": "b", "unit": "mBq/L", "use": "mean"}
    study = read(LONG, {"by": BY, "background": {"Cs-137": background}})
    close(study.parameters["observations.background.water_activity.Cs-137"]["nominal"], 0.25)
    with pytest.raises(ud.InputError, match='choose use = "mean"'):
        read(LONG, {"by": BY, "background": background | {"use": "maximum"}})


def test_sheets_of_a_workbook_are_other_measurements(river, tmp_path):
    book = openpyxl.Workbook()
    for year, value in (("2022", 1.0), ("2023", 2.0)):
        sheet = book.create_sheet(year)
        for row in (["Месяц", "Cs-137, Бк/м3"], ["январь", "<0,5"], ["февраль", value]):
            sheet.append(row)
    book.save(tmp_path / "c.xlsx")
    table = {"output": "water_activity", "file": tmp_path / "c.xlsx", "gsd": 1.5}
    table |= {"column": "Cs-137, Бк/м3", "where": {"site": "Створ 1"}}
    study = river.configure(observations=[table | {"sheet": year} for year in (2022, 2023)])
    first, second = study._model.observations
    assert (first.series.values, second.series.values) == ((0.5, 1), (0.5, 2))
    assert first.title != second.title


def test_a_file_named_from_python_is_an_input(read, tmp_path):
    study, path = read(LONG, {"by": BY}).configure(title="Kept"), tmp_path / "c.csv"
    assert study._file.files == {str(path): hashlib.sha256(path.read_bytes()).hexdigest()}
    assert path.resolve() in study._file.inputs
    assert not study.configure(observations=[])._file.files
