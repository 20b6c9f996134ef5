"""Draw the SYNTHETIC measurements of npp_monitoring.toml: `python studies/npp_monitoring.py`.

The scatter, the errors of the posts, the releases and the years are those that the study states.
Each background is the middle of the study's distribution for it.
"""

import json
import math
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import uncertain_dose as ud

STUDY = Path(__file__).with_suffix(".toml")
SEED = 1
#: Where the invented site differs from the nominal values.
TRUE_SITE = {
    "weather.model_error": 1.25,
    "weather.deposition_speed.aerosol": "12 mm/s",
    "foliar_factor.I.milk": 2.0,
    "foliar_factor.Cs.milk": 0.7,
}
#: By sample: its unit and that unit in the output's, the detection limit, the values in a year, the
#: nuclides and the posts.
PROGRAMME = {
    "air": ("µBq/m3", 1e-6, 0.6, 12, ["Co-60"], ["village", "fence", "farm", "station", "town"]),
    "fallout": ("Bq/(m2 a)", 1, 0.3, 4, ["Co-60", "Cs-137"], ["village", "fence", "farm", "town"]),
    "milk": ("Bq/kg", 1, 0.01, 4, ["I-131", "Cs-137"], ["village", "farm"]),
    "soil": ("Bq/m2", 1, 3, 3, ["Co-60"], ["village", "fence", "station"]),
}


def true_site() -> ud.Study:
    """The plant with no observations, whose nominal result is the truth."""
    text = STUDY.read_text("utf-8").split("[[observations]]")[0]
    text = text.replace('file = "', f'file = "{STUDY.resolve().parent.as_posix()}/')
    lines = (f'"{name}" = {json.dumps(value)}\n' for name, value in TRUE_SITE.items())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, STUDY.name)
        path.write_text(f"{text}[parameters]\n{''.join(lines)}", "utf-8")
        return ud.load_study(path)


def rows() -> Iterator[str]:
    yield "# SYNTHETIC data, drawn by npp_monitoring.py for an invented site. Nothing was measured."
    yield "sample,post,nuclide,number,value,unit"
    site, rng = true_site(), np.random.default_rng(SEED)
    for table in tomllib.loads(STUDY.read_text("utf-8"))["observations"]:
        sample, sigma = table["where"].pop("sample"), math.log(table["gsd"])
        unit, scale, limit, count, nuclides, posts = PROGRAMME[sample]
        stated = {key: table[key] for key in table.keys() - {"file", "column", "by"}}
        for post in posts:
            error = table["shared_gsd"] ** rng.normal()
            for nuclide in nuclides:
                where = table["where"] | {"receptor": post, "nuclide": nuclide}
                cell = site.configure(observations=[stated | {"where": where, "values": [1]}])
                mean = cell.nominal()["predicted_measurement"][0] * error / scale
                for number, value in enumerate(mean * rng.lognormal(-(sigma**2) / 2, sigma, count)):
                    written = f"{value:.2g}" if value >= limit else f"<{limit}"
                    yield f"{sample},{post},{nuclide},{number + 1},{written},{unit}"


if __name__ == "__main__":
    STUDY.with_suffix(".csv").write_text("\n".join(rows()) + "\n", "utf-8", newline="\n")
