"""WaveICA 2.0 (Deng et al. 2021): remove the wavelet components that follow the run order."""

from peaknorm import Context, Study, UnsuitableError
from peaknorm.numerics import Floats
from peaknorm.toolkit.wavelet_ica import remove_components

from .smooth import BASIS_SIZE, OrderSmooth


def normalize(
    study: Study,
    context: Context,
    *,
    components: int | None,
    cutoff: float,
    design_p: float,
    alpha: float,
) -> Floats:
    injections = study.values.shape[1]
    if injections <= BASIS_SIZE:
        raise UnsuitableError(
            f"waveica2 needs over {BASIS_SIZE} injections for its smooth; there are {injections}."
        )
    smooth = OrderSmooth(injections)
    return remove_components(
        study,
        context,
        lambda scores: smooth.adjusted_r2(scores) >= cutoff,
        components=components,
        usual=10,
        alpha=alpha,
        design_p=design_p,
    )
