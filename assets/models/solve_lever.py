"""Solves lever.geo's mesh as linear elastic steel. The hub's bore is held, and 2 kN pulls the eye down.

Usage: solve_lever.py MESH.msh [OUT.vtu], where the mesh is in Gmsh's ASCII format 2.2. OUT gets the displacement and
the stress tensor. Without it, the displacement and the von Mises stress are added to the mesh.
"""
import sys
from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve

Reals = NDArray[np.float64]
Indices = NDArray[np.int64]

LAME, SHEAR = 121154.0, 80769.0  # MPa: E = 210 GPa, nu = 0.3
LOAD = 2000.0
HELD, LOADED, LEVER = 1, 2, 3
EDGES = [(0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (3, 1)]
CORNERS = np.eye(4)
NODES = [*CORNERS, *((CORNERS[a] + CORNERS[b]) / 2 for a, b in EDGES)]
GAUSS_POINTS = (5 - 5 ** 0.5) / 20 + CORNERS / 5 ** 0.5


def section(text: str, name: str) -> list[list[str]]:
    return [line.split() for line in text.split(f"${name}\n")[1].split("$End")[0].splitlines()[1:]]


def gradients(cells: Reals, at: Reals) -> tuple[Reals, Reals]:
    """Each cell's shape function gradients, and its Jacobian, at the barycentric point `at`."""
    slopes = np.vstack([-np.ones(3), np.eye(3)])
    local = np.array([(4 * at[i] - 1) * slopes[i] for i in range(4)]
                     + [4 * (at[a] * slopes[b] + at[b] * slopes[a]) for a, b in EDGES])
    jacobian = np.einsum("cni,nj->cij", cells, local)
    return np.einsum("nj,cji->cni", local, np.linalg.inv(jacobian)), np.linalg.det(jacobian)


def displacement(points: Reals, groups: dict[int, Indices]) -> Reals:
    cells = groups[LEVER]
    blocks = np.zeros((len(cells), 10, 3, 10, 3))
    for at in GAUSS_POINTS:
        g, size = gradients(points[cells], at)
        outer = np.einsum("c,cai,cbj->caibj", size / 24, g, g)
        blocks += LAME * outer + SHEAR * (outer.swapaxes(2, 4) + np.einsum("cakbk,ij->caibj", outer, np.eye(3)))
    unknowns = (3 * cells[:, :, None] + np.arange(3)).reshape(-1, 30)
    stiffness = coo_matrix((blocks.ravel(), (np.repeat(unknowns, 30, 1).ravel(), np.tile(unknowns, 30).ravel())))
    force = np.zeros_like(points)
    bearing = groups[LOADED][:, 3:].ravel()  # an even traction on a six-node face falls on its mid-edge nodes
    np.add.at(force[:, 2], bearing, -LOAD / len(bearing))
    free = np.ones(points.shape, bool)
    free[groups[HELD]] = False
    moves: Reals = np.zeros_like(points)
    moves[free] = spsolve(stiffness.tocsr()[free.ravel()][:, free.ravel()], force[free])
    return moves


def stresses(points: Reals, cells: Indices, moves: Reals) -> Reals:
    """At each node, from the mean of its cells' strains there."""
    strain = np.zeros((len(points), 3, 3))
    for node, at in enumerate(NODES):
        slope = np.einsum("cni,cnj->cij", moves[cells], gradients(points[cells], at)[0])
        np.add.at(strain, cells[:, node], (slope + slope.swapaxes(1, 2)) / 2)
    strain /= np.bincount(cells.ravel())[:, None, None]
    stress: Reals = 2 * SHEAR * strain + LAME * np.einsum("nkk,ij->nij", strain, np.eye(3))
    return stress


def von_mises(stress: Reals) -> Reals:
    deviator = stress - np.einsum("nkk,ij->nij", stress, np.eye(3)) / 3
    values: Reals = np.sqrt(1.5 * np.einsum("nij,nij->n", deviator, deviator))
    return values[:, None]


def shortened(values: Reals) -> NDArray[np.float32]:
    """To 12 bits, which compress well."""
    fractions, exponents = np.frexp(values)
    short: NDArray[np.float32] = np.ldexp(np.round(fractions * 4096) / 4096, exponents).astype(np.float32)
    return short


def write_vtu(path: Path, points: Reals, cells: Indices, moves: Reals, stress: Reals) -> None:
    nodes = cells[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]].astype(np.int32)
    fields = {"displacement": shortened(moves), "stress": shortened(stress[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]])}
    meshio.write_points_cells(path, points.astype(np.float32), [("tetra10", nodes)], point_data=fields)
    # meshio writes no names for components.
    names = "".join(f' ComponentName{i}="{name}"' for i, name in enumerate(["xx", "yy", "zz", "xy", "yz", "xz"]))
    path.write_text(path.read_text().replace('NumberOfComponents="6"', 'NumberOfComponents="6"' + names))


def node_data(name: str, values: Reals) -> str:
    rows = "".join(f"{i + 1} {' '.join(f'{x:.4g}' for x in row)}\n" for i, row in enumerate(values))
    return f'$NodeData\n1\n"{name}"\n1\n0\n3\n0\n{values.shape[1]}\n{len(values)}\n{rows}$EndNodeData\n'


def main(path: Path, output: Path | None = None) -> None:
    text = path.read_text()
    points = np.array([row[1:] for row in section(text, "Nodes")], float)
    elements = section(text, "Elements")
    groups = {tag: np.array([row[5:] for row in elements if int(row[3]) == tag], np.int64) - 1
              for tag in (HELD, LOADED, LEVER)}
    moves = displacement(points, groups)
    stress = stresses(points, groups[LEVER], moves)
    if output:
        write_vtu(output, points, groups[LEVER], moves, stress)
    else:
        path.write_text(text + node_data("displacement", moves) + node_data("stress", von_mises(stress)))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
