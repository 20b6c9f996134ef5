"""Releases, measurements and weather get the same reading of a table."""

import gzip
import tracemalloc

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tests.support import close
from uncertain_dose.errors import Faults, InputError
from uncertain_dose.readers import files
from uncertain_dose.readers.study.from_file import expand
from uncertain_dose.readers.study.reader import StudyReader
from uncertain_dose.readers.tables import table as tables
from uncertain_dose.readers.values import read_number
from uncertain_dose.readers.weather import wind_statistics


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.xlsx"


def save(path, content, hidden=()):
    """Text, or a workbook given as the rows of each sheet."""
    if isinstance(content, str):
        path.write_text(content, "utf-8")
    elif content:
        book = openpyxl.Workbook()
        for name, rows in content.items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name in hidden else "visible"
            for row in rows:
                sheet.append(row)
        book.save(path)


def filled(path, content=None, section="releases", warn=None, **keys):
    save(path, content)
    raw = {section: {"from_file": {"file": path.name, **keys}}}
    warn = warn or (lambda doubt: pytest.fail(f"warned: {doubt}"))
    found = expand(raw, StudyReader(path.parent), faults := Faults(), own_model=False, warn=warn)
    faults.raise_any()
    return found[section]


def release(path, content=None, **keys):
    found = filled(path, content, **keys)["Cs-137"]
    return max(read_number(year, "Bq/a") for year in (found if type(found) is list else [found]))


def measured(path, content=None, into="Bq/a", **keys):
    save(path, content)
    return StudyReader(path.parent).value({"file": path.name, "use": "median", **keys}, into)


def as_release(path, title, heading):
    return release(path, f"{title}\nНуклид;{heading}\nCs-137;2", values=heading, unit="GBq/a")


def as_measurement(path, title, heading):
    return measured(path, f"{title}\nd;{heading}\na;2", column=heading, unit="GBq/a").nominal


both = pytest.mark.parametrize("read", [as_release, as_measurement])


@both
@pytest.mark.parametrize("place", ["title", "heading"])
@pytest.mark.parametrize(
    "text",
    [
        *["Выбросы радионуклидов, ТБк/год", "Выброс в ТБк/год", "Выброс, ТБк в год"],
        *["ВЫБРОСЫ, ТБК/ГОД", "Выбросы за 2024 г., ТБк", "Выброс (Ки/год)", "Выброс, TБк/год"],
        *["Выбросы в терабеккерелях", "Releases [MBq/yr]", "Releases in TBq per year", "ТБк/г"],
        *["Discharge (Bq a-1)", "Выброс ГБк/сут", "Выброс, ГБк/мес", "Выброс, ГБк в квартал"],
        *["Выброс ×10^6, Бк/год", "Выброс, 10⁹ Бк/сут", "Выброс, тыс. ГБк/год", "Выброс, ×10³"],
        *["Releases in thousands", "Выброс, 1000 ГБк/год", "Release (1E3 GBq/a)", "Выброс, Ки"],
        *["Выброс, 103 ГБк/год", "Выброс, n·10^3 ГБк/год", "Выбросы за 2024 ТБк/год"],
        *["Таблица 3 Выбросы в ТБк/год", "Выброс Cs-137 ТБк/год", "Выбросы блока 2 ТБк/год"],
        *["Выброс, ГБк/год ×10^9", "Выброс, 10^-9 Бк/год", "10^9 Бк/год, факт в ТБк/год"],
        *["Выброс (x1e9)", "Выброс_ТБк_год", "Выброс, ТБк/год (ПДВ, ГБк/год)"],
    ],
)
def test_another_unit_or_a_multiplier_is_refused(path, read, place, text):
    with pytest.raises(
        InputError, match=r"table says|another unit|multiplier|unknown|kind|part of|several"
    ):
        read(path, text, "2024") if place == "title" else read(path, "", text)


@both
@pytest.mark.parametrize(
    ("title", "heading"),
    [
        *(
            (title, "2024")
            for title in [
                *[
                    "Выбросы, ГБк/год",
                    "ВЫБРОСЫ, ГБК/ГОД",
                    "Выбросы за 2024 г., ГБк",
                    "GBq per year",
                ],
                *[
                    "Труба 120 м, расход 50 м3/с",
                    "Объём сброса, тыс. м3/год",
                    "г. Обнинск, 2024 г.",
                ],
                *["Выбросы, ГБк/год (ПДВ 5 ТБк/год)", "Предел 2·10^12 Бк/год", "Фон, Бк/м3"],
                *["Отчёт от 15 марта 2025", "ПО Маяк, блоки 10-12", "За январь-декабрь 2024"],
                *[
                    "Выбросы за 12 месяцев",
                    "Annual releases from monthly samples",
                    "Квота, мкЗв/год",
                ],
                *["Updated 3 May 2025", "Город с населением 120 тыс.", "Итого 12,5 ТБк"],
                *["По ежеквартальным отчётам", "Выброс, ГБк/год; ПДВ, ТБк/год"],
            ]
        ),
        *(
            ("", h)
            for h in ["Выброс в ГБк/год", "Выброс, ГБк", "2024 г.", "2024 (факт)", "2023/24"]
        ),
    ],
)
def test_what_agrees_or_is_unrelated_is_read(path, read, title, heading):
    close(read(path, title, heading), 2e9, 1e-12)


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("Нуклид;Выброс в ГБк/год\nCs-137;2", {}),
        ("Нуклид;Выброс\n;ГБк/год\nCs-137;2", {}),
        ("Нуклид;Итог ГБК/ГОД\nCs-137;2", {"values": "Итог ГБК/ГОД"}),
        ("Нуклид;2024;Unit of measure\nCs-137;2;GBq/a", {"values": 2024}),
        ("Нуклид;Выброс;Единица\nCs-137;2;ГБк", {"unit": "GBq/a"}),
        ("Выбросы, ТБк/год\nНуклид;Выброс;Единица\nCs-137;2;ГБк/год", {}),
        ("ТБк/год\nНуклид;Выброс\nCs-137;2", {"unit": "GBq/a", "table_units": False}),
        ("nuclide,release (GBq/a),note\nCs-137,2.0,9", {}),
        ("nuclide,release (GBq/a),note\nCs-137,2,see 9", {}),
        ("nuclide,2023,2024\nCs-137,0,2", {"values": [2023, 2024], "unit": "GBq/a"}),
        ("Нуклид;Выброс;ПДВ, ТБк/год\nCs-137;2;", {"values": "Выброс", "unit": "GBq/a"}),
        ("name;value;Квартал\nCs-137;1 Bq/a;1\nCs-137;2 GBq/a;год", {"where": {"Квартал": "год"}}),
        ("nuclide,value,unit;;\nCs-137,2,GBq/a;;", {}),
    ],
)
def test_tables_that_hold_two_gigabecquerels(path, table, keys):
    close(release(path, table, **keys), 2e9, 1e-12)


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        ("ГБк/год\nНуклид;2024\nCs-137;2", {"values": 2024, "unit": "Bq/a"}, "ГБк/год.* Bq/a"),
        ("ТБк/год\nНуклид;Выброс, ГБк/год\nCs-137;2", {}, "another unit"),
        ("Нуклид;Выброс ×10^9, Бк/год\nCs-137;2", {}, "multiplier"),
        ("Нуклид;2024;Множитель\nCs-137;2;1e9", {"values": 2024, "unit": "Bq/a"}, "multiplier"),
        ("Нуклид;2024;ТБк/год\nCs-137;2", {"values": 2024, "unit": "Bq/a"}, "table says"),
        ("Нуклид;2024;Ед.\nCs-137;2;ТБк", {"values": 2024, "unit": "Bq/a"}, "table says ТБк"),
        ("Нуклид;Выброс\nCs-137;2", {"unit": "GBq"}, "whole year's total"),
        ("Нуклид;Выброс, ГБк\nCs-137;2", {}, "whole year's total"),
        ("Нуклид;март\nCs-137;2", {"values": "март", "unit": "Bq/a"}, "part of a year"),
        ("За I полугодие 2024 года\nНуклид;Выброс\nCs-137;2", {"unit": "Bq/a"}, "part of a year"),
        ("Releases for May 2024\nname;value\nCs-137;2", {"unit": "Bq/a"}, "part of a year"),
        ("name;value;Квартал\nCs-137;2;1", {"unit": "Bq/a", "where": {"Квартал": 1}}, "part of a"),
        ("nuclide,release (GBq/a),note\nCs-137,0,9\nSr-90,2,5", {}, "'0,9' may be one number"),
        ("Нуклид,Выброс (ГБк/год),Примечание\nCs-137,12,5\nH-3,2,оценка", {}, "decimal comma"),
        ("Нуклид,Выброс, ГБк/год\nCs-137,2,5", {"values": "Выброс"}, "decimal comma"),
        ("name,2024,кто\nCs-137,0,9", {"values": 2024, "unit": "Bq/a"}, "decimal comma"),
        ("name;value\nCs-137;12.000 Bq/a\nH-3;2,5 Bq/a", {}, "ambiguous"),
        ("name;value\nCs-137;2 Bq/a", {"sheet": "a"}, "no sheets"),
    ],
)
def test_releases_that_could_be_misread(path, table, keys, message):
    with pytest.raises(InputError, match=message):
        release(path, table, **keys)


def history(path, headings, unit="GBq/a"):
    table = f"Нуклид;{headings}\nCs-137;2;3"
    return release(path, table, values=headings.split(";"), unit=unit)


@pytest.mark.parametrize(
    "headings",
    [
        *["I квартал;II квартал", "Q1;Q2", "янв;фев", "H1 2023;H1 2024", "I;II"],
        *["1 полугодие 2024 года;2 полугодие 2024 года", "2024-01;2024-02", "студзень;люты"],
        *[
            "Dec 2023;Jan 2024",
            "4 кв. 2023;1 кв. 2024",
            "первая половина года;вторая половина года",
        ],
        *["first half of year;second half of year", "12.2023;01.2024", "2023;9 мес. 2024"],
        *["I кв., ГБк/год;II кв., ГБк/год", "I кв. (ГБк/год);II кв. (ГБк/год)"],
    ],
)
@pytest.mark.parametrize("unit", ["GBq/a", "GBq"])
def test_parts_of_a_year_are_not_years(path, headings, unit):
    with pytest.raises(InputError, match="add up the parts of a year"):
        history(path, headings, unit)


@pytest.mark.parametrize(
    "headings",
    [
        *["2023;2024", "2023 г.;2024 г.", "Год 1;Год 2", "y1;y2", "FY23;FY24", "2022/23;2023/24"],
        *[
            "2023, ГБк/год;2024, ГБк/год",
            "last year;this year",
            "r22;r23",
            "прошлый;текущий",
            "Выброс за 2023;Выброс за 2024",
        ],
    ],
)
def test_the_largest_year_counts(path, headings):
    close(history(path, headings), 3e9, 1e-12)


def beside(path, table, **keys):
    """The release of a table whose column to read is headed "c"."""
    return release(path, table, **{"values": "c", "unit": "GBq/a"} | keys)


@pytest.mark.parametrize(
    ("table", "values", "doubt"),
    [
        *[
            (f"name;{headings}\nCs-137;1;2" + ";1" * (headings.count(";") - 1), headings, "largest")
            for headings in ["1;2;3", "Факт;Проект", "A;B", "2024 факт;2024 план", "I блок;II блок"]
        ],
        ("Отчёт, март 2025\nname;c\nCs-137;2", "c", "may speak of a part"),
        ("name;Gas Q1\nCs-137;2", "Gas Q1", "may speak of a part"),
        ("name;c;Коэффициент\nCs-137;2;0,7", "c", "is not applied"),
        ("Активность, Бк/м3\nname;c;Активность\nCs-137;2;7", "c", "names Bq/m3"),
        ("name,c,lab\nCs-137,2,12", "c", "'2,12' is read as 2"),
    ],
)
def test_what_cannot_be_told_is_read_as_asked_with_a_warning(path, table, values, doubt):
    said = []
    close(beside(path, table, values=values.split(";"), warn=said.append), 2e9, 1e-12)
    assert len(said) == 1 and doubt in str(said[0])


def test_a_measurement_that_may_be_split_is_warned_of(path):
    given = measured(path, "c,lab\n5,12\n7,4\n6,3", column="c", unit="Bq/a")
    assert given.nominal == 6 and "'5,12' is read as 5" in str(given.warnings[0])


@both
@pytest.mark.parametrize("place", ["title", "heading"])
@pytest.mark.parametrize(
    "text",
    [
        *["Stack H1", "Труба Q2", "Труба Е-2", "Блоки 10-12", "Spring Creek", "Sum of quarters"],
        *["10^9 Бк/год", "Выброс ×10^9, Бк/год", "Выброс, 10⁹ Бк", "Release (1e9 Bq/a)"],
        *["Выброс, Бк/год ×10^9", "10^-3 ТБк/год", "A·10^-9, Бк/год", "ГБк/год (10^9 Бк/год)"],
        *["Half-life corrected", "г. Минск, квартал 12", "15.03.2025", "Release, 365 days"],
    ],
)
def test_a_name_or_the_studys_own_unit_is_read(path, read, place, text):
    close(read(path, text, "2024") if place == "title" else read(path, "", text), 2e9, 1e-12)


@pytest.mark.parametrize(
    "table",
    [
        *["name;c;Порядок\nCs-137;2;1", "name;c;Множитель\nCs-137;2;1", "name;c;Изм\nCs-137;2;ГБк"],
        *["name;c;Коэффициент очистки\nCs-137;2;100", "name;c;ПДВ;ед. ПДВ\nCs-137;2;5;ТБк"],
        *[";ГБк/год;ТБк/год\nname;c;ПДВ\nCs-137;2;5", "name,c,year\nCs-137,2,2024"],
        "Период;I квартал;II квартал;Год\nname;a;b;c\nCs-137;1;1;2",
        *["Месяц;май;июнь;Итого\nname;a;b;c\nCs-137;1;1;2", "sep=;\nname;c\nCs-137;2"],
        "Выбросы, ГБк/год\nПробы, Бк/м3\nname;c\nCs-137;2",
    ],
)
def test_what_is_said_of_other_columns(path, table):
    close(beside(path, table), 2e9, 1e-12)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (";январь;февраль\nname;b;c\nCs-137;1;2", "'февраль' speaks of a part"),
        (";May;;June\nname;b;c;d\nCs-137;1;2;3", "'May' speaks of a part"),
        (";март\nname;c\nCs-137;2", "'март' speaks of a part"),
        (";ГБк/год;ТБк/год\nname;b;c\nCs-137;2;5", "another unit"),
        ("name;c;Адзінка\nCs-137;2;ТБк", "table says ТБк"),
        *[
            (f"name;c;{heading}\nCs-137;2;{cell}", f"'{heading}' holds a multiplier")
            for heading, cell in [("Коэффициент", 1000), ("Коэф.", "10^3"), ("K", "×10³")]
        ],
        *[
            (f"{title}\nname;2023;c\nCs-137;1;2", "another unit: Bq/")
            for title in ["Бк/м3", "Объёмная активность выбросов (Бк/м³)", "Сбросы, Бк/л, 2024 г."]
        ],
    ],
)
def test_what_stands_over_or_beside_the_values(path, table, message):
    with pytest.raises(InputError, match=message):
        beside(path, table)


@pytest.mark.parametrize(
    ("title", "heading"),
    [
        *[("Выбросы за 1 кв. 2024 г.", "Выброс"), ("Выбросы в январе 2024 г.", "Выброс")],
        *[("Январь 2024", "Выброс"), ("Выбросы с 01.01.2024 по 31.03.2024", "Выброс")],
        *[("Годовой отчёт. Выбросы за I квартал", "Выброс"), ("Выбросы, % от ДВ", "Выброс")],
        *[("Источник: труба 1, I квартал", "Выброс"), ("За май, сумма по кварталам", "Выброс")],
        *[("ПДВ в ГБк/год, факт в ТБк/год", "Выброс"), ("", "Выброс, доля ПДВ")],
        *[("", "ReleaseTBq"), ("", "студзень")],
    ],
)
def test_other_periods_and_shares_of_a_limit_are_refused(path, title, heading):
    with pytest.raises(InputError, match=r"table_units = false|table says"):
        as_release(path, title, heading)


@pytest.mark.parametrize(
    "title",
    [
        *["Труба Е-2", "Выбросы, сумма по кварталам", "Sum of monthly releases"],
        *["Источник: отчёт, март 2025", "Годовой отчёт, март 2025", "Блок пущен в мае 2020"],
        *["С 01.01.2024 по 31.12.2024", "Протоколы от 01.02.2024 и 03.03.2024"],
    ],
)
def test_dates_and_names_that_are_no_period(path, title):
    close(as_release(path, title, "I блок"), 2e9, 1e-12)


def noted(path, note):
    return release(path, f"Нуклид;Выброс;Примечание\nCs-137;2;{note}", unit="GBq/a")


@pytest.mark.parametrize("note", ["в ТБк/год", "значение в ТБк", "×10^3", "за квартал", "I кв."])
def test_a_rows_note_must_agree(path, note):
    with pytest.raises(InputError, match=r"table says|multiplier|part of a year"):
        noted(path, note)


@pytest.mark.parametrize(
    "note",
    ["в ГБк/год", "ПДВ в ТБк/год", "пересчитано из Ки/год", "2 пробы в квартал", "н/д", "10"],
)
def test_a_note_on_something_else(path, note):
    close(noted(path, note), 2e9, 1e-12)


def test_a_measurements_note_must_agree(path):
    with pytest.raises(InputError, match="says both"):
        measured(path, "c, mg/L;note\n1;\n2;in ug/L", "mg/L", column="c, mg/L")


@pytest.mark.parametrize(
    ("above", "below"),
    [("Results (ppb)", ""), ("мкг/куб.дм", ""), ("", "Примечание: As в мкг/л"), ("", "* в мкг/л")],
)
def test_a_protocols_other_unit(path, above, below):
    with pytest.raises(InputError, match="another unit"):
        measured(path, f"{above}\nПроба;As\na;2\n{below}", "mg/L", column="As", unit="mg/L")


@pytest.mark.parametrize("title", ["Results, ppm", "мг/куб.дм", "Скв. Е-1", "LOD 10 ug/L"])
def test_a_protocols_own_unit(path, title):
    close(measured(path, f"{title}\nПроба;As\na;2", "mg/L", column="As", unit="mg/L").nominal, 2)


@pytest.mark.parametrize(("labels", "median"), [("ab", 6), (["1.02.2024", "x"], 6), ("23", 5)])
def test_the_row_that_numbers_the_columns_is_no_measurement(path, labels, median):
    table = "Проба;Pb;As\n1;2;3\n{};1;5\n{};1;7".format(*labels)
    close(measured(path, table, "mg/L", column="As", unit="mg/L").nominal, median)


def test_an_amount_under_the_heading(path):
    close(release(path, "Нуклид;Выброс\n;ГБк\nCs-137;2", unit="GBq/a"), 2e9, 1e-12)


def test_a_daily_discharge_may_be_a_months(path):
    found = filled(path, "За март\nНуклид;Сброс, МБк/сут\nI-131;2", "discharge")
    close(read_number(found["I-131"], "Bq/d"), 2e6, 1e-12)


def test_a_dash_in_a_heading_marks_a_pure_number(path):
    assert read_number(filled(path, "name;value (-)\na;2", "parameters")["a"], "") == 2


def test_a_diet_is_checked_against_its_title_too(path):
    table = "Рацион, {}\nПродукт;Потребление\nмолоко;300"
    with pytest.raises(InputError, match="another unit"):
        filled(path, table.format("г/чел./сут"), "diet", unit="kg/a")
    assert filled(path, table.format("март 2024 г."), "diet", unit="kg/a") == {"milk": "300.0 kg/a"}


@pytest.mark.parametrize("heading", ["Фенол, мг/м3", "Фенол,мг/м3", "Фенол, пост 1"])
def test_one_column_with_decimal_commas(path, heading):
    table = f"Протокол, 2024\n{heading}\n0,12\n1\n0,41"
    close(measured(path, table, "mg/m3", column=heading, unit="mg/m3").nominal, 0.41, 1e-12)
    with pytest.raises(InputError, match="no column 'Фенол'"):
        measured(path, table, "mg/m3", column="Фенол", unit="mg/m3")


def test_a_decimal_comma_in_weather_is_not_a_note(path):
    save(path, "date and time,wind direction,wind speed (m/s),note\n01.06.2015 12:00,90,3,5")
    with pytest.raises(InputError, match="'3,5' may be one number"):
        wind_statistics([path])


@pytest.mark.parametrize("heading", ["c, Мг/м3", "c (Mg/m3)", "c_Mg_m3", "c MBQ/L"])
def test_a_capital_m_is_not_read_as_milli(path, heading):
    with pytest.raises(InputError):
        measured(path, f"d;{heading}\na;2", "mg/m3", column=heading, unit="mg/m3")


OLD = [["Нуклид", "Выброс", "Единица"], ["Cs-137", 2, "ГБк/год"]]


@pytest.mark.parametrize("hidden", [(), ["2019"]])
@pytest.mark.parametrize("heading", ["Выброс, ГБк/год", "Активность (ГБк/год)"])
def test_the_sheet_is_named_when_two_may_hold_the_table(path, heading, hidden):
    save(path, {"2025": [["Нуклид", heading], ["Cs-137", 2000]], "2019": OLD}, hidden)
    with pytest.raises(InputError, match=r"2025, 2019 may each hold.*`sheet`"):
        release(path)
    close(
        [release(path, sheet=2025, values=heading), release(path, sheet="2019")], [2e12, 2e9], 1e-12
    )
    close(measured(path, column=heading, sheet=2025).nominal, 2e12, 1e-12)
    with pytest.raises(InputError, match="no sheet '2052'"):
        release(path, sheet=2052)


def test_a_hidden_sheet_never_wins(path):
    save(path, {"new": [["Изотоп", "Активность"], ["Cs-137", 2000]], "old": OLD}, ["old"])
    with pytest.raises(InputError, match="hidden sheet 'old'"):
        release(path)
    save(path, {"new": OLD, "lists": [["Нуклид"], ["Cs-137"]]}, ["lists"])
    close(release(path), 2e9, 1e-12)


def test_a_formula_stored_as_zero(path):
    def write(*result):
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["Нуклид", "Выброс, ГБк/год", "Примечание"])
            sheet.write_row(1, 0, ["Cs-137", None, "=1+1"])
            sheet.write_formula(1, 1, "=1200+800", None, *result)

    write()
    with pytest.raises(InputError, match=r"line 2.*never calculated; open the file in Excel"):
        release(path)
    with pytest.raises(InputError, match="never calculated"):
        measured(path, column="Выброс, ГБк/год")
    write(2000)
    close(release(path), 2e12, 1e-12)


def test_a_formula_with_no_result(path):
    rows = [["name", "dist", "gm", "gsd", "max", "unit"], ["a", "lognormal", 2, 3, "=C2*2", "Bq/a"]]
    with pytest.raises(InputError, match="'max': the formula was never calculated"):
        filled(path, {"s": rows})
    rows = [["date and time", "wind direction", "wind speed (m/s)"], ["01.06.2015 12:00", 90, "=3"]]
    save(path, {"s": rows})
    with pytest.raises(InputError, match="never calculated"):
        wind_statistics([path])


def test_a_formula_with_no_result_in_an_old_workbook(path):
    def write(formula):
        sheet = (book := xlwt.Workbook()).add_sheet("s")
        for row, cell in enumerate(["c", 2, xlwt.Formula(formula), 4]):
            sheet.write(row, 0, "x")
            sheet.write(row, 1, cell)
        book.save(path)

    write("B2*50")
    with pytest.raises(InputError, match=r"line 3.*never calculated"):
        measured(path, column="c", unit="Bq/a")
    write('IF(B2>1;"";5)')
    assert measured(path, column="c", unit="Bq/a").nominal == 3


def test_text_in_a_workbook_is_read_as_in_csv(path):
    header, other = ["Нуклид", "Выброс, ГБк/год"], ["Sr-90", "2,5"]
    with pytest.raises(InputError, match=r"'12\.000' is ambiguous"):
        release(path, {"s": [header, ["Cs-137", "12.000"], other]})
    close(release(path, {"s": [header, ["Cs-137", 12.125], other]}), 12.125e9, 1e-12)


@pytest.mark.parametrize("encoding", ["cp866", "koi8-r", "cp1251"])
def test_russian_code_pages(path, encoding):
    path.write_bytes("Нуклид;Выброс, ГБк/год\nCs-137;2,5".encode(encoding))
    close(release(path), 2.5e9, 1e-12)


@pytest.mark.parametrize(
    "text", ["1\u00a0500 – «№» °", "НУКЛИД;ВЫБРОС", "мкЗв/год", "a;———\u00a0–"]
)
def test_windows_text_is_not_taken_for_another_code_page(text):
    assert files.decode(text.encode("cp1251")) == text


def test_a_comma_separated_file_saved_again_with_semicolons(path):
    save(path, "# source: mast; 10 m\n# total: 60;;\na,b;;\nx,4.5;;\ny,2;;")
    table = tables.read_table(path)
    assert (table.numbers("b"), table.comments) == ([4.5, 2], ("source: mast; 10 m", "total: 60"))
    save(path, "a;\n1,5;\n2,5;")
    assert tables.read_table(path).numbers("a") == [1.5, 2.5]


def test_rows_below_an_unknown_limit_can_be_left_out(path):
    keys = {"column": "c", "unit": "Bq/a", "flag_column": "f", "censored": "half_limit"}
    table = "f,c\n,0.12\n<,0.05\n<,\n,ND\n,0.31\n,0.2"
    with pytest.raises(InputError, match="skip_without_limit = true"):
        measured(path, table, **keys)
    given = measured(path, table, skip_without_limit=True, **keys)
    close(given.nominal, 0.16, 1e-12)
    assert len(given.warnings) == 1 and "2 in all" in str(given.warnings[0])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_small_file_takes_little_memory(path, pack):
    path.write_bytes(pack(b"a\n1"))
    tracemalloc.start()
    try:
        files.read_bytes(path)
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()
