"""Seeding the global generators of Python and numpy, from which a user's code may draw."""

import random
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


def seed_globals(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)


@contextmanager
def seeded_globals(*numbers: int) -> Iterator[None]:
    """Within the block they follow from these numbers. Afterwards they go on as the caller had them."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    seed_globals(int(np.random.SeedSequence(numbers).generate_state(1)[0]))
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)
