"""Solves the steady Navier-Stokes equations on wake.geo's mesh or on bend.geo's, with Taylor-Hood elements.

Usage: solve_flow.py MESH.msh REYNOLDS OUT.vtu. The fluid has a density of 1, and comes in along x at a mean speed of 1:
evenly in the plane, and as Poiseuille's flow in the pipe. It sticks to the wall, and leaves freely everywhere else.
"""
import itertools
import sys

import meshio
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import bmat, coo_matrix, csr_matrix
from scipy.sparse.linalg import splu
from scipy.special import roots_legendre

Reals = NDArray[np.float64]
Indices = NDArray[np.int64]
EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]


def quadrature(dimension: int) -> tuple[Reals, Reals]:
    """Gauss's points in the cube, collapsed onto the simplex: their barycentric coordinates and their weights."""
    roots, weights = roots_legendre(4)
    choices = np.array(list(itertools.product(range(4), repeat=dimension)))
    at = (roots[choices] + 1) / 2
    left = np.cumprod(np.column_stack([np.ones(len(at)), 1 - at]), 1)
    return np.column_stack([left[:, -1], at * left[:, :-1]]), (weights[choices] / 2 * left[:, :-1]).prod(1)


class Space:
    """The shape functions of quadratic simplices at each cell's quadrature points."""

    def __init__(self, points: Reals, cells: Indices) -> None:
        self.cells, self.size, dimension = cells, len(points), points.shape[1]
        self.linear, weights = quadrature(dimension)
        a, b = np.transpose(EDGES[:cells.shape[1] - dimension - 1])
        at, slopes = self.linear[:, :, None], np.vstack([-np.ones(dimension), np.eye(dimension)])
        self.values = np.concatenate([at * (2 * at - 1), 4 * at[:, a] * at[:, b]], 1)[:, :, 0]
        own = np.concatenate([(4 * at - 1) * slopes, 4 * (at[:, a] * slopes[b] + at[:, b] * slopes[a])], 1)
        jacobians = np.einsum("cni,qnj->cqij", points[cells], own)
        self.gradients = own @ np.linalg.inv(jacobians)
        self.weights = weights * abs(np.linalg.det(jacobians))

    def matrix(self, tests: Reals, trials: Reals) -> csr_matrix:
        """Of the integrals of products. Each factor is by point and node, and perhaps by cell before those."""
        blocks = (self.weights[:, :, None] * tests).swapaxes(1, 2) @ trials
        rows, columns = np.broadcast_arrays(self.cells[:, :blocks.shape[1], None], self.cells[:, None, :])
        return coo_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())), (self.size, self.size)).tocsr()


def newton_step(space: Space, viscosity: float, velocity: Reals, free: Indices) -> Reals:
    """Returns the pressure as a further component. The convection is linearised as u.grad w + w.grad u - w.grad w."""
    axes = range(velocity.shape[1])
    here = space.values @ velocity[space.cells]
    slopes = np.einsum("cni,cqnj->cqij", velocity[space.cells], space.gradients)
    convection = space.matrix(space.values, np.einsum("cqj,cqnj->cqn", here, space.gradients))
    diffusion = sum(space.matrix(space.gradients[..., j], space.gradients[..., j]) for j in axes)
    divergence = [-space.matrix(space.linear, space.gradients[..., j]) for j in axes]
    blocks = [[space.matrix(space.values, slopes[:, :, i, j, None] * space.values) for j in axes] for i in axes]
    for i in axes:
        blocks[i][i] += convection + viscosity * diffusion
        blocks[i].append(divergence[i].T)
    system = bmat([*blocks, [*divergence, None]]).tocsr()
    unknowns = np.append(velocity.T, np.zeros(space.size))
    residual = system @ unknowns - np.append((convection @ velocity).T, np.zeros(space.size))
    unknowns[free] -= splu(system[free][:, free].tocsc()).solve(residual[free])
    return unknowns.reshape(-1, space.size).T


def nodes_of(mesh: meshio.Mesh, name: str) -> Indices:
    tags = zip(mesh.cells, mesh.cell_data["gmsh:physical"])
    nodes: Indices = np.concatenate([cells.data[own == mesh.field_data[name][0]].ravel() for cells, own in tags])
    return nodes


def main(path: str, reynolds: str, output: str) -> None:
    mesh = meshio.read(path, "gmsh")
    kind, dimension = ("tetra10", 3) if "tetra10" in mesh.cells_dict else ("triangle6", 2)
    points, cells = mesh.points[:, :dimension], mesh.cells_dict[kind]
    inlet, wall = nodes_of(mesh, "inlet"), nodes_of(mesh, "wall")
    solution = np.zeros((len(points), dimension + 1))
    middle = (points[inlet].min(0) + points[inlet].max(0)) / 2
    solution[inlet, 0] = 1 if dimension == 2 else 2 - 8 * ((points[inlet] - middle) ** 2).sum(1)
    solution[wall] = 0
    is_free = np.ones(solution.shape, bool)
    is_free[inlet, :-1] = is_free[wall, :-1] = is_free[cells[:, dimension + 1:], -1] = False
    space, change = Space(points, cells), 1.0
    for share in itertools.chain([0.2, 0.3, 0.6], itertools.repeat(1.0, 12)):
        before = solution[:, :-1]
        solution = newton_step(space, 1 / (share * float(reynolds)), before, np.flatnonzero(is_free.T))
        change = abs(solution[:, :-1] - before).max()
        if share == 1 and change < 1e-3:
            break
    assert change < 1e-3, "Newton's method did not converge"
    for node, (a, b) in zip(cells[:, dimension + 1:].T, EDGES):
        solution[node, -1] = (solution[cells[:, a], -1] + solution[cells[:, b], -1]) / 2
    values = (np.round(solution * 2 ** 14) / 2 ** 14).astype(np.float32)  # which compress well
    meshio.write_points_cells(output, mesh.points.astype(np.float32), [(kind, cells.astype(np.int32))],
                              point_data={"velocity": values[:, :-1], "pressure": values[:, -1]})


if __name__ == "__main__":
    main(*sys.argv[1:])
