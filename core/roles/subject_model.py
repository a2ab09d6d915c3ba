"""Which test each design column gets when subjects gave several samples: see docs/subjects.md."""

from dataclasses import dataclass, replace

import numpy as np

from peaknorm.data.roles import Design, Subjects
from peaknorm.messages import counted, quoted
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.blocked_tests import BlockedTest, blocked_test, codes_of

# Of the subjects with several samples. In fewer, a change is more often a slip than the design.
_LEAST_VARYING = 0.2
_MOST_TERMS = 50


@dataclass(frozen=True)
class Effect:
    """A design column or an interaction, and how it is tested. Arrays are of the tested samples."""

    name: str
    terms: Floats
    tested: Mask  # of the terms
    subjects: Ints
    blocks: Ints | None  # within which it is tested; None for a test between subjects
    informative: int  # the subjects that the test rests on
    changing: int = 0  # the subjects in which a column changes that is tested between them
    visits: Floats | None = None  # what tells a block's samples apart, if not the tested terms

    @property
    def is_within(self) -> bool:
        return self.blocks is not None

    @property
    def sentence(self) -> str:
        subjects = counted(self.informative, "subject")
        if self.is_within:
            return (
                f"{quoted(self.name)} is tested within {subjects}, by a repeated-measures F test."
            )
        return f"{quoted(self.name)} is tested between {subjects}, by an F test of their means."

    def test(self, logs: Floats) -> BlockedTest:
        if self.blocks is None:
            one_block = np.zeros_like(self.subjects)
            return blocked_test(logs, self.terms, self.tested, self.subjects, one_block)
        # A subject's samples at one level count once, as in a crossover with a time course in it.
        levels = self.terms[:, self.tested] if self.visits is None else self.visits
        units = codes_of(self.blocks, levels)
        return blocked_test(logs, self.terms, self.tested, units, self.blocks)

    def test_inside(self, logs: Floats, batch: Ints) -> BlockedTest:
        """From comparisons inside batches only, so that no batch effect enters."""
        if self.blocks is not None:
            return replace(self, blocks=codes_of(self.blocks, batch)).test(logs)
        # A subject counts once, in the batch of its first sample.
        _, firsts, subject = np.unique(self.subjects, return_index=True, return_inverse=True)
        at = batch == batch[firsts][subject]
        return blocked_test(logs[:, at], self.terms[at], self.tested, subject[at], batch[at])


def effects_of(design: Design, subjects: Subjects, at: Ints) -> list[Effect]:
    """One for each design column, in their order, over the samples `at`."""
    owners = np.array([entry["column"] for entry in design.coding for _ in entry["terms"]], object)
    # auto may protect the subjects as a design column, but here they are the blocks.
    kept = design.tested & (owners != subjects.column)
    if not len(at) or not kept.any():
        return []
    owners, terms, codes = owners[kept], design.matrix[at][:, kept], subjects.codes[at]
    several = int((np.bincount(codes) > 1).sum())
    found = []
    for name in dict.fromkeys(owners):
        tested = owners == name
        varying = _varying(codes, terms[:, tested])
        if varying and varying >= _LEAST_VARYING * several:
            found.append(Effect(name, terms, tested, codes, codes, varying))
        else:
            found.append(Effect(name, terms, tested, codes, None, len(np.unique(codes)), varying))
    return found


def interaction_of(effects: list[Effect], time_column: str | None) -> Effect | None:
    """Whether the time course depends on the first of the other columns."""
    time = next((one for one in effects if one.name == time_column and one.is_within), None)
    group = next((one for one in effects if one.name != time_column), None)
    if time is None or group is None or time.tested.sum() * group.tested.sum() > _MOST_TERMS:
        return None
    of_group, of_time = group.terms[:, group.tested], time.terms[:, time.tested]
    products = (of_group[:, :, None] * of_time[:, None, :]).reshape(len(of_time), -1)
    terms = np.column_stack([time.terms, products])
    # In a crossover, each period of a subject has a level of its own.
    blocks = codes_of(time.subjects, of_group)
    if not _varying(blocks, of_time):
        return None
    tested = np.arange(terms.shape[1]) >= time.terms.shape[1]
    name = f"{group.name} x {time.name}"
    return Effect(name, terms, tested, time.subjects, blocks, time.informative, visits=of_time)


def _varying(subjects: Ints, terms: Floats) -> int:
    """In how many subjects the terms take more than one value."""
    firsts = np.unique(codes_of(subjects, terms), return_index=True)[1]
    return int((np.bincount(subjects[firsts]) > 1).sum())
