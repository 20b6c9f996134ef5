"""The keys that every study has, whatever its model. docs/reference/study-file.md explains each."""

from typing import Annotated, Any, Literal

from pydantic import Field

from uncertain_dose.analysis.small_chances import FEWEST_RUNS
from uncertain_dose.models.schema import Exact, Section
from uncertain_dose.sampling.designs import LARGEST_REPLICATE, LARGEST_SEED
from uncertain_dose.sampling.parameters import Range

Probability = Annotated[float, Exact("", Range(0.5, 1))]
Count = Annotated[int, Field(ge=1, le=10**10)]
Method = Literal[
    "sobol", "second_order", "shapley", "morris", "chaos", "measure_next",
    "correlation", "delta", "pawn", "exceedance",
]  # fmt: skip


class Run(Section):
    samples: Count = 10_000
    seed: Annotated[int, Field(ge=0, le=LARGEST_SEED)] = 1
    sampler: Literal["lhs", "sobol", "random"] = "lhs"
    replicate_size: Annotated[int, Field(ge=1, le=LARGEST_REPLICATE)] | None = None
    fix: list[str] = Field(default_factory=list)
    precision: Annotated[float, Exact("", Range(0, 0.5, True))] | None = None
    until_decided: bool = False
    max_samples: Count = 200_000
    wilks: bool = False
    replay: list[Annotated[int, Field(ge=0)] | Literal["percentile", "worst"]] = Field(
        default_factory=list
    )


class Targeted(Section):
    """A table about one output: the model's main one unless named."""

    output: str | None = None
    where: dict[str, Any] = Field(default_factory=dict)


class Criterion(Targeted):
    title: str = ""
    at_most: Any = None
    at_least: Any = None
    probability: Probability = 0.95
    confidence: Probability = 0.95


class Correlation(Section):
    between: Annotated[list[str], Field(min_length=2, max_length=2)]
    rank: Annotated[float, Field(ge=-1, le=1)]


class Sensitivity(Targeted):
    methods: list[Method] = Field(default=["sobol"])
    samples: Annotated[int, Field(ge=32, le=2**24)] = 1024
    #: Unstated, it is "all" for Sobol indices, which stop idle inputs, and "leading" for the rest.
    parameters: Literal["leading", "all", "none"] | None = None
    #: Whether a skewed output's indices on the plain scale get a tilted design of their own.
    tail: bool = False
    trajectories: Annotated[int, Field(ge=2, le=10_000)] = 20


class TwoDimensions(Targeted):
    samples: Annotated[int, Field(ge=10, le=10**5)] = 1000
    people: Annotated[int, Field(ge=100, le=10**6)] = 1000
    person: Annotated[float, Field(ge=1, le=99.5)] = 95
    confidence: Annotated[float, Field(gt=1, lt=100)] = 95


class Compare(Targeted):
    study: str


class Verification(Section):
    #: Unstated, it follows the size of the ensemble; 0 turns the verification off.
    samples: Annotated[int, Field(ge=0, le=10**7)] | None = None


class SmallChances(Section):
    #: For each criterion. Unstated, it follows the size of the ensemble; 0 turns the estimates off.
    runs: Annotated[int, Field(ge=FEWEST_RUNS, le=10**7)] | Literal[0] | None = None


class Settings(Section):
    title: str = ""
    model: str
    run: Run = Run()
    parameters: dict[str, Any] = Field(default_factory=dict)
    correlations: list[Correlation] = Field(default_factory=list)
    criteria: list[Criterion] = Field(default_factory=list)
    #: As they are written, since only the model can say what their keys mean.
    observations: list[dict[str, Any]] = Field(default_factory=list)
    sensitivity: Sensitivity = Sensitivity()
    verification: Verification = Verification()
    small_chances: SmallChances = SmallChances()
    two_dimensions: TwoDimensions | None = None
    compare: Compare | None = None
