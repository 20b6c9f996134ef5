"""What a volume of limits must show: the site, the critical point, the factors and the formulas."""

from xml.etree import ElementTree

import numpy as np
import pytest
from latex2mathml.converter import convert

from tests.support import MOUTH, air_study, close, load, one_cell, receptors, stack
from uncertain_dose.engine.description import Equation
from uncertain_dose.messages.language import ENGLISH
from uncertain_dose.models import documents
from uncertain_dose.models.air.formulas import dispersion, doses, limits
from uncertain_dose.report.blocks import Picture, Table
from uncertain_dose.report.chapters import VIEWS
from uncertain_dose.report.views import limits as limit_views

QUOTA = 'quota = "100 µSv/a"'
LIMITS = "[limits]\nmargin = 0\n"
LOW = stack('"Cs-137" = 2e9\n"Kr-85" = 1e12', "height = 30")


def study_of(folder, body, site="boundary = 2000\nfarthest = 20000"):
    weather = one_cell(folder, "C", 2)
    return load(folder, air_study(body, top=QUOTA, site=site, weather=weather, roughness=0.1))


def shown(result, name, kind=Table):
    """The block of this name, from the views that can hold it."""
    for view in result.description.views:
        if name == view.data.get("name") or name.removesuffix("_totals") in view.outputs[:1]:
            for block in VIEWS[view.kind](result, view, ENGLISH):
                if isinstance(block, kind) and block.name == name:
                    return block
    raise LookupError(name)


@pytest.mark.parametrize("public", ["everywhere", "receptors"])
def test_factors_at_the_critical_point_are_those_of_the_closed_form(tmp_path, public):
    """Class C, 2 m/s, 30 m high, 2 km away: G = 3.822e-6, F = 0.008 G and W = 6.272e-10."""
    site = f'boundary = 2000\nfarthest = 20000\npublic = "{public}"'
    body = LOW + (receptors(5000, 2000) if public == "receptors" else receptors(5000))
    result = study_of(tmp_path, body, site).run(samples=2)
    rows = {row[0]: row[1::2] for row in shown(result, "critical_factors").rows}
    (caesium,), (krypton,) = ([rows[k] for k in rows if n in k] for n in ("Cs-137", "Kr-85"))
    close(caesium, [3.822e-6, 8e-3 * 3.822e-6, 6.272e-10], 2e-3)
    assert krypton[0] > caesium[0] and krypton[1:] == [0, 0]

    (view,) = (each for each in result.description.views if each.kind == "map")
    sentence = VIEWS["map"](result, view, ENGLISH)[0]
    assert "2.00 km" in sentence and "(sector N)" in sentence
    assert ("receptor at2000" in sentence) == (public == "receptors")


def test_factors_follow_the_critical_receptor_in_every_realisation(tmp_path):
    site = 'boundary = 500\nfarthest = 20000\npublic = "receptors"'
    result = study_of(tmp_path, LOW + receptors(5000, 2000), site).run(samples=32)
    for factor in ("dilution", "dry_deposition", "wet_deposition"):
        at_receptors = result.statistics(f"receptor_{factor}")["p95"]
        close(result.statistics(f"critical_{factor}")["p95"], at_receptors[1], 1e-6)


def test_the_tables_give_the_study_back_and_add_up(tmp_path):
    vent = 'east = 100\nheight = 20\ndiameter = 2\nflow = "31.4159 m3/s"\nexit_temperature = 298.15'
    body = LOW + stack('"Cs-137" = 1e9', vent, "vent") + LIMITS + "[limits.organs.skin]\n"
    result = study_of(tmp_path, body).run(samples=2)
    first, second = shown(result, "site_sources").rows
    assert first == ["stack", 0, 0, 30, None, None, None]
    close(second[1:], [100, 0, 20, 2, 10, 25], 1e-5)
    assert shown(result, "site_releases").rows == [
        ["Cs-137", 2e9, 1e9, 3e9],
        ["Kr-85", 1e12, None, 1e12],
    ]
    caesium, _, total = shown(result, "dose_by_nuclide_totals").rows
    assert caesium[0] == "Cs-137"
    close([sum(total[1:5]), *total[5:]], [1e6 * result.nominal("dose")] * 2 + [1, 1], 1e-5)
    assert shown(result, "organ_dose").rows[0][-1] == 5000  # 50 times the quota
    for name in ("permissible_release", "permissible_release_total"):
        assert shown(result, name).header[-1] == "Permissible release to be approved"


def test_the_figure_of_limits_keeps_the_nuclide_that_gives_the_dose(tmp_path, monkeypatch):
    """C-14 has neither the smallest limit nor the largest."""
    monkeypatch.setattr(limit_views, "_MOST_ROWS", 1)
    body = stack('"Co-60" = 1e4\n"Kr-85" = 2e12\n"C-14" = 1e12', "height = 30") + LIMITS
    figure = shown(study_of(tmp_path, body).run(samples=2), "permissible_release", Picture).draw()
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == ["stack, C-14"]


@pytest.mark.parametrize(
    ("body", "used", "unused"),
    [
        (
            stack('"Kr-85" = 1e12', "height = 30"),
            [dispersion.DILUTION, doses.BY_PATHWAY["cloud"]],
            [*dispersion.RISE, dispersion.DEPOSITION, doses.BY_PATHWAY["ground"], limits.BY_6],
        ),
        (
            stack('"H-3" = 1e12\n"C-14" = 1e9', f"height = 30\n{MOUTH}")
            + '[method]\ncarbon = "equilibrium"\nsector_share = false\n',
            [
                dispersion.RISE_IN["unstable"],
                doses.TRITIUM["detailed"],
                doses.CARBON["equilibrium"],
            ],
            [dispersion.RISE_IN["stable"], dispersion.SECTOR_SHARE, doses.CARBON["detailed"]],
        ),
        (
            stack('"Cs-137" = 1e9\n"Rn-222" = 1e9', "side = 100") + '[method]\nfood = "srs19"\n',
            [*dispersion.AREA, doses.RADON, doses.THROUGH_LEAVES, doses.THROUGH_CATTLE],
            [dispersion.DILUTION, dispersion.DEPLETION, doses.FINITE_CLOUD],
        ),
        (
            stack('"Kr-88" = 1e12', "height = 30") + '[method]\ncloud = "finite"\n' + LIMITS,
            [doses.FINITE_CLOUD, doses.DAUGHTERS_IN_FLIGHT, limits.BY_7],
            [limits.BY_FIELD, limits.PROTECTION_ZONE, doses.THROUGH_ROOTS],
        ),
    ],
)
def test_only_the_formulas_that_were_used_are_stated(tmp_path, body, used, unused):
    stated = study_of(tmp_path, body)._model.description.equations
    assert [each for each in used if each not in stated] == []
    assert [each for each in unused if each in stated] == []
    assert len({each.latex for each in stated}) == len(stated)


def test_documents_are_listed_if_a_formula_or_a_value_comes_from_them(tmp_path):
    cited = study_of(tmp_path, LOW)._model.description.documents
    assert {documents.MU, documents.WATER_GUIDE} <= set(cited)  # children's diets are scaled by it
    assert not {documents.ORDER_639, documents.SRS_19} & set(cited)


def test_every_formula_becomes_mathml_with_no_command_left_over():
    found = []
    for value in (v for module in (dispersion, doses, limits) for v in vars(module).values()):
        group = list(value.values()) if isinstance(value, dict) else value
        found += [each for each in np.array(group, object).flat if isinstance(each, Equation)]
    assert limits.BY_7 in found and doses.CARBON["detailed"] in found
    for latex in (text for each in found for text in (each.latex, *each.symbols)):
        assert "\\" not in "".join(ElementTree.fromstring(convert(latex)).itertext()), latex
