import numpy as np
import pytest

import uncertain_dose as ud
from tests.support import close, load
from uncertain_dose.readers.study.reader import StudyReader


def read(folder, table, into="mg/L", **spec):
    (folder / "data.csv").write_text(table, "utf-8")
    return StudyReader(folder).value(
        {"file": "data.csv", "column": "c", "unit": "ug/L", "use": "empirical", **spec}, into
    )


def values(given):
    return np.sort(given.distribution.arguments["values"]) * 1000


@pytest.mark.parametrize(
    ("table", "spec"),
    [
        ("c;d\n<0,01;a\n0,5;a\n2;a", {}),
        ("c\nменее 0.01\n0.5\n2", {}),
        ("c\nND\n0.5\n2", {"detection_limit": "10 ng/L"}),
        ("c,dl\nн/о,0.01\n0.5,0.01\n2,", {"limit_column": "dl"}),
        ("sign,c\n<,0.01\n=,0.5\n,2", {"flag_column": "sign"}),
        ("Title\n\npost,C\n1,< 0.01\n2,9\n1,0.5\n1,2", {"where": {"post": 1}}),
    ],
)
def test_ways_of_writing_a_censored_value(tmp_path, table, spec):
    given = read(tmp_path, table, censored="half_limit", **spec)
    close(values(given), [0.005, 0.5, 2], 1e-12)
    assert "below the detection limit: 1; half the limit" in str(given.source)


@pytest.mark.parametrize(
    ("table", "spec", "message"),
    [
        (
            "c\n1\n<\n2",
            {"censored": "half_limit"},
            r"data.csv, line 3, column 'c': '<' has no detection limit",
        ),
        ("c\n1\nND", {"censored": "half_limit"}, "line 3.*no detection limit"),
        ("c\n1\n<2", {}, "choose censored"),
        ("sign,c\n<,1\n,2", {}, "Name it as flag_column"),
        ("sign,c\n>,1\n,2", {"flag_column": "sign"}, "flag '>' marks a value above"),
        ("c\n1\n>5", {}, "line 3"),
        ("c\n1\n2", {"unit": ""}, "which unit"),
        ("c\n1\n2", {"use": "fit"}, "at least 3"),
        ("c\n0\n1\n2\n3", {"use": "ucl"}, "cannot hold the value 0"),
        ("c\n1", {"colunm": "c"}, "did you mean 'column'"),
        ("post,c\nnorth,1", {"where": {"post": "nroth"}}, "did you mean 'north'"),
    ],
)
def test_nothing_is_dropped_or_misread_silently(tmp_path, table, spec, message):
    with pytest.raises(ud.InputError, match=message):
        read(tmp_path, table, **spec)


@pytest.mark.parametrize(
    "marks",
    [
        *["< < -", "< < >", "< < J", "< < нет", "U U =", "J = =", "> = =", "нет нет да"],
        *["< 0 0", "ND ok ok", "* = =", "<1 <1 3", "non-detect ok ok", "<LOQ 2a ok"],
    ],
)
def test_an_unnamed_column_of_marks_is_refused(tmp_path, marks):
    table = "f,c\n" + "".join(f"{m},{c}\n" for m, c in zip(marks.split(), (1, 1, 3), strict=True))
    with pytest.raises(ud.InputError, match=r"line 2.*Name it as flag_column"):
        read(tmp_path, table)
    close(values(read(tmp_path, table, flag_column="")), [1, 1, 3], 1e-12)


@pytest.mark.parametrize(
    ("table", "spec"),
    [
        ("f,c\n<,2\n-,2\n,3", {"flag_column": "f"}),
        ("f,c\nU,2\nJ,2\n,3", {"flag_column": "f"}),
        (
            "f,c\nнет,2\nда,2\nда,3\nR,9",
            {"flag_column": "f", "flags": {"Нет": "below", "да": "measured", "R": "missing"}},
        ),
        ("c\nне\u00a0обнаружено\n2\n3", {"detection_limit": 2}),
        ("p,c\nnorth,1\nｎｏｒｔｈ,2\nnorth,3", {"where": {"p": "north"}}),
        ("c,other\n1,ND\n2,0.5\n3,<0.1", {}),
        ("c,u\n1,ug/L\n0.002,MG/L\n3000,нг/дм3", {"unit": ""}),
        ("c\n1 ug/L\n0.002 mg/L\n3 мкг/л", {"unit": ""}),
        ("d,c\n,(ug/L)\na,1\nb,2\nc,3", {"unit": ""}),
        ("c (ng/L)\n1000\n2000\n3000", {"unit": "", "column": "c (ng/L)"}),
        ("c (mg/m3)\n1\n2\n3", {"column": "c (mg/m3)"}),
        ("c (mg/L)\n1\n2\n3", {"column": "c (mg/L)", "table_units": False}),
        ("c,dl (mg/L)\nND,0.002\n2,\n3,", {"limit_column": "dl (mg/L)"}),
        ("c,Unit\n1,1\n2,1\n3,2", {"unit_column": ""}),
        ("d,c\na,1\nb,2\nc,3\nИтого,6\nПДК,5", {"skip_rows": ["итого", "ПДК"]}),
        ("d,c\nAnn,1\nMax,2\nMinsk,3", {"keep_rows": "Max"}),
        ("d,c\nmean,1\nmean,2\nmean,3", {}),
        ("d,c\na,1\n,2\nb,3", {}),
        ("c\n1\n-999.0\n2\n-\nNA\n3", {"missing": [-999, "-"]}),
        ("p,c\nnorth,1\nnorth.,2\nNorth,3\nsouth,9", {"where": {"p": ["north", "north."]}}),
        ("p,c\n1.1,1\n1.1,2\n1.1,3\n11,9", {"where": {"p": "1.1"}}),
    ],
)
def test_tables_that_hold_one_two_and_three(tmp_path, table, spec):
    close(values(read(tmp_path, table, censored="half_limit", **spec)), [1, 2, 3], 1e-12)


@pytest.mark.parametrize(
    "heading",
    [
        *["c, ug/m3", "c (µg/m³)", "c [ug m-3]", "c_ug_m3", "c ugm3", "C UG/M3", "ug/m3"],
        *["Фенол, мкг/куб.м", "c, мкг / м3 (пост 1)", "PM2.5 ng/L"],
    ],
)
def test_the_unit_in_a_heading(tmp_path, heading):
    table, spec = f"d;{heading}\na;2\nb;2", {"into": "mg/m3", "column": heading, "use": "median"}
    close(read(tmp_path, table, unit="", **spec).nominal, 0.002, 1e-12)
    with pytest.raises(ud.InputError, match='but the study says unit = "mg/m3"'):
        read(tmp_path, table, unit="mg/m3", **spec)


@pytest.mark.parametrize(
    "heading", ["Mg", "Cs-137", "PM10-2.5", "2024-10-11", "Site A", "c (north)", "NO2/NOx", "Hg"]
)
def test_a_name_is_not_a_unit(tmp_path, heading):
    close(values(read(tmp_path, f"{heading}\n2", column=heading)), [2], 1e-12)


@pytest.mark.parametrize(
    ("table", "spec", "message"),
    [
        ("c,censored\n1,1\n2,0", {}, "Name it as flag_column"),
        ("f,c\nнет,1", {"flag_column": "f"}, 'flags = { "нет" = "below" }'),
        ("c,ед. изм.\n1,мкг/л\n2,мг/л", {}, "line 3.*the table says мг/L"),
        ("d,c, mg/L\na,1", {}, "the table says mg/L"),
        ("c,u\n1,ppb", {}, "unknown unit 'ppb'"),
        ("c,u,v\n1,ug/L,mg/L", {}, "name one as unit_column"),
        ("c,u\n1,ug/L\n2,mg/L", {"unit": "", "max": 5}, "max: the rows differ in unit"),
        ("c (ppm)\n1", {"column": "c (ppm)"}, "unknown unit 'ppm'"),
        ("c PCI/L\n1", {"column": "c PCI/L"}, "unknown unit"),
        ("c (mg/kg)\n1", {"column": "c (mg/kg)"}, "wrong kind of unit"),
        ("c (доли ПДК)\n1", {"column": "c (доли ПДК)"}, "unknown unit"),
        ("c 10^-3 ug/L\n1", {"column": "c 10^-3 ug/L"}, "multiplier"),
        ("Results in mg/L\nd,c\na,1", {}, "the title .* states another unit"),
        *[
            (f"d;c\na;1\nb;2\n{label};3", {}, "line 4.*skip_rows")
            for label in ("Итого:", "ПДКс.с.", "Среднее за год", "Mean", "max", "Std. dev.")
        ],
        *[(f"d;c\na;1\n{label};3", {}, "skip_rows") for label in ("Сярэдняе", "Усяго", "ГДК")],
        ("d,c\n2025-01-01,1\n2025-01-02,2\nЗа год,3", {}, "line 4.*skip_rows"),
        ("d,c\na,1\nb,2\n,3", {}, "line 4.*no label"),
        *[(f"c\n1\n{code}\n2", {}, "line 3.*missing = ") for code in (-999, 9999, 999.9, -1, "-")],
        ("c\n1\n-999\n-2", {"allow_negative": True}, "line 3.*missing = "),
        *[
            (f"p,c\nnorth 1,1\n{cell},2", {"where": {"p": "north 1"}}, "line 3.*correct the cell")
            for cell in ("north 1.", "north-1", "north01", "nоrth 1", "north №1")
        ],
        ("c\n1\n2\n3", {"max": 1.5}, "leave out the nominal"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, table, spec, message):
    with pytest.raises(ud.InputError, match=message):
        read(tmp_path, table, **spec)


@pytest.mark.parametrize(
    ("table", "spec", "warning"),
    [
        *[
            (f"p,c\nnorth,1\n{cell},2\nsouth,3", {"where": {"p": "north"}}, f"p = '{cell}'")
            for cell in ("nroth", "north (repeat 2)", "")
        ],
        ("c\n1\n2\n4\n7", {}, "sum of the others"),
        ("c\n1\n2\n9", {"max": 5}, "outside min and max, 1 in all"),
        ("c\n1\n2\n3\n2\n4", {"use": "mean"}, "upper tail of the mean"),
    ],
)
def test_what_is_doubtful_is_warned_of(tmp_path, table, spec, warning):
    (said,) = read(tmp_path, table, **spec).warnings
    assert warning in str(said)


def test_numbers_that_only_resemble_codes(tmp_path):
    close(values(read(tmp_path, "c\n800\n999")), [800, 999], 1e-12)
    close(values(read(tmp_path, "c\n-0.1\n2", allow_negative=True)), [-0.1, 2], 1e-12)
    close(read(tmp_path, "c\n-9\n-3", "K", unit="degC", use="median").nominal, 267.15, 1e-12)


def test_a_mean_of_few_scattered_values_needs_a_bound_that_leaves_its_nominal(tmp_path):
    table = "c\n0.1\n0.5\n2\n0.3"
    with pytest.raises(ud.InputError, match="do not bound a lognormal mean"):
        read(tmp_path, table, "ug/L", use="mean")
    given = read(tmp_path, table, "ug/L", use="mean", max=100)
    close(given.nominal, 0.725, 1e-12)
    assert given.distribution.support[1] <= 100 and "depend on max" in str(given.warnings[0])


@pytest.mark.parametrize(("use", "kind"), [("mean", "uncertainty"), ("fit", "variability")])
def test_the_error_of_a_mean_intake_is_uncertainty(tmp_path, use, kind):
    (tmp_path / "v.csv").write_text("v\n1.5\n1.8\n2\n2.1\n2.4\n2.9")
    study = load(
        tmp_path,
        'model = "chemical"\nsubstances.x.organic = false\n[points.p]\nroutes = ["tap_drinking"]\n'
        "concentrations.x.tap_water = 1\n[parameters]\n"
        f'"adult.water_drunk" = {{ file = "v.csv", column = "v", unit = "L/d", use = "{use}" }}',
    )
    assert study.parameters["adult.water_drunk"]["kind"] == kind


def test_each_use(tmp_path):
    table = "c,d\n" + "".join(f"{2**k},x\n" for k in range(5)) + ",x\n"
    uses = {
        use: read(tmp_path, table, "ug/L", use=use) for use in ("median", "maximum", "fit", "ucl")
    }
    uses["mean"] = read(tmp_path, table, "ug/L", use="mean", max=1e30)
    close(
        [uses[use].nominal for use in ("median", "maximum", "fit", "mean")], [4, 16, 4, 6.2], 1e-12
    )
    close(uses["fit"].distribution.arguments["gsd"], 2 ** (2**0.5), 1e-12)
    close(uses["mean"].distribution.cdf(uses["ucl"].nominal), 0.95, 3e-3)
    assert (
        "generalised confidence limit" in str(uses["ucl"].source)
        and uses["fit"].views[0].kind == "fit"
    )
    assert "overestimates" in str(uses["maximum"].warnings[-1]) and "Empty cells" in str(
        uses["median"].warnings[0]
    )


def test_any_model_takes_a_column_of_a_workbook(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["Ил"], [], ["I-131"], [4.0], ["<2"], [5]):
        book.active.append(row)
    book.save(tmp_path / "ил.xlsx")
    value = '{ file = "ил.xlsx", column = "I-131", unit = "Бк/кг", use = "maximum", censored = "half_limit" }'
    study = load(
        tmp_path,
        f'model = "medical"\n[sludge]\ndaily_mass = 7e5\ndistance = 2\nactivity."I-131" = {value}',
    )
    close(study.nominal()["worker_external_dose"], 98.175e-6, 1e-9)
    assert list(study.run(nominal=True).provenance["files"]) == ["ил.xlsx"]
