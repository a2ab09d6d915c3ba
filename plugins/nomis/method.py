"""NOMIS (Sysi-Aho et al. 2007): regress each feature's logs on those of all the standards."""

from peaknorm import Context, Study, UnsuitableError
from peaknorm.messages import counted
from peaknorm.numerics import Floats, State
from peaknorm.numerics.linear import least_squares, with_intercept
from peaknorm.numerics.summaries import count, mean
from peaknorm.toolkit.standards import deviations, sound_injections, warn_of_faults


def fit(study: Study, context: Context, *, reference: str) -> State:
    is_standard = study.roles.standards
    sound = study.roles.pools if reference == "pools" else sound_injections(study, context)
    y = study.values if sound.all() else study.values[:, sound]
    # An injection without any standard says nothing of how the features follow them.
    informed = count(y[is_standard], axis=0) > 0
    y = y if informed.all() else y[:, informed]
    number, what = int(is_standard.sum()), "QC" if reference == "pools" else "injection"
    fewest, have = number + 3, f"{counted(y.shape[1], what)} for {counted(number, 'standard')}"
    if y.shape[1] < fewest:
        raise UnsuitableError(
            f"nomis has {have}, and needs {fewest}.", "Name fewer standards with --standards."
        )
    if y.shape[1] < 3 * number:
        context.warn(f"With only {have}, much of what nomis removes is chance or biology.")
    centre = mean(y[is_standard])
    beta = least_squares(y, with_intercept(deviations(y[is_standard], centre).T))[:, 1:]
    context.set_aside(~is_standard & (count(y) < fewest), f"measured in under {fewest} {what}s")
    return {"centre": centre, "beta": beta}


def apply(study: Study, state: State, context: Context) -> Floats:
    standards = study.values[study.roles.standards]
    warn_of_faults(study, context, standards, state["centre"])
    return study.values - state["beta"] @ deviations(standards, state["centre"])
