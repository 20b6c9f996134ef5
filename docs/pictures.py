"""Draw the guide's pictures from the studies on its pages: `python docs/pictures.py [NAME...]`."""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image

import uncertain_dose as ud

DOCS = Path(__file__).resolve().parent
WIDTH = 1100
#: A picture is NAME_FIGURE.png. Each name has its page, or its shipped study, and its realisations.
STUDIES = {
    "lake": ("first-run.md", 0, 2000),
    "site": ("site.md", 0, 400),
    "limits": ("site_limits.toml", 0, 400),
    "river": ("discharges.md", 0, 1000),
    "survey": ("uncertainty.md", 0, 2000),
    "monitoring": ("uncertainty.md", 1, 200),
    "calibrated": ("npp_monitoring.toml", 0, 4000),
    "grass": ("prairie_grass.toml", 0, 4000),
}
#: By language: the suffix of the tutorial's page, and its names for the weather and the releases.
TUTORIALS = {"en": ("", "weather.csv", "releases.csv"), "ru": (".ru", "погода.csv", "выбросы.csv")}


def whole_studies(page: Path) -> list[str]:
    blocks = re.findall(r"^```toml\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
    return [block for block in blocks if re.search("^model =", block, re.M)]


def draw(name: str, folder: Path) -> None:
    source, number, samples = STUDIES[name]
    path = folder / source
    if path.suffix == ".md":
        path = folder / f"guide_{name}.toml"
        path.write_text(whole_studies(DOCS / "guide" / source)[number], "utf-8")
    methods = ["sobol", "measure_next"] if name == "lake" else []
    study = ud.load_study(path).configure(sensitivity={"methods": methods})
    study.run(samples=samples, out=folder / name, lang="en")
    pages = "".join(page.read_text("utf-8") for page in DOCS.glob("**/*.md"))
    for figure in set(re.findall(rf"images/{name}_(\w+)\.png", pages)):
        drawn = min((folder / name / "figures").glob(f"{figure}*.png"))
        shrink(drawn, f"{name}_{figure}.png")


def draw_tutorial(lang: str, folder: Path) -> None:
    suffix, weather, releases = TUTORIALS[lang]
    page = DOCS / f"guide/tutorial{suffix}.md"
    table = re.findall(r"^```csv\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)[0]
    (folder / releases).write_text(table, "utf-8")
    shutil.copy(folder / "syktyvkar_frequencies.csv", folder / weather)
    (folder / "tutorial.toml").write_text(whole_studies(page)[0], "utf-8")
    study = ud.load_study(folder / "tutorial.toml")
    study.run(samples=1000, out=folder / lang, lang=lang, analyses=False)
    shrink(folder / lang / "figures/permissible_release.png", f"tutorial_limits{suffix}.png")


def shrink(figure: Path, name: str) -> None:
    image = Image.open(figure).convert("RGB")
    image.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    small = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(DOCS / "images" / name, optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        studies = shutil.copytree(DOCS.parent / "studies", Path(temporary, "studies"))
        for each in sys.argv[1:] or [*STUDIES, *TUTORIALS]:
            (draw_tutorial if each in TUTORIALS else draw)(each, studies)
