"""Prints one table's lines of the comparison: ours, then scikit-learn's at as many non-zeros.

Arguments: the table's name, its number of features, our seconds, and two files of big-endian
doubles: the centred rows, and our components, one after another.
"""
import signal
import sys
import time
import warnings
from typing import NamedTuple

import numpy as np
from sklearn.decomposition import MiniBatchSparsePCA, SparsePCA

SEARCH_SECONDS = 60
SEARCH_STEPS = 25
FIT_SECONDS = 180
CLOSE_ENOUGH = 0.003

name, features, our_seconds = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
rows, ours = (np.fromfile(path, ">f8").astype(float).reshape(-1, features) for path in sys.argv[4:6])
wanted = np.count_nonzero(ours)
_, singular, axes = np.linalg.svd(rows, full_matrices=False)


class Fit(NamedTuple):
    alpha: float
    components: np.ndarray
    seconds: float

    @property
    def excess(self):
        return np.count_nonzero(self.components) - wanted


def kept(components):
    """The variance in the components' span, over the sum of as many leading eigenvalues."""
    _, sizes, basis = np.linalg.svd(components, full_matrices=False)
    return np.sum((rows @ basis[sizes > 1e-10].T) ** 2) / np.sum(singular[: len(ours)] ** 2)


def give_up(*_):
    raise TimeoutError


def fit(estimator, alpha, **settings):
    signal.setitimer(signal.ITIMER_PROF, FIT_SECONDS)
    start = time.process_time()
    try:
        found = estimator(len(ours), alpha=alpha, random_state=0, **settings).fit(rows)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return Fit(alpha, found.components_, time.process_time() - start)


def search(estimator, **settings):
    """The fit nearest to our count. It starts at the alpha that would threshold PCA to that count."""
    weights = np.abs(axes[: len(ours)] * singular[: len(ours), None])
    alpha = max(np.quantile(weights, 1 - wanted / ours.size), 1e-6 * weights.max())
    fits, dense, sparse = [], None, None
    while len(fits) < SEARCH_STEPS and sum(tried.seconds for tried in fits) < SEARCH_SECONDS:
        last = fit(estimator, alpha, **settings)
        fits.append(last)
        if abs(last.excess) <= CLOSE_ENOUGH * wanted:
            break
        dense, sparse = (last, sparse) if last.excess > 0 else (dense, last)
        if dense and sparse:
            step = np.clip(dense.excess / (dense.excess - sparse.excess), 0.2, 0.8)
            alpha = dense.alpha * (sparse.alpha / dense.alpha) ** step
        else:
            alpha *= 1.3 if dense else 1 / 1.3
    return min(fits, key=lambda tried: (abs(tried.excess), -kept(tried.components)))


def show(table, program, components, seconds):
    print(f"| {table} | {program} | {np.count_nonzero(components):,} | {kept(components):.1%} | {seconds:.2f} |", flush=True)


def contend(program, run):
    try:
        found = run()
    except TimeoutError:
        print(f"| | {program} | | | over {FIT_SECONDS} |", flush=True)
        return None
    show("", program, found.components, found.seconds)
    return found


warnings.simplefilter("ignore")
signal.signal(signal.SIGPROF, give_up)
show(f"{name}, {len(rows):,} × {features:,}, d = {len(ours)}", "spca", ours, our_seconds)
# Both of SparsePCA's methods solve one problem, so the quicker one finds alpha for the default too.
descent = contend('SparsePCA, `method="cd"`', lambda: search(SparsePCA, method="cd"))
if descent:
    contend("SparsePCA", lambda: fit(SparsePCA, descent.alpha))
contend("MiniBatchSparsePCA", lambda: search(MiniBatchSparsePCA))
