"""Baseline 2: Schnakenberg's system by isogeometric Galerkin and sparse direct solves, in SciPy.

Takes its settings as one JSON argument and prints one JSON object. Both domains have orthogonal, separable
coordinates, so matrices are assembled from Kronecker products and fields are evaluated a direction at a time.
"""

import json
import sys
import time

import numpy as np
import scipy
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.sparse.linalg import splu

# Up to this many functions a side, dense products and banded Cholesky beat sparse ones and nested dissection.
SMALL = 100


def splines(degree, elements, points):
    """The values and the derivatives of the B-splines on [0, 1], a row per point."""
    knots = np.r_[np.zeros(degree), np.linspace(0, 1, elements + 1), np.ones(degree)]
    count = elements + degree
    basis = BSpline(knots, np.eye(count), degree)
    return basis(points), basis(points, 1)


def arc(t):
    """The rational quadratic quarter circle: its weight function, that one's derivative, its angle and its speed."""
    middle = np.sqrt(2) * t * (1 - t)
    weight = (1 - t) ** 2 + middle + t**2
    slope = (2 - np.sqrt(2)) * (2 * t - 1)
    return weight, slope, np.arctan2(middle + t**2, (1 - t) ** 2 + middle), np.sqrt(2) / weight


def gram(rows, weights):
    rows = sparse.csr_matrix(rows)
    return rows.T @ sparse.diags(weights) @ rows


class Space:
    """Coefficients are indexed [species, first direction, second direction]."""

    def __init__(self, ring, degree, elements):
        self.ring, self.degree, self.elements, self.side = ring, degree, elements, elements + degree
        nodes, weights = np.polynomial.legendre.leggauss(degree + 1)
        t = ((np.arange(elements)[:, None] + (nodes + 1) / 2) / elements).ravel()
        w = np.tile(weights / 2 / elements, elements)
        (first, first_slopes), (second, second_slopes) = self.bases(t)
        radius, speed = (1 + t, arc(t)[3]) if ring else (1, 1)
        self.x, self.y = self.positions(t)
        self.masses = gram(first, w * radius), gram(second, w * speed)
        self.mass = sparse.kron(*self.masses, "csr")
        self.stiffness = sparse.kron(gram(first_slopes, w * radius), self.masses[1], "csr") + sparse.kron(
            gram(first, w / radius), gram(second_slopes, w / speed), "csr"
        )
        stored = np.ascontiguousarray if self.side <= SMALL else sparse.csr_matrix
        self.to_points = stored(first), stored(second)
        self.to_load = stored(first.T * (w * radius)), stored(second.T * (w * speed))
        self.mass_factors = tuple(stored(mass.toarray()) for mass in self.masses)

    def positions(self, t):
        if not self.ring:
            return np.meshgrid(t, t, indexing="ij")
        angle = arc(t)[2]
        return np.outer(1 + t, np.cos(angle)), np.outer(1 + t, np.sin(angle))

    def bases(self, t):
        values, slopes = splines(self.degree, self.elements, t)
        if not self.ring:
            return (values, slopes), (values, slopes)
        weight, slope = (column[:, None] for column in arc(t)[:2])
        return (values, slopes), (values / weight, (slopes - values * slope / weight) / weight)

    def project(self, values):
        """The L2 projection of values at the quadrature points, a direction at a time."""
        first, second = (splu(mass.tocsc()) for mass in self.masses)
        return second.solve(first.solve(kronecker(self.to_load, values)).T).T

    def factorise(self, matrix):
        """A function that solves with the matrix, for right-hand sides in columns."""
        if self.side <= SMALL:
            upper = sparse.triu(matrix).tocoo()
            width = self.degree * (self.side + 1)
            band = np.zeros((width + 1, matrix.shape[0]), order="F")
            band[width + upper.row - upper.col, upper.col] = upper.data
            factor, _ = dpbtrf(band)
            return lambda load: dpbtrs(factor, load)[0]
        order = nested_dissection(np.arange(self.side**2).reshape(self.side, self.side), self.degree)
        back = np.argsort(order)
        options = {"SymmetricMode": True}
        factor = splu(matrix[order][:, order].tocsc(), "NATURAL", diag_pivot_thresh=0, options=options)
        return lambda load: factor.solve(load[order])[back]


def nested_dissection(grid, width):
    """Numbers each half of a grid before the `width` lines that separate them."""
    if grid.shape[0] < grid.shape[1]:
        grid = grid.T
    if grid.shape[0] <= 2 * width + 1:
        return grid.ravel()
    cut = (grid.shape[0] - width) // 2
    halves = [nested_dissection(half, width) for half in (grid[:cut], grid[cut + width :])]
    return np.concatenate(halves + [grid[cut : cut + width].T.ravel()])


def kronecker(factors, fields):
    """(A x B) applied to one field, or to each of a stack."""
    first, second = factors
    if not sparse.issparse(first):
        return first @ fields @ second.T
    if fields.ndim == 3:
        return [kronecker(factors, field) for field in fields]
    # The transposition is made on the smaller side of the product.
    if first.shape[0] > first.shape[1]:
        return first @ (second @ fields.T).T
    return (second @ (first @ fields).T).T


class System:
    def __init__(self, space, kinetics, diffusions):
        self.space, self.diffusions = space, diffusions
        self.gamma, a, b = kinetics["gamma"], kinetics["a"], kinetics["b"]
        self.sources = np.multiply.outer([a, b], kronecker(space.to_load, np.ones_like(space.x)))

    def times_mass(self, state):
        return np.asarray(kronecker(self.space.mass_factors, state))

    def reaction_load(self, state):
        """Only u²v needs the quadrature points."""
        u, v = kronecker(self.space.to_points, state)
        v *= u
        v *= u
        cubic = kronecker(self.space.to_load, v)
        load = self.sources.copy()
        load[0] += cubic - kronecker(self.space.mass_factors, state[0])
        load[1] -= cubic
        return self.gamma * load

    def diffusion_solver(self, duration):
        """Solves (M + duration d K) x = load for each species."""
        space = self.space
        solvers = [space.factorise(space.mass + duration * d * space.stiffness) for d in self.diffusions]
        return lambda loads: np.array([solve(load.ravel()) for solve, load in zip(solvers, loads)]).reshape(loads.shape)


def strang(system, state, h, steps):
    """Galerkin RK4 on the reaction for h/2, SDIRK2 on the diffusion for h, and the reaction again."""
    g = 1 - np.sqrt(0.5)
    c = (1 - g) / g
    diffuse = system.diffusion_solver(g * h)
    solve_mass = system.space.factorise(system.space.mass)

    def rate(state):
        return solve_mass(system.reaction_load(state).reshape(2, -1).T).T.reshape(state.shape)

    def react(state, s):
        k1 = rate(state)
        k2 = rate(state + s / 2 * k1)
        k3 = rate(state + s / 2 * k2)
        return state + s / 6 * (k1 + 2 * (k2 + k3) + rate(state + s * k3))

    for _ in range(steps):
        state = react(state, h / 2)
        stage = diffuse(system.times_mass(state))
        state = react(diffuse(system.times_mass((1 - c) * state + c * stage)), h / 2)
    return state


def sbdf2(system, state, h, steps):
    """(M + 2/3 h K) u = M (4/3 u^n - 1/3 u^(n-1)) + 2/3 h (2 f^n - f^(n-1)), with one factorisation per species."""
    solve = system.diffusion_solver(2 / 3 * h)
    previous, previous_load = state, system.reaction_load(state)
    # The first step shares the matrix: Euler over 2/3 h, stretched to h, and then the trapezoidal rule on the reaction.
    load = previous_load
    for _ in range(2):
        state = previous + 1.5 * (solve(system.times_mass(previous) + 2 / 3 * h * load) - previous)
        load = (previous_load + system.reaction_load(state)) / 2
    for _ in range(steps - 1):
        load = system.reaction_load(state)
        history = system.times_mass(4 / 3 * state - 1 / 3 * previous) + 2 / 3 * h * (2 * load - previous_load)
        previous, previous_load, state = state, load, solve(history)
    return state


def solve_problem(settings):
    started = time.perf_counter()
    space = Space(settings["domain"] == "quarter ring", settings["degree"], settings["elements"])
    x, y = space.x, space.y
    if space.ring:
        disturbance = 0.1 * np.cos(4 * np.pi * x) * np.cos(4 * np.pi * y)
    else:
        disturbance = 1e-3 * np.exp(-100 * ((x - 1 / 3) ** 2 + (y - 1 / 3) ** 2))
    a, b = settings["kinetics"]["a"], settings["kinetics"]["b"]
    state = np.array([space.project(a + b + disturbance), space.project(np.full_like(disturbance, b / (a + b) ** 2))])
    system = System(space, settings["kinetics"], settings["diffusions"])
    scheme = {"strang": strang, "sbdf2": sbdf2}[settings["scheme"]]
    state = scheme(system, state, settings["end"] / settings["steps"], settings["steps"])
    seconds = time.perf_counter() - started

    # At the centres of a grid of cells in the parameters, the first direction fastest.
    centres = (np.arange(settings["samples"]) + 0.5) / settings["samples"]
    (first, _), (second, _) = space.bases(centres)
    points = np.transpose(space.positions(centres)).reshape(-1, 2).tolist() if space.ring else None
    fields = [(first @ field @ second.T).T.ravel().tolist() for field in state]
    return {"seconds": seconds, "fields": fields, "points": points, "adapter": f"SciPy {scipy.__version__}"}


if __name__ == "__main__":
    print(json.dumps(solve_problem(json.loads(sys.argv[1]))))
