"""The unit cube, or the unit square, as a Gmsh file of any kind of cell, with fields."""
import itertools

import gmsh
import numpy as np

CUBE = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1), (.5, .5, .5)])
SPLITS = {
    "Triangle": ["012", "023"], "Quadrangle": ["0123"], "Hexahedron": ["01234567"], "Prism": ["012456", "023467"],
    "Tetrahedron": ["0126", "0236", "0376", "0746", "0456", "0516"],
    "Pyramid": ["01238", "47658", "04518", "15628", "26738", "37408"]}

gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.option.setNumber("General.AbortOnError", 0)  # it has a harmless complaint about wedges


def bend(points):
    """Curves the inside, and keeps each side of the cube in its plane."""
    return points + 0.3 * points * (1 - points) * np.sin(3 * points[:, [1, 2, 0]] + 2 * points[:, [2, 0, 1]] + 1)


def block(family, order, side=2):
    """Returns Gmsh's type, the straight nodes, and the nodes of each cell."""
    kind = gmsh.model.mesh.getElementType(family, order)
    _, dimension, _, count, local, _ = gmsh.model.mesh.getElementProperties(kind)
    local = np.pad(np.reshape(local, (count, dimension)), ((0, 0), (0, 3 - dimension)))
    _, weights, _ = gmsh.model.mesh.getBasisFunctions(gmsh.model.mesh.getElementType(family, 1), local.ravel(),
                                                      "Lagrange")
    points = [np.reshape(weights, (count, -1)) @ (CUBE[list(map(int, corners))] + start) / side
              for start in itertools.product(range(side), range(side), range(side if dimension == 3 else 1))
              for corners in SPLITS[family]]
    steps = 2 * side * order * 6
    nodes, cells = np.unique(np.rint(np.concatenate(points) * steps).astype(int), axis=0, return_inverse=True)
    return kind, nodes / steps, cells.reshape(-1, count)


def msh(nodes, blocks, **fields):
    """Each block is a type, a group's name, and cells. Elements count from 101."""
    def rows(values):
        return [f"{i + 1} " + " ".join(map(repr, np.atleast_1d(row).tolist())) for i, row in enumerate(values)]

    cells = [(kind, group + 1, cell) for group, (kind, _, some) in enumerate(blocks) for cell in some]
    lines = ["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames", len(blocks),
             *(f'{gmsh.model.mesh.getElementProperties(kind)[1]} {group + 1} "{name}"'
               for group, (kind, name, _) in enumerate(blocks)),
             "$EndPhysicalNames\n$Nodes", len(nodes), *rows(nodes), "$EndNodes\n$Elements", len(cells),
             *(f"{i + 101} {kind} 2 {group} {group} " + " ".join(str(node + 1) for node in cell)
               for i, (kind, group, cell) in enumerate(cells)), "$EndElements"]
    for name, values in fields.items():
        lines += [f'$NodeData\n1\n"{name}"\n1\n0\n3\n0', np.size(values[0]), len(nodes), *rows(values), "$EndNodeData"]
    return "\n".join(map(str, lines)) + "\n"
