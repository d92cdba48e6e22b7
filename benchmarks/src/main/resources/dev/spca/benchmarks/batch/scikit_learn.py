"""Prints one line of the comparison: the variance that each method keeps on held-out rows.

Arguments: the line's first cells, the number of features, how many of the rows were fitted, and two
files of big-endian doubles: the centred rows, and our components, one after another.
"""
import sys
import time
import warnings

import numpy as np
from sklearn.decomposition import SparsePCA

SEARCH_SECONDS = 15
SEARCH_STEPS = 25
CLOSE_ENOUGH = 0.02

label, features, fitted = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
every_row, ours = (np.fromfile(path, ">f8").astype(float).reshape(-1, features) for path in sys.argv[4:6])
rows, held_out = every_row[:fitted], every_row[fitted:]
wanted = np.count_nonzero(ours)
_, singular, axes = np.linalg.svd(rows, full_matrices=False)


def span(components):
    _, sizes, basis = np.linalg.svd(components, full_matrices=False)
    return basis[sizes > 1e-10]


def kept(components):
    """The held-out variance in the components' span, over that in as many dense ones."""
    return np.sum((held_out @ span(components).T) ** 2) / np.sum((held_out @ axes[: len(ours)].T) ** 2)


def truncated_power():
    """Yuan and Zhang's method with projection deflation, with our count in each component."""
    found, left = [], rows
    for count in np.count_nonzero(ours, axis=1):
        vector = np.linalg.svd(left, full_matrices=False)[2][0]
        for _ in range(100):
            vector = left.T @ (left @ vector)
            vector[np.argsort(np.abs(vector))[:-count]] = 0
            vector /= np.linalg.norm(vector)
        found.append(vector)
        basis = span(np.array(found))
        left = rows - rows @ basis.T @ basis
    return np.array(found)


def sparse_pca():
    """The fit nearest to our count, by bisection on the logarithm of alpha."""
    weights = np.abs(axes[: len(ours)] * singular[: len(ours), None])
    alpha = max(np.quantile(weights, 1 - wanted / ours.size), 1e-6 * weights.max())
    fits, dense, sparse, start = [], None, None, time.process_time()
    while len(fits) < SEARCH_STEPS and time.process_time() - start < SEARCH_SECONDS:
        fits.append(SparsePCA(len(ours), alpha=alpha, method="cd", random_state=0).fit(rows).components_)
        excess = np.count_nonzero(fits[-1]) - wanted
        if abs(excess) <= CLOSE_ENOUGH * wanted:
            break
        dense, sparse = (alpha, sparse) if excess > 0 else (dense, alpha)
        alpha = np.sqrt(dense * sparse) if dense and sparse else alpha * (1.3 if dense else 1 / 1.3)
    return min(fits, key=lambda components: abs(np.count_nonzero(components) - wanted))


warnings.simplefilter("ignore")
theirs = sparse_pca()
print(f"| {label} | {wanted:,} | {kept(ours):.1%} | {kept(truncated_power()):.1%} | {kept(theirs):.1%} | {np.count_nonzero(theirs):,} |")
