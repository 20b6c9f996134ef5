"""Decay chains: how much of each daughter goes with one becquerel of the parent."""

import math
from collections.abc import Mapping

import numpy as np

from uncertain_dose.arrays import Array, Real

#: For each member of a chain, after its parents: the share of each parent's decays that gives it.
Branches = Mapping[str, Mapping[str, float]]


def at_equilibrium(
    parent: str, branches: Branches, decay: Mapping[str, float], loss: Real
) -> dict[str, Real]:
    """Activities per unit of the parent's, under steady supply and a `loss` [1/s] common to all.

    A daughter holds b λ / (λ + loss) of each of its parents. A long-lived one is lost before it
    grows in, and so ends the chain.
    """
    activity: dict[str, Real] = {parent: 1.0}
    for member, parents in branches.items():
        supply = sum(share * activity[each] for each, share in parents.items())
        activity[member] = supply * decay[member] / (decay[member] + loss)
    return activity


def bateman(
    parent: str, branches: Branches, decay: Mapping[str, float], times: Array, octaves: int = 1
) -> dict[str, Array]:
    """Activities some time after there was one becquerel of the parent alone.

    Each is given at `times` [s], then at twice those, and so on for `octaves` in all.

    Bateman's sum of exponentials cancels when decay constants are close or far apart. So the
    chain's matrix exponential is built by squaring a very short step, which adds only positive
    terms, with its diagonal set exactly. The relative error is under 1e-7 for any constants.
    """
    members = [parent, *branches]
    rates, own = np.array([decay[member] for member in members]), np.arange(len(members))
    shares = np.array([[branches.get(m, {}).get(each, 0.0) for each in members] for m in members])
    halvings = 32 + max(math.ceil(math.log2(rates.max()) + math.log2(times.max())), 0)
    step = np.ldexp(times, -halvings)[:, None, None] * rates[:, None] * shares
    found = []
    for power in range(-halvings, octaves):
        step[:, own, own] = np.exp(-np.outer(np.ldexp(times, power), rates))
        if power >= 0:
            found.append(step[..., 0])
        step = step @ step
    return dict(zip(members, np.concatenate(found).T, strict=True))


def steady_supply(
    parent: str, branches: Branches, decay: Mapping[str, float], time: float
) -> tuple[Array, dict[str, Array]]:
    """What 1 Bq/s of the parent has left after `time` [s], by the age of the supply.

    Gives the ages [s], and the activity of each member that has each age. Their sum, weighted
    with exp(-loss age), is what is left under a loss common to all. It is Gauss's rule over each
    halving of the time, down to ages that hold a negligible share.
    """
    octaves = 36 + max(math.ceil(math.log2(time * decay[parent])), 0)
    nodes, weights = np.polynomial.legendre.leggauss(6)
    lengths = np.ldexp(time, np.arange(-octaves, 0))
    ages, spans = np.outer(lengths, (3 + nodes) / 2), np.outer(lengths, weights / 2).ravel()
    activity = bateman(parent, branches, decay, ages[0], octaves)
    return ages.ravel(), {member: each * spans for member, each in activity.items()}
