"""A probe at X(xi) gives f(xi), for each kind of cell, where X and f come from Gmsh's and VTK's own shape functions."""
import itertools

import gmsh
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

from support import CommandTest

POINTS = 40
GMSH_ORDERS = {"Triangle": 10, "Quadrangle": 10, "Tetrahedron": 10, "Hexahedron": 9, "Prism": 9, "Pyramid": 9}


def bend(points):
    """Mirrors nothing and folds nothing, but leaves no edge straight."""
    sheared = points @ [[1, 0.2, 0], [0.1, 1.5, 0], [0.2, -0.1, 0.8]]
    return sheared + 0.06 * np.sin(1.3 * points[:, [1, 2, 0]] + [1, 2, 3])


def within(corners, random):
    return random.dirichlet(np.full(len(corners), 0.7), POINTS) @ corners


class ShapeFunctionTest(CommandTest):
    def assert_probes(self, file, points, values):
        np.save(self.folder / "points.npy", points)
        self.patchray("probe", file, "points.npy", "--field", "f", "--tolerance", 0.01, "-o", "values.npy")
        np.testing.assert_allclose(np.load(self.folder / "values.npy").ravel(), values, rtol=0, atol=1e-8)


class GmshTest(ShapeFunctionTest):
    def setUp(self):
        super().setUp()
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("General.AbortOnError", 0)  # it has a harmless complaint about wedges
        self.addCleanup(gmsh.finalize)

    def element(self, family, order, incomplete):
        """Its type, and the reference coordinates of its corners and of all its nodes."""
        kind = gmsh.model.mesh.getElementType(family, order, incomplete)
        _, dimension, _, count, local, corners = gmsh.model.mesh.getElementProperties(kind)
        local = np.pad(np.reshape(local, (count, dimension)), ((0, 0), (0, 3 - dimension)))
        return kind, local[:corners], local

    def save(self, kind, nodes, values):
        numbers = [str(i + 1) for i in range(len(nodes))]
        return self.write("cell.msh", "\n".join([
            "$MeshFormat", "2.2 0 8", "$EndMeshFormat",
            "$Nodes", numbers[-1], *(f"{i} {x!r} {y!r} {z!r}" for i, (x, y, z) in zip(numbers, nodes.tolist())),
            "$EndNodes", "$Elements", "1", f"1 {kind} 0 " + " ".join(numbers), "$EndElements",
            "$NodeData", '1\n"f"\n1\n0\n3\n0\n1', numbers[-1],
            *(f"{i} {f!r}" for i, f in zip(numbers, values.tolist())),
            "$EndNodeData\n"]))

    def test_any_values_on_first_and_second_order_elements(self):
        random = np.random.default_rng(1)
        for family, (order, incomplete) in itertools.product(GMSH_ORDERS, [(1, 0), (2, 0), (2, 1)]):
            with self.subTest(family=family, order=order, incomplete=incomplete):
                kind, corners, local = self.element(family, order, incomplete)
                _, weights, _ = gmsh.model.mesh.getBasisFunctions(kind, within(corners, random).ravel(), "Lagrange")
                weights, values = np.reshape(weights, (POINTS, -1)), random.uniform(-1, 1, len(local))
                self.assert_probes(self.save(kind, bend(local), values), weights @ bend(local), weights @ values)

    def test_polynomials_on_higher_order_elements(self):
        """Gmsh's own weights lose digits at these orders. An incomplete element holds only quadratics."""
        random = np.random.default_rng(2)
        for family, highest in GMSH_ORDERS.items():
            for order, incomplete in [(3, family != "Pyramid"), *((order, 0) for order in range(3, highest + 1))]:
                with self.subTest(family=family, order=order, incomplete=incomplete):
                    kind, corners, local = self.element(family, order, incomplete)
                    forms = random.uniform(-1, 1, (4, order - incomplete))
                    both = np.concatenate([local, within(corners, random)])
                    points, values = both + 0.05 * both[:, [1, 2, 0]] ** 2, np.prod(both @ forms[:3] + forms[3], 1)
                    self.assert_probes(self.save(kind, points[:-POINTS], values[:-POINTS]), points[-POINTS:],
                                       values[-POINTS:])

    def test_what_is_approximated_is_told_of(self):
        for incomplete in False, True:
            kind, _, local = self.element("Pyramid", 3, incomplete)
            done = self.patchray("convert", self.save(kind, local, local[:, 0] ** 3), "-o", "out.vtu")
            self.assertIn('"f" is of an order above 2', done.stderr)
            self.assertEqual("values are blended" in done.stderr, incomplete)


class VtkTest(ShapeFunctionTest):
    def check(self, kind, count=0, degrees=None):
        random = np.random.default_rng(kind + count)
        cell = vtk.vtkGenericCell()
        cell.SetCellType(kind)
        cell = cell.GetRepresentativeCell().NewInstance()
        if count:
            cell.GetPointIds().SetNumberOfIds(count)
            cell.GetPoints().SetNumberOfPoints(count)
            if degrees:
                cell.SetOrder(*degrees[:cell.GetCellDimension()], *[count] * (cell.GetNumberOfFaces() == 5))
            cell.Initialize()
        count = cell.GetNumberOfPoints()
        local = np.reshape(cell.GetParametricCoords()[:3 * count], (count, 3)).copy()
        weights = np.zeros((POINTS, count))
        for xi, row in zip(within(local, random), weights):
            cell.InterpolateFunctions(xi, row)
        if cell.GetNumberOfEdges() == 8:  # a pyramid's coordinates fill a cube
            local[:, :2] = (local[:, :2] - 0.5) * (1 - local[:, 2:])
        nodes, values = bend(local), random.uniform(-1, 1, count)
        self.save(kind, nodes, values, degrees)
        self.assert_probes("cell.vtu", weights @ nodes, weights @ values)

    def save(self, kind, nodes, values, degrees):
        grid, points, writer = vtk.vtkUnstructuredGrid(), vtk.vtkPoints(), vtk.vtkXMLUnstructuredGridWriter()
        points.SetData(numpy_to_vtk(nodes, True))
        grid.SetPoints(points)
        grid.InsertNextCell(kind, len(nodes), range(len(nodes)))
        field = numpy_to_vtk(values, True)
        field.SetName("f")
        grid.GetPointData().AddArray(field)
        if degrees:
            array = numpy_to_vtk(np.array([degrees], float), True)
            array.SetName("HigherOrderDegrees")
            grid.GetCellData().SetHigherOrderDegrees(array)
        writer.SetFileName(str(self.folder / "cell.vtu"))
        writer.SetInputData(grid)
        writer.Write()

    def test_cells_of_fixed_order(self):
        for kind in 5, *range(8, 15), *range(22, 31), 33:  # its wrappers of 31 and 32 take too many weights
            with self.subTest(kind=kind):
                self.check(kind)

    def test_lagrange_and_bezier_cells(self):
        for first, n in itertools.product((69, 76), (1, 2, 3, 4, 7, 10)):
            triangle, (u, v, w) = (n + 1) * (n + 2) // 2, (n, n % 3 + 1, n % 4 + 2)
            cells = [(0, triangle, None), (2, triangle * (n + 3) // 3, None), (4, triangle * (w + 1), (n, n, w)),
                     (1, (u + 1) * (v + 1), (u, v, 0)), (3, (u + 1) * (v + 1) * (w + 1), (u, v, w)),
                     (3, (n + 1) ** 3, (n, n, n))]
            for offset, count, degrees in cells:
                with self.subTest(kind=first + offset, count=count, degrees=degrees):
                    self.check(first + offset, count, degrees)

    def test_cells_with_bubble_nodes(self):
        for kind, count, degrees in (34, 0, None), (69, 7, None), (71, 15, None), (73, 21, (2, 2, 2)):
            with self.subTest(kind=kind):
                self.check(kind, count, degrees)
