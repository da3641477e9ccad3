"""Random sparse problems with exact derivatives, into which a test can put a fault."""

import numpy as np

import e04compat


class Network:
    """Minimise sum cosh x[k] + sum w sin(x[i]) sin(x[j]) over random edges i < j.

    The Hessian's pattern is the diagonal and the edges, shuffled.
    """

    def __init__(self, seed, n, degree=2, edges=None):
        random = np.random.default_rng(seed)
        pairs = np.sort(random.integers(n, size=(degree * n, 2)) if edges is None else edges)
        self.n = n
        self.i, self.j = np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0).T
        self.weights = random.choice([-1, 1], len(self.i)) * 10 ** random.uniform(
            -3, 0, len(self.i)
        )
        self.order = random.permutation(n + len(self.i))
        self.rows, self.columns = (np.r_[np.arange(n), s][self.order] for s in (self.i, self.j))
        self.gradient_calls = 0

    def _pull(self, x):
        sines = np.sin(x)
        ends = np.r_[self.i, self.j]
        return np.bincount(ends, np.tile(self.weights, 2) * sines[np.r_[self.j, self.i]], self.n)

    def objective(self, x):
        return np.cosh(x).sum() + self.weights @ (np.sin(x[self.i]) * np.sin(x[self.j]))

    def gradient(self, x):
        self.gradient_calls += 1
        return np.sinh(x) + np.cos(x) * self._pull(x)

    def hessian(self, x):
        edges = self.weights * np.cos(x[self.i]) * np.cos(x[self.j])
        return np.r_[np.cosh(x) - np.sin(x) * self._pull(x), edges][self.order]

    def problem(self, kept=slice(None), spoil=lambda values: values, **options):
        """Declare the entries `kept`, whose values pass through `spoil`, or have none."""
        problem = e04compat.Problem(self.n, {"Print Level": 0, **options})
        problem.set_objective(self.objective, self.gradient)
        values = spoil and (lambda x: spoil(self.hessian(x)[kept]))
        problem.set_hessian((self.rows[kept], self.columns[kept]), values, of="objective")
        return problem
