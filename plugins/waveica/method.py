"""WaveICA (Deng et al. 2019): remove the wavelet components that differ between batches."""

import numpy as np

from peaknorm import Context, Study, UnsuitableError
from peaknorm.numerics import Floats, Mask
from peaknorm.numerics.linear_tests import linear_tests
from peaknorm.toolkit.wavelet_ica import remove_components


def normalize(
    study: Study,
    context: Context,
    *,
    components: int | None,
    batch_p: float,
    design_p: float,
    alpha: float,
) -> Floats:
    batch = study.roles.batch
    if len(batch) == batch.max() + 1:
        raise UnsuitableError("Every batch has one injection, so no difference can be tested.")
    membership = np.eye(batch.max() + 1)[batch, 1:]

    def differs_by_batch(scores: Floats) -> Mask:
        anova = linear_tests(scores, membership, membership[:, :0])
        # Scores with no noise at all inside the batches have no F.
        return (anova.f_p < batch_p) | np.isnan(anova.f_p)

    return remove_components(
        study,
        context,
        differs_by_batch,
        components=components,
        usual=20,
        alpha=alpha,
        design_p=design_p,
    )
