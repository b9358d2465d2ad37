"""Radau collocation: on each element of a mesh, a solution is the polynomial through its start and eight nodes."""

import numpy as np
from numpy.polynomial import legendre

from seirs_engine.rates.piecewise import Array
from seirs_engine.thresholds.linear_system import LinearSystem

NODES = 8

_ROOTS = np.real(legendre.legroots([0] * (NODES - 1) + [-1, 1]))  # NumPy 2.5 gives them a complex type
X = np.concatenate([[0], (1 + _ROOTS[:-1]) / 2, [1]])  # an element's start, and its nodes
LAGRANGE = np.linalg.inv(legendre.legvander(2 * X - 1, NODES))  # from the values there to Legendre's coefficients
SLOPES = 2 * legendre.legval(2 * X[1:] - 1, legendre.legder(LAGRANGE)).T  # and to the slopes at the nodes
WEIGHTS = np.linalg.inv(SLOPES[:, 1:])[-1]  # of the nodes, in a mean


def node_times(mesh: Array) -> Array:
    """Indexed by element and node."""
    return np.asarray(mesh[:-1, None] + (mesh[1:] - mesh[:-1])[:, None] * X[1:])


def rates_at_nodes(system: LinearSystem, mesh: Array) -> Array:
    """Indexed by element, node and flow."""
    piece = system.rates.piece((mesh[:-1] + mesh[1:]) / 2)
    return system.rates(node_times(mesh), piece[:, None])


def split(mesh: Array, parts: Array) -> Array:
    """The mesh with each element cut into so many equal parts."""
    ends = np.concatenate([[0], parts.cumsum()])
    return np.asarray(np.interp(np.arange(ends[-1] + 1), ends, mesh))
