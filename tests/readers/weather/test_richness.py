"""Weather coarser or richer than 16 sectors with cloud, and what its titles say. Invented rows."""

import os

import numpy as np
import openpyxl
import pytest
from typer.testing import CliRunner

from tests.support import air_study, close, load, receptors, stack
from uncertain_dose.cli import app
from uncertain_dose.errors import InputError
from uncertain_dose.messages import Language
from uncertain_dose.physics.frequencies import SECTORS
from uncertain_dose.readers.weather import (
    letters,
    metar,
    read_weather,
    wind_statistics,
    write_frequency_table,
)

PLACE = {"latitude": 56.8, "longitude": 61.3, "utc_offset": 5}
TABLE = "season,wind_from,stability,speed_m_s,count\n"
PLAIN = "time,wind direction,wind speed,total cloud\n"
MAST = "date,hour,wind speed (km/h),wind direction,stability\n" + "".join(
    f"2021-05-10,{3 * n},{row}\n"
    for n, row in enumerate(
        [
            "1.2,20,F",
            "1.4,35,F",
            "2.9,80,E",
            "7.5,190,B",
            "9.8,210,A",
            "11.1,225,B",
            "6.0,260,D",
            "2.4,340,F",
        ]
    )
)


@pytest.fixture
def write(tmp_path):
    def write(text, name="a.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def read(path, **options):
    """Every remark must have its Russian."""
    weather = read_weather([path], **options)
    for remark in (*weather.frequency.notes, *weather.frequency.warnings):
        assert Language("ru")(remark)[:12] != str(remark)[:12]
    return weather


def classes(weather):
    return {name: share for name, share in weather.statistics()["class_percent"].items() if share}


def table_of(points):
    return TABLE + "".join(f"warm,{point},D,3,12\n" for point in points)


def record_of(points):
    return PLAIN + "".join(f"2021-05-10 {n}:00,{point},3,8\n" for n, point in enumerate(points))


@pytest.mark.parametrize("form", [table_of, record_of])
@pytest.mark.parametrize(
    "points",
    [
        SECTORS[::2],
        SECTORS[1::2],
        SECTORS[::4],
        SECTORS[2::4],
        ["С", "СВ", "В", "ЮВ", "Ю", "ЮЗ", "З", "СЗ"],
        [360, 50, 90, 140, 180, 230, 270, 320],
        range(0, 360, 30),
        range(15, 360, 30),
        *[range(0, 360, step) for step in (60, 40, 36, 72, 24)],
        range(18, 360, 36),
        [point for n, point in enumerate(SECTORS) if n % 4 != 2],
    ],
)
def test_an_even_coarse_rose_is_even_in_16_sectors(write, form, points):
    weather = read(write(form(points)), **PLACE)
    close(weather.frequency.counts.sum(axis=(0, 2, 3)) / weather.statistics()["used"], 1 / 16)
    close(weather.statistics()["rose_percent"], 6.25)
    assert f"given in {len(points)} points" in " ".join(map(str, weather.frequency.notes))


@pytest.mark.parametrize("form", [table_of, record_of])
@pytest.mark.parametrize(
    "points", [["S"], ["N", "S"], ["N", "E", "S"], SECTORS[:10:2], SECTORS[:12:2], SECTORS[:12]]
)
def test_wind_in_part_of_the_compass_is_taken_as_stated(write, form, points):
    rose = read(write(form(points)), **PLACE).statistics()["rose_percent"]
    close(rose, [100 / len(points) * (sector in points) for sector in SECTORS])


def test_one_point_without_wind_and_one_coarse_season(write):
    cold = "".join(f"cold,{sector},D,3,1\n" for sector in SECTORS)
    counts = read(write(table_of(SECTORS[2::2]) + cold)).frequency.counts.sum(axis=(2, 3))
    close(counts, [[1] * 16, [0, 3, *[6] * 13, 3]])


def test_a_coarse_year_beside_a_fine_one(write):
    rows = [
        f"{np.datetime64(f'{year}-05-01T00:00') + 60 * n},{SECTORS[n * step % 16]},3,8\n"
        for year, step in ((1960, 2), (1990, 1))
        for n in range(128)
    ]
    close(wind_statistics([write(PLAIN + "".join(rows))])["rose_percent"], 6.25)


def test_a_stray_direction_leaves_a_rose_coarse(write):
    points = [*SECTORS[::2] * 32, "NNE"]
    start = np.datetime64("2020-05-01T00:00")
    rows = "".join(f"{start + 60 * n},{point},3,8\n" for n, point in enumerate(points))
    rose = wind_statistics([write(PLAIN + rows)])["rose_percent"]
    close(rose, 100 * np.array([16, 17, *[16] * 14]) / 257)


@pytest.mark.parametrize(("each", "strays"), [(6, [22, 100, 205]), (30, [22, 100, 205] * 4)])
def test_three_strays_among_8_points(write, each, strays):
    start, points = np.datetime64("2020-05-01T00:00"), [*SECTORS[::2] * each, *strays]
    rows = "".join(f"{start + 60 * n},{point},3,8\n" for n, point in enumerate(points))
    expected = np.full(16, each / 2)
    expected[[1, 4, 9]] += len(strays) / 3
    close(wind_statistics([write(PLAIN + rows)])["rose_percent"], 100 * expected / len(points))


def test_a_tables_strays_are_judged_by_their_counts(write):
    counts = read(write(table_of(SECTORS[::2]) + "warm,NNE,D,3,1\n")).frequency.counts
    close(counts.sum(axis=(0, 2, 3)), [6, 7, *[6] * 14])
    weather = read(write(table_of(SECTORS[::2]) + "warm,NNE,D,3,5\n"))
    assert "Every second sector" in " ".join(map(str, weather.frequency.warnings))


def test_10_points_written_as_sectors_are_warned_of(write):
    weather = read(write(table_of(SECTORS[round(1.6 * n)] for n in range(10))))
    assert "Several sectors have no wind" in " ".join(map(str, weather.frequency.warnings))


def test_a_valleys_16_points_are_taken_as_stated(write):
    winds = [300, 90, 12, 3, 2, 4, 15, 80, 280, 70, 10, 2, 1, 3, 14, 85]
    rows = "".join(f"warm,{point},D,3,{n}\n" for point, n in zip(SECTORS, winds, strict=True))
    close(read(write(TABLE + rows)).frequency.counts.sum(axis=(0, 2, 3)), winds)


def test_a_village_between_two_points_gets_a_quarter_of_each(write, tmp_path):
    def dose(table):
        write(table)
        body = stack(shape="height = 30") + receptors(1000, sector="NNE")
        return load(tmp_path, air_study(body, weather="a.csv")).nominal()["dose"]

    close(dose(table_of(SECTORS[::2])), dose(table_of(SECTORS)))


@pytest.mark.parametrize("cloud", [False, True])
def test_a_masts_classes_go_before_cloud(write, cloud):
    text = MAST.replace("\n", ",10\n").replace("stability,10", "stability,cloud") if cloud else MAST
    weather = read(write(text))
    assert classes(weather) == {"A": 12.5, "B": 25, "D": 12.5, "E": 12.5, "F": 37.5}
    assert letters.UNSTATED in weather.frequency.warnings
    figures = weather.statistics()
    assert (figures["calm_percent"], figures["model_calm_percent"]) == (0, 25)


def test_cloud_fills_a_masts_gaps(write):
    rows = "2021-05-10 0:00,N,9,10,A-B\n2021-05-10 3:00,N,9,10,\n2021-05-10 6:00,N,9,,-\n"
    weather = read(write(PLAIN.replace("\n", ",Класс устойчивости\n") + rows), **PLACE)
    assert classes(weather) == {"A": 25, "B": 25, "D": 50}
    assert weather.statistics()["dropped"]["no_class"] == 1


def test_numbered_classes_are_not_passed_over_in_silence(write):
    weather = read(write(PLAIN.replace("\n", ",stability\n") + "2021-05-10 0:00,N,9,10,4"), **PLACE)
    assert "holds no letters" in " ".join(map(str, weather.frequency.warnings))


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (MAST, "Pasquill"),
        ("# classes: pasquill\n" + MAST, None),
        ("Категории устойчивости по Паскуиллу\n" + MAST, None),
        (MAST.replace("stability", "PG_class"), None),
        (MAST.replace("stability", "stability (Pasquill)"), "pasquill"),
    ],
)
def test_pasquills_letters_are_converted_once(write, tmp_path, text, option):
    weather = read(write(text), classes=option)
    assert classes(weather) == {"A": 12.5, "B": 25, "D": 12.5, "F": 12.5, "G": 37.5}
    write_frequency_table(weather.frequency, tmp_path / "t.csv")
    close(read(tmp_path / "t.csv").frequency.counts, weather.frequency.counts)
    with pytest.raises(InputError, match="stated as 'guideline'"):
        read(tmp_path / "t.csv", classes="pasquill")


def test_unstated_letters_stay_open_in_the_table(write, tmp_path):
    write_frequency_table(read(write(MAST), **PLACE).frequency, tmp_path / "t.csv")
    assert read(tmp_path / "t.csv").frequency.warnings.count(letters.UNSTATED) == 1
    assert letters.UNSTATED not in read(tmp_path / "t.csv", classes="guideline").frequency.warnings
    assert set(classes(read(tmp_path / "t.csv", classes="pasquill"))) == set("ABDFG")
    with_g = read(write(TABLE + "warm,N,F,1,1\nwarm,N,G,1,1\n"))
    assert letters.UNSTATED not in with_g.frequency.warnings


def test_a_study_says_whose_letters(write, tmp_path):
    def dose(letter, key=""):
        write(TABLE + f"warm,S,{letter},2,1\n")
        text = air_study(key + stack(shape="height = 30") + receptors(1000), weather="a.csv")
        return load(tmp_path, text).nominal()["dose"]

    close(dose("F", 'classes = "pasquill"\n'), dose("G"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("No Significant Clouds", (0, 0)),
        ("Нет существенной облачности", (0, 0)),
        ("Few clouds (10-30%) 900 m, cumulonimbus clouds , broken clouds (60-90%) 3000 m", (6, 1)),
        ("Незначительная (10-30%) 300 м, сплошная (100%) 1200 м", (10, 10)),
        ("Vertical visibility 60 m", (10, 10)),
        ("SCT030CB OVC100", (10, 4)),
    ],
)
def test_metar_layers(text, expected):
    assert metar.cloud(text) == expected


def test_an_airports_archive(write):
    """At 2 m/s, with the sun at 56 degrees, a clear sky is class A and low overcast C."""
    skies = "No clouds", "Overcast (100%) 600 m"
    rows = [
        f"2{n}.06.2022 13:00;Wind blowing from the west;2;{s};10.0" for n, s in enumerate(skies)
    ]
    weather = read(write("\n".join(["Local time in Town;DD;Ff;c;VV", *rows])), **PLACE)
    assert classes(weather) == {"A": 50, "C": 50}
    assert "METAR layers" in " ".join(map(str, weather.frequency.warnings))


@pytest.mark.parametrize("offset", [None, 0, 5])
def test_a_reanalysis_states_its_clock_and_place(write, offset):
    speeds = 3.2, 7.9, 14.8, 16.2, 13.7, 7.2, 4.0, 2.9
    path = write(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "56.8,61.3,220.0,0,GMT,GMT\n\n"
        "time,wind_speed_10m (km/h),wind_direction_10m (°),cloud_cover (%),cloud_cover_low (%)\n"
        + "".join(f"2023-06-20T{3 * n:02}:00,{u},{200 + 9 * n},5,0\n" for n, u in enumerate(speeds))
    )
    weather = read(path, utc_offset=offset)
    assert classes(weather) == {"B": 37.5, "C": 37.5, "E": 12.5, "F": 12.5}
    assert "solar time" not in " ".join(map(str, weather.frequency.warnings))


@pytest.mark.parametrize(
    ("title", "offset"),
    [
        ("All times are UTC", 0),
        ("# Сроки по Гринвичу", 0),
        ("Время московское", 3),
        ("Время минское", 3),
        *[(title, 1) for title in ("Times in CET", "Zeit: MEZ", "CET/CEST", "CET (UTC+1)")],
        *[("Время среднеевропейское", 1), ("Time zone: CEST", 2), ("Local time (EET)", 2)],
        ("Восточно-Европейская равнина, среднеевропейский климат", 5),
        ("Timezone: Europe/Moscow", 3),
        ("timezone: Etc/UTC", 0),
        ("Время: МСК+4", 7),
        ("Local time (GMT+03:00)", 3),
        ("# utc_offset: 2", 2),
        ("Time zone: UTC−4", -4),
        ("Downloaded 2024-01-05 10:12 UTC", 5),
        ("Local time, not UTC", 5),
        ("UTC - 10 minute means", 0),
        ("Метеостанция Омск, Московская улица", 5),
    ],
)
def test_a_title_states_the_clock(write, title, offset):
    rows = "".join(f"2021-05-10 {hour}:00,N,1,0\n" for hour in (1, 4, 6, 8, 10, 15, 17, 19))
    expected = read(write(PLAIN + rows), **PLACE | {"utc_offset": offset}).frequency
    found = read(write(f"{title}\n{PLAIN}{rows}"), **PLACE).frequency
    close(found.counts, expected.counts)
    assert str(found.source).endswith(f"UTC{offset or 5:+}")


@pytest.mark.parametrize(
    ("title", "speed", "cells", "expected"),
    [
        ("Скорость ветра в км/ч", "speed", "18", 5),
        ("Ветер в узлах сетки; порывы в км/ч", "speed", "3", 3),
        ("Wind in knots", "speed (m/s)", "18", 18),
        ("Wind data, station elev. 120 m", "speed", "3", 3),
        ("Данные измерений, высота 150 м н.у.м.", "speed", "3", 3),
        ("Wind at a station 220 m above sea level", "speed", "3", 3),
        ("Ветер и температура на высоте 2 м; флюгер 11 м", "speed", "3", 3),
        ("Метеостанция, высота над уровнем моря 116 м", "speed", "3", 3),
        ("Wind, 100 m mast", "wind_speed_100m (km/h),WS10M", "30,3", 3),
    ],
)
def test_units_and_heights_that_can_be_read(write, title, speed, cells, expected):
    path = write(f"{title}\ntime,direction,{speed}\n2021-05-10 1:00,N,{cells}\n")
    assert wind_statistics([path])["mean_speed"] == expected


@pytest.mark.parametrize(
    ("title", "speed", "message"),
    [
        ("", "wind_speed_100m (km/h)", "height of 100 m, not 10 m"),
        ("", "Скорость ветра на высоте 40 м (м/с)", "height of 40 m"),
        ("", "WS2M", "height of 2 m"),
        ("Ветер и температура на высоте 40 м", "speed", "height of 40 m"),
        ("Wind from the 60 m level", "speed", "height of 60 m"),
        ("Скорость ветра в баллах", "speed", "unit of the speed in doubt"),
        ("Anemometer height (m): 50", "speed", "height of 50 m"),
        ("Ветер измерен на высоте 30 метров, температура на 10 м", "speed", "height of 30 m"),
        ("Wind speed in mph", "speed", "unit of the speed in doubt"),
        ("Times in UTC. Local time is UTC+5", "speed", "more than one clock"),
    ],
)
def test_units_heights_and_clocks_that_cannot(write, title, speed, message):
    with pytest.raises(InputError, match=message):
        wind_statistics([write(f"{title}\ntime,direction,{speed}\n2021-05-10 1:00,N,3\n")])


def test_a_height_that_may_be_only_the_masts(write):
    assert "height of 40 m" in " ".join(
        map(str, read(write("Мачта, высота 40 м\n" + MAST)).frequency.warnings)
    )


def test_a_workbooks_sheet(tmp_path):
    book = openpyxl.Workbook()
    for name, speed in (("2020", 2), ("2021", 6)):
        sheet = book.create_sheet(name)
        sheet.append(["date", "hour", "direction", "speed", "stability"])
        sheet.append(["10.05.2021", "3.0", "N", speed, "D"])
    book.save(tmp_path / "a.xlsx")
    assert "mean speed 6.00" in weather(tmp_path / "a.xlsx", "--sheet", "2021").output


def test_the_hour_that_repeats_when_summer_time_ends(write):
    def doubled(*times):
        return write(PLAIN + "".join(f"{t},{d},3,8\n" for t in times for d in (210, 230)))

    path = doubled("31.10.2010 02:00", "31.10.2010 02:30", "25.10.2009 02:00")
    assert read(path, **PLACE).statistics()["used"] == wind_statistics([path, path])["used"] == 6
    two_hours = ["31.10.2010 01:00", "31.10.2010 02:00"]
    for times in (["31.10.2010 14:00"], ["30.10.2010 02:00"], ["13.06.2010 02:00"], two_hours):
        with pytest.raises(InputError, match="one station"):
            wind_statistics([doubled(*times)])


@pytest.mark.parametrize("form", ["{};;", '"{}";', "{}\t"])
def test_a_table_that_a_spreadsheet_saved_again(write, form):
    lines = ["# total: 60", TABLE.strip(), "cold,calm,,0,5", "cold,SSW,D,4.5,25", "warm,N,B,2,30"]
    path = write("# source: Mast; 2015; 10 m\n" + "\n".join(map(form.format, lines)))
    assert read(path).frequency.counts.sum(axis=(1, 2, 3)).tolist() == [25, 30]


def weather(*arguments):
    return CliRunner().invoke(app, ["weather", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize("flag", ["--out", "--rose"])
def test_force_replaces_only_what_the_command_wrote(write, tmp_path, flag):
    record, notes, own = write(MAST), write("mine", "notes.svg"), tmp_path / "own.svg"
    (tmp_path / "soft.svg").symlink_to(record)
    (tmp_path / "hard.svg").hardlink_to(record)
    for target in (record, tmp_path / "soft.svg", tmp_path / "hard.svg", notes):
        assert weather(record, flag, target, "--force").exit_code == 2
    assert (record.read_text(), notes.read_text()) == (MAST, "mine")
    codes = [weather(record, flag, own, *force).exit_code for force in ([], [], ["--force"])]
    assert codes == [0, 2, 0]
    assert "is the input" in weather(own, flag, own, "--force").output


def test_a_name_in_windows_1251(write, tmp_path):
    try:
        record = write(MAST, os.fsdecode("мачта.csv".encode("cp1251")))
    except (OSError, UnicodeError):
        pytest.skip("this file system takes only Unicode names")
    run = weather(record, "--out", tmp_path / "t.csv")
    assert "Calms 0.00 %" in run.output and "as a calm: 25.00 %" in run.output
    assert "мачта.csv" in str(read(tmp_path / "t.csv").frequency.source)


def test_implausible_precipitation(tmp_path):
    text = air_study(stack())
    with pytest.raises(InputError, match=r"weather.rain.*not possible"):
        load(tmp_path, text.replace("rain = 400", 'rain = "400 m"'))
    for kind, amount in (("rain", 400), ("mixed", 100), ("snow", 150)):
        text = text.replace(f"{kind} = {amount}", f"{kind} = {amount / 1000}")
    assert "only 0.65 mm" in " ".join(load(tmp_path, text).warnings)
