"""Structured grids and polyhedra, as VTK writes them, with the field u = x + 2y + 3z."""
import itertools

import h5py
import numpy as np
import vtk
from numpy.testing import assert_allclose
from vtk.util.numpy_support import numpy_to_vtk

from support import ROOT, CommandTest

SAMPLES = ROOT / "tests" / "formats"
SLOPE = np.array([1.0, 2, 3])
TURN = np.linalg.qr(np.random.default_rng(3).normal(size=(3, 3)))[0]


def array(name, values):
    made = numpy_to_vtk(np.ascontiguousarray(values), True)
    made.SetName(name)
    return made


def with_fields(grid):
    """The cell field c counts the cells."""
    points = np.array([grid.GetPoint(i) for i in range(grid.GetNumberOfPoints())])
    grid.GetPointData().AddArray(array("u", points @ SLOPE))
    grid.GetCellData().AddArray(array("c", np.arange(grid.GetNumberOfCells(), dtype=float)))
    return grid


def with_points(grid, points):
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(array("points", points))
    return grid


def polyhedra(points, cells):
    """Each cell is a list of faces, or else its type and its points."""
    grid = with_points(vtk.vtkUnstructuredGrid(), points)
    for cell in cells:
        kind, numbers = cell if isinstance(cell, tuple) else (42, [len(cell), *(n for f in cell for n in (len(f), *f))])
        ids = vtk.vtkIdList()
        for number in numbers:
            ids.InsertNextId(number)
        grid.InsertNextCell(kind, ids)
    return with_fields(grid)


def clumps(labels):
    """A polyhedron for each label above 0 in a block of unit cubes. Its faces are wound either way."""
    padded = np.pad(labels, 1)
    numbers = np.arange(np.prod(np.add(labels.shape, 1))).reshape(np.add(labels.shape, 1))
    cells = [[] for _ in range(labels.max() + 1)]
    for cube, axis, side in itertools.product(np.argwhere(labels), range(3), (0, 1)):
        across, u, v = np.roll(np.eye(3, dtype=int), -axis, 0)
        if padded[tuple(cube + 1 + (2 * side - 1) * across)] != labels[tuple(cube)]:
            cells[labels[tuple(cube)]].append([numbers[tuple(cube + side * across + d)] for d in (0, u, u + v, v)])
    return np.argwhere(numbers >= 0).astype(float), cells[1:]


class GridTest(CommandTest):
    def save(self, name, grid, binary=False):
        writer = vtk.vtkDataSetWriter() if name.endswith(".vtk") else vtk.vtkXMLDataSetWriter()
        if name.endswith(".vtk"):
            writer.SetFileType(2 if binary else 1)
        else:
            writer.SetDataMode(2 if binary else 0)
        writer.SetFileName(str(self.folder / name))
        writer.SetInputData(grid)
        writer.Write()
        return name

    def probe(self, name, field, points, *arguments):
        np.save(self.folder / "points.npy", np.asarray(points, float))
        self.patchray("probe", name, "points.npy", "--field", field, *arguments, "-o", "values.npy")
        return np.load(self.folder / "values.npy").ravel()

    def assert_holds(self, name, volume, points, cells, step=None):
        """`cells` has the number of the cell at each point, or NaN."""
        arguments = () if step is None else ("--step", step)
        info = self.info(name, *arguments)
        self.assertEqual(info["warnings"], [])
        self.assertAlmostEqual(info["volume"], volume, delta=1e-9)
        added = step or 0
        assert_allclose(self.probe(name, "c", points, *arguments), np.add(cells, added))
        assert_allclose(self.probe(name, "u", points, *arguments), points @ SLOPE + np.multiply(cells, 0) + added,
                        atol=1e-7)


class Grids(GridTest):
    def centres(self, grid):
        cells = (grid.GetCell(i).GetPoints() for i in range(grid.GetNumberOfCells()))
        return np.array([np.mean([cell.GetPoint(k) for k in range(cell.GetNumberOfPoints())], 0) for cell in cells])

    def image(self, *extent):
        grid = vtk.vtkImageData()
        grid.SetExtent(*extent)
        grid.SetOrigin(10, 20, 30)
        grid.SetSpacing(1, 2, 0.5)
        return grid

    def test_an_image_has_an_extent_an_origin_and_a_direction(self):
        grid = with_fields(self.image(1, 4, -1, 1, 2, 4))
        for binary in False, True:
            self.assert_holds(self.save("a.vtk", grid, binary), 12, self.centres(grid), range(12))
        grid.SetDirectionMatrix(0, -1, 0, 1, 0, 0, 0, 0, 1)
        self.assert_holds(self.save("a.vti", with_fields(grid), True), 12, self.centres(grid), range(12))
        for step in 0, 2:
            self.assert_holds(SAMPLES / "results/vtkhdf/image.vtkhdf", 12, self.centres(grid), range(12), step)

    def test_a_grid_may_be_flat_across_any_axis(self):
        for extent, area in ((0, 0, 0, 2, 0, 3), 6), ((0, 2, 1, 1, 0, 3), 3), ((0, 2, 0, 3, 0, 0), 12):
            grid = with_fields(self.image(*extent))
            self.assertAlmostEqual(self.info(self.save("a.vti", grid))["area"], area)
            assert_allclose(self.probe("a.vti", "c", self.centres(grid)), range(6))

    def test_a_rectilinear_grid(self):
        grid = vtk.vtkRectilinearGrid()
        grid.SetExtent(1, 3, 0, 1, 0, 1)
        grid.SetXCoordinates(array("x", [0.0, 1, 3]))
        grid.SetYCoordinates(array("y", [0.0, 2]))
        grid.SetZCoordinates(array("z", [1.0, 2]))
        for name, binary in itertools.product(("a.vtr", "a.vtk"), (False, True)):
            self.assert_holds(self.save(name, with_fields(grid), binary), 6, self.centres(grid), range(2))
        self.assert_holds(SAMPLES / "results/vtkhdf/rectilinear.vtkhdf", 9, self.centres(grid), range(2), 1)

    def test_blanked_points_and_cells_are_left_out(self):
        grid = vtk.vtkStructuredGrid()
        grid.SetDimensions(4, 2, 2)
        with_fields(with_points(grid, [[i + k / 2, j, k] for k in range(2) for j in range(2) for i in range(4)]))
        centres = self.centres(grid)
        grid.BlankPoint(0)
        grid.BlankCell(2)
        for name in self.save("a.vts", grid), self.save("a.vtk", grid), SAMPLES / "results/vtkhdf/blanked.vtkhdf":
            self.assert_holds(name, 1, centres, [np.nan, 1, np.nan])

    def test_pieces_are_one_grid_and_one_alone_says_so(self):
        for i in range(2):
            text = (self.folder / self.save("a.vti", with_fields(self.image(i, i + 1, 0, 1, 0, 1)))).read_text()
            self.write(f"{i}.vti", text.replace(f'WholeExtent="{i} {i + 1}', 'WholeExtent="0 2'))
        self.write("a.pvti", "<VTKFile type='PImageData'><PImageData><Piece Source='0.vti'/><Piece Source='1.vti'/>"
                             "</PImageData></VTKFile>")
        info = self.info("a.pvti")
        self.assertEqual((round(info["area"], 9), info["warnings"]), (12, []))
        self.assertIn("one piece of a parallel run", self.info("1.vti")["warnings"][0])

    def test_a_piece_with_ghosts_says_so(self):
        grid = polyhedra(*clumps(np.array([[[1, 2]]])))
        grid.GetCellData().AddArray(array("vtkGhostType", np.array([0, 1], np.uint8)))
        with h5py.File(self.folder / "a.vtkhdf", "w") as file:
            piece = file.create_group("VTKHDF")
            piece.attrs.update(Version=[2, 0], Type=np.bytes_("UnstructuredGrid"))
            piece.update({"NumberOfPoints": [5], "NumberOfCells": [2], "NumberOfConnectivityIds": [8],
                          "Points": [[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 6], [0, 0, -1]], "Offsets": [0, 4, 8],
                          "Connectivity": [0, 1, 2, 3, 0, 2, 1, 4], "Types": [10, 10], "CellData/vtkGhostType": [0, 1]})
        for name in self.save("a.vtu", grid), self.save("a.vtk", grid), "a.vtkhdf":
            info = self.info(name)
            self.assertAlmostEqual(info["volume"], 1)
            self.assertIn("one piece of a parallel run", info["warnings"][0])

    def test_a_huge_grid_is_refused(self):
        text = "# vtk DataFile Version 2.0\nt\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS {0} {0} {0}\n"
        for size in 700, 2000000000:
            self.refuses("info", self.write("a.vtk", text.format(size)), saying="past the limit")


class Polyhedra(GridTest):
    def test_any_shape_fills_just_its_own_space(self):
        ring = np.ones((3, 3, 2), int)
        ring[1, 1] = 2
        comb = np.ones((5, 2, 1), int)
        comb[1, 1], comb[3, 1] = 0, 2
        hook = np.array([[[1, 1], [1, 2], [1, 2]], [[1, 2], [2, 2], [2, 2]]])
        hollow = np.pad([[[2]]], 1, constant_values=1)
        pinched = np.array([[[1, 1], [1, 2]], [[1, 2], [1, 1]]])
        for labels in ring, comb, hook, hollow, pinched:
            points, cells = clumps(labels)
            inner = np.random.default_rng(1).uniform(0, labels.shape, (300, 3))
            owners = labels[tuple(inner.astype(int).T)]
            for name in "a.vtu", "a.vtk":
                self.save(name, polyhedra(points @ TURN, cells), True)
                self.assert_holds(name, np.count_nonzero(labels), inner @ TURN, np.where(owners, owners - 1, np.nan))

    def test_faces_may_be_concave_and_shared_with_hexahedra(self):
        points = np.array([[1.5, 1.5, 0.5], [0.5, 1.9, 0.2], [2.5, 1.9, 0.7], [1.5, 0.5, 0.5]])
        self.assert_holds(SAMPLES / "models/vtu/polyhedra.vtu", 6, points, [0, 1, 1, 1])
        self.assertAlmostEqual(self.info(SAMPLES / "models/vtu/polyhedra.vtu")["area"], 22)
        both = np.vstack([points, points + [5, 0, 1]])
        self.assert_holds(SAMPLES / "results/vtkhdf/polyhedra.vtkhdf", 24, both, [0, 1, 1, 1] * 2, 1)

    def test_neighbours_share_a_face_of_many_corners(self):
        ring = [(1, 0), (2, 0), (3, 1), (2, 2), (1, 2), (0, 1)]
        points = [[x, y, float(z)] for z in range(3) for x, y in ring]
        sides = [[i + 6, (i + 1) % 6 + 6, (i + 1) % 6 + 12, i + 12] for i in range(6)]
        self.save("a.vtu", polyhedra(points, [(16, range(12)), [[8, 7, 6, 11, 10, 9], range(12, 18), *sides]]))
        self.assert_holds("a.vtu", 8, np.array([[1.2, 0.7, 0.9], [2.5, 1.1, 1.1]]), [0, 1])
        self.assertAlmostEqual(self.info("a.vtu")["area"], 8 + 2 * (2 + 4 * 2 ** 0.5))

    def test_faulty_faces_are_refused(self):
        text = (SAMPLES / "models/vtu/polyhedra.vtu").read_text()
        self.refuses("info", self.write("a.vtu", text.replace("face_offsets", "other")), saying="cell 1: the polyh")


class MarkedArrays(GridTest):
    def test_vtkhdf_marks_degrees_and_weights_of_any_name(self):
        assert_allclose(self.probe(SAMPLES / "results/vtkhdf/marked-degrees.vtkhdf", "f", [[0.5, 0.5, 0]]), 0.5)
        self.assertAlmostEqual(self.info(SAMPLES / "results/vtkhdf/marked-weights.vtkhdf")["area"], np.pi / 2)


class CutSeries(GridTest):
    def test_the_whole_steps_of_appended_data_are_used(self):
        data = (SAMPLES / "models/vtu/steps.vtu").read_bytes()
        end = len(data[:data.index(b"</AppendedData>")].rstrip())
        for size, steps in (end, 3), (end - 8, 2):
            info = self.info(self.write("a.vtu", data[:size]))
            self.assertEqual(len(info["times"]), steps)
            self.assertIn("unfinished", info["warnings"][0])
