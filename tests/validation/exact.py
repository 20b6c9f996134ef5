"""Percentiles and sensitivity indices that have closed forms."""

import numpy as np

import uncertain_dose as ud
from tests.support import ISHIGAMI, PRODUCT, ishigami, product
from tests.validation.page import computes
from uncertain_dose.analysis import wilks

RUN = {"samples": 2**17, "seed": 1, "sampler": "sobol"}
BASE = {"samples": 2**14, "seed": 1}


def values(estimates):
    return [estimate.value for estimate in estimates.values()]


def total(**inputs):
    return {"y": sum(inputs.values())}


@computes("Product")
def product_percentile():
    ensemble = ud.Study(product, PRODUCT).run(**RUN)
    return ensemble.values("y").mean(), ensemble.percentile("y", 95).value


@computes("Product, first order", "Product, total", "Logarithm of the product")
def product_indices():
    study = ud.Study(product, PRODUCT)
    plain = study.sobol("y", **BASE)
    return (
        values(plain.first),
        values(plain.total),
        values(study.sobol("y", log=True, **BASE).total),
    )


@computes(*(f"Ishigami, {kind}" for kind in ("first order", "total", "x1 with x3", "Shapley")))
def ishigami_indices():
    study = ud.Study(ishigami, ISHIGAMI)
    found, effects = study.sobol("y", second_order=True, **BASE), study.shapley("y", **BASE)
    return values(found.first), values(found.total), found.second["x1", "x3"].value, values(effects)


@computes("Correlated sum, Shapley")
def correlated_sum():
    inputs = {name: ud.Normal(mean=0, sd=sd) for name, sd in {"a": 1, "b": 1, "c": 2}.items()}
    rank = 6 / np.pi * np.arcsin(0.9 / 2)  # of normals with Pearson's 0.9
    return values(ud.Study(total, inputs, correlations=[("b", "c", rank)]).shapley("y", **BASE))


@computes("Sum of four uniforms")
def four_uniforms():
    inputs = dict.fromkeys("abcd", ud.Uniform(low=-np.sqrt(3), high=np.sqrt(3)))
    ensemble = ud.Study(total, inputs).run(**RUN)
    return [ensemble.percentile("y", level).value for level in (2.5, 97.5)]


@computes("Truncated normal")
def truncated_normal():
    return ud.Normal(mean=0, sd=1, min=10, max=39).pdf(10.1)


@computes("Wilks' sample sizes")
def wilks_samples():
    return [wilks.samples_needed(order) for order in range(1, 5)]
