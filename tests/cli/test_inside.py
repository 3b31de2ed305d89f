"""Probes, sections and isosurfaces, against fields that are known everywhere."""
import base64
import io
import itertools
import zlib

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from renders import read_png
from support import CommandTest

HEXAHEDRON = np.array([[int(digit) for digit in node] for node in """000 200 220 020 002 202 222 022 100 210 120 010
    102 212 122 012 001 201 221 021 011 211 101 121 110 112 111""".split()]) / 2
TET_EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]
TETRAHEDRA = [np.array([*path, *((path[a] + path[b]) / 2 for a, b in TET_EDGES)])
              for path in (np.cumsum([[0, 0, 0], *order], 0) for order in itertools.permutations(np.eye(3)))]
TYPES = {3: 5, 4: 10, 8: 12, 10: 24, 27: 29}


def block(pattern, count=3):
    """The nodes of each cell of the cube [-1,1]^3."""
    corners = itertools.product(range(count), repeat=3)
    return np.array([(corner + cell) * 2 / count - 1 for corner in corners for cell in pattern])


def bend(points):
    return points + 0.12 * np.sin(2 * points[..., [1, 2, 0]] + [1, 2, 3])


def radius_squared(points):
    return (points ** 2).sum(-1)


def vtu(cells, shared=True, **fields):
    """`cells` has the nodes of each. A field has a value for each of those, or for each cell."""
    points = np.concatenate(cells)
    kept = numbers = np.arange(len(points))
    if shared:
        _, kept, numbers = np.unique(points.round(12) + 0.0, return_index=True, return_inverse=True, axis=0)

    def array(name, values, kind="Float64"):
        text = " ".join(map(repr, np.ravel(values).tolist()))
        return (f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{np.size(values) // len(values)}" '
                f'format="ascii">{text}</DataArray>')

    nodal = "".join(array(name, np.concatenate(values)[kept]) for name, values in fields.items() if np.ndim(values[0]))
    constant = "".join(array(name, values) for name, values in fields.items() if not np.ndim(values[0]))
    sizes = [len(cell) for cell in cells]
    return (f'<VTKFile type="UnstructuredGrid" version="2.2"><UnstructuredGrid><Piece NumberOfPoints="{len(kept)}" '
            f'NumberOfCells="{len(cells)}"><Points>{array("p", points[kept])}</Points><Cells>'
            f'{array("connectivity", numbers.ravel(), "Int64")}{array("offsets", np.cumsum(sizes), "Int64")}'
            f'{array("types", [TYPES[size] for size in sizes], "UInt8")}</Cells><PointData>{nodal}</PointData>'
            f'<CellData>{constant}</CellData></Piece></UnstructuredGrid></VTKFile>')


class InsideTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.random = np.random.default_rng(7)

    def model(self, cells, shared=True, **fields):
        return self.write("model.vtu", vtu(cells, shared, **fields))

    def ask(self, command, rows, *arguments):
        np.save(self.folder / "rows.npy", np.asarray(rows, float))
        self.done = self.patchray(command, "model.vtu", "rows.npy", *arguments, "-o", "answers.npy")
        return np.load(self.folder / "answers.npy")

    def probe(self, points, *arguments, field="f"):
        return self.ask("probe", points, "--field", field, *arguments).ravel()

    def trace(self, origins, directions, *arguments):
        """Gives the answers, and the points that were hit."""
        origins, directions = np.broadcast_arrays(origins, directions)
        hits = self.ask("trace", np.hstack([origins, directions]), *arguments)
        return hits, origins + np.where(np.isfinite(hits[:, :1]), hits[:, :1], np.nan) * directions


class Isosurfaces(InsideTest):
    def assert_closed(self, count, iso, *component):
        """Half of the rays start on the lattice and are aimed at it, so that they run along faces and edges."""
        origins, directions = self.random.uniform(-0.2, 0.2, (count, 3)), self.random.normal(size=(count, 3))
        origins[::2] = self.random.integers(-1, 2, (count // 2, 3)) / 6
        directions[::2] = self.random.integers(-3, 4, (count // 2, 3))
        directions[~directions.any(1)] = 1
        hits, points = self.trace(origins, directions, "--iso", iso)
        self.assertEqual(np.isinf(hits[:, 0]).sum(), 0)
        assert_allclose(self.probe(points, *component), float(iso.split("=")[1]), rtol=0, atol=1e-8)
        self.assertTrue(((hits[:, 5:8] * directions).sum(1) > 0).all())
        return points

    def test_a_million_rays_never_escape_from_curved_cells(self):
        for pattern in TETRAHEDRA, [HEXAHEDRON]:
            cells = bend(block(pattern, 4))
            self.model(cells, f=radius_squared(cells))
            self.assert_closed(500_000, "f=0.5")

    def test_a_sphere_is_exact_even_through_nodes(self):
        for pattern, radius in itertools.product((TETRAHEDRA, [HEXAHEDRON]), (0.5, 0.8)):
            cells = block(pattern, 4)
            self.model(cells, f=radius_squared(cells))
            assert_allclose(radius_squared(self.assert_closed(10_000, f"f={radius ** 2}")), radius ** 2, atol=1e-9)

    def test_a_hit_is_the_same_in_any_batch_among_cells_of_two_shapes(self):
        cells = [*bend(block(TETRAHEDRA)), *(bend(block([HEXAHEDRON])) + [2.5, 0, 0])]
        self.model(cells, f=[np.sin(3 * cell).sum(1) for cell in cells])
        origins, directions = self.random.uniform(-1, 1, (3000, 3)) * [3, 1, 1], self.random.normal(size=(3000, 3))
        for cut in ("--iso", "f=0.3"), ("--slice", "z=0.1", "--clip", "y=0.4"):
            hits, _ = self.trace(origins, directions, "--field", "f", *cut)
            self.assertGreater(np.isfinite(hits[:, 0]).sum(), 100)
            for some in slice(None, None, -1), slice(0, None, 7), np.isfinite(hits[:, 0]).nonzero()[0][:1]:
                assert_array_equal(self.trace(origins[some], directions[some], "--field", "f", *cut)[0], hits[some])

    def test_derived_values(self):
        cells = bend(block(TETRAHEDRA))
        self.model(cells, f=np.concatenate([0 * cells, cells], -1))
        for component, level in ("mises", 1), ("tresca", 1.2), ("p1", 0.65), ("magnitude", 0.7):
            with self.subTest(component):
                self.assert_closed(4000, f"f:{component}={level}", "--component", component)

    def test_the_nearest_level_comes_first_and_another_field_colours_it(self):
        cells = block(TETRAHEDRA)
        self.model(cells, f=radius_squared(cells), g=cells[..., 2])
        for clip, z in ((), 0.9), (("--clip", "z=0.7"), 0.5), (("--clip", "z=0"), -0.5):
            hits, _ = self.trace([[0, 0, 5]], [[0, 0, -1]], "--iso", "f=0.25,0.81", "--field", "g", *clip)
            assert_allclose(hits[0, [0, 2, 8]], [5 - z, -1, z], atol=1e-9)

    def test_every_crossing_is_listed_for_rays_that_have_more_and_fewer(self):
        cells, offsets = block(TETRAHEDRA), self.random.uniform(0, 1, 300)
        self.model(cells, f=radius_squared(cells))
        hits, wanted = self.ask("trace", [[x, 0, 5, 0, 0, -1] for x in offsets], "--iso", "f=0.25,0.81", "--all"), []
        for x in offsets:
            depths = [np.sqrt(level - x * x) for level in (0.25, 0.81) if level > x * x]
            wanted += sorted(5 + side * depth for depth in depths for side in (-1, 1)) or [np.inf]
        assert_allclose(hits[:, 0], wanted, atol=1e-9)

    def test_a_level_that_is_never_reached_or_fills_cells_is_told_of(self):
        cells = block([HEXAHEDRON], 2)
        self.model(cells, f=np.maximum(cells[..., 0], 0), c=np.ones(len(cells)))
        hits, _ = self.trace([[-5, 0.3, 0.3]], [[1, 0, 0]], "--iso", "f=7")
        self.assertEqual(hits[0, 0], np.inf)
        self.assertIn("7", self.done.stderr)
        hits, _ = self.trace([[-5, 0.3, 0.3]], [[1, 0, 0]], "--iso", "f=0")
        self.assertAlmostEqual(hits[0, 0], 5)
        self.assertIn("4 cells", self.done.stderr)
        self.refuses("trace", "model.vtu", "--iso", "c=1", saying="no level sets")


class Sections(InsideTest):
    def test_a_sections_pixels_are_the_probed_values(self):
        cells = bend(block(TETRAHEDRA))
        self.model(cells, f=np.sin(3 * cells).sum(-1))
        camera = {"position": [0, 0, 9], "look_at": [0, 0, 0], "up": [0, 1, 0], "projection": "orthographic",
                  "height": 1.6}
        style = "--field", "f", "--mode", "figure", "--shading", 0, "--no-legend", "--range", "-3:3"
        across = (np.arange(64) + 0.5) / 40 - 0.8
        points = np.stack([*np.meshgrid(across, -across), np.full((64, 64), 0.1)], -1)
        places = (self.probe(points.reshape(-1, 3)).reshape(64, 64) + 3) / 6
        for cut in "--clip", "--slice":
            self.patchray("render", self.scene({"file": "model.vtu"}, camera=camera), cut, "z=0.1", *style,
                          "--colormap", "gray", "--size", "64x64", "-o", "cut.png")
            assert_allclose(read_png(self.folder / "cut.png")[..., 0], 255 * places, atol=1)

    def test_a_cut_along_faces_shows_the_cells_that_are_kept(self):
        cells = block(TETRAHEDRA, 2)
        self.model(cells, f=np.sign(cells[..., 2].mean(1)))
        origins = np.c_[self.random.uniform(-0.99, 0.99, (5000, 2)), np.zeros(5000)]
        for plane, side in ("z=0", 1), ("-z=0", -1):
            tilted = np.array([0.1, 0.2, 1]) * side
            hits, _ = self.trace(origins + 3 * tilted, -tilted, "--clip", plane, "--field", "f")
            assert_allclose(hits[:, 0], 3, atol=1e-12)
            assert_array_equal(hits[:, 8], -side)

    def test_a_warp_moves_the_cells_and_their_values(self):
        cells = block([HEXAHEDRON], 2)
        self.model(cells, f=cells[..., 2], u=cells[..., :1] ** 2 * [0, 0, 1])
        assert_allclose(self.probe([[0.5, 0.1, 1.2], [0.9, 0, -0.9]], "--warp", "u:2"), [0.7, np.nan])
        hits, _ = self.trace([[0.5, 0.1, 9]], [[0, 0, -1]], "--warp", "u:2", "--slice", "z=1.2", "--field", "f")
        assert_allclose(hits[0, [0, 8]], [7.8, 0.7])

    def test_a_shells_rotations_have_no_part_in_a_warp(self):
        cells = block([HEXAHEDRON], 1)
        text = vtu(cells, u=np.concatenate([cells, cells + 50], -1))
        self.refuses("info", self.write("model.vtu", text), "--warp", "u", saying="2 or 3 components")
        names = "".join(f' ComponentName{i}="{name}"' for i, name in enumerate("DX DY DZ DRX DRY DRZ".split()))
        self.write("model.vtu", text.replace('Name="u"', 'Name="u"' + names))
        assert_allclose(self.info("model.vtu", "--warp", "u:auto")["bounds"][1], 1.2)

    def test_a_normal_of_zero_is_refused(self):
        self.model(block([HEXAHEDRON], 1))
        self.refuses("trace", "model.vtu", "--clip", "0,0,0:0,0,0", saying="normal", status=2)


class Probes(InsideTest):
    def test_text_tells_outside_from_no_value(self):
        cells = block([HEXAHEDRON], 2)
        self.model(cells, f=np.where((cells == 1).all(-1), np.nan, 3.0))
        done = self.patchray("probe", "model.vtu", "--field", "f", stdin="-1 -1 -1\n0.7 0.7 0.7\n1.0001 0 0\n")
        self.assertEqual(done.stdout.split(), ["3", "nan", "outside"])
        hits, _ = self.trace([[0, 0, 0]], [[1, 1, 1]], "--iso", "f=2")
        self.assertEqual(hits[0, 0], np.inf)

    def test_tensors_are_interpolated_before_their_invariants_are_taken(self):
        cells, points = block(TETRAHEDRA, 2), self.random.uniform(-1, 1, (200, 3))
        mix = self.random.normal(size=(3, 6))
        self.model(cells, f=(cells + cells ** 2) @ mix)
        tensors = ((points + points ** 2) @ mix)[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
        p3, p2, p1 = np.linalg.eigvalsh(tensors).T
        expected = {"p1": p1, "p2": p2, "p3": p3, "tresca": p1 - p3, "pressure": -(p1 + p2 + p3) / 3,
                    "mises": np.sqrt(((p1 - p2) ** 2 + (p2 - p3) ** 2 + (p3 - p1) ** 2) / 2), "ZX": tensors[:, 2, 0]}
        for component, values in expected.items():
            assert_allclose(self.probe(points, "--component", component), values, atol=1e-12, err_msg=component)
        self.probe(points)
        self.assertIn("mises", self.done.stderr)

    def test_folded_and_collapsed_cells_give_a_value_that_belongs_to_the_point(self):
        folded, wedge, flat = HEXAHEDRON.copy(), HEXAHEDRON.copy(), HEXAHEDRON * [1, 1, 0]
        folded[25] = 0.5, 0.5, -0.4
        wedge[:, 0] *= 1 - wedge[:, 2]
        points = self.random.uniform(-0.1, 1.1, (300, 3))
        for cell, holds in (folded, points[:, 0] > 9), (wedge, points[:, 0] + points[:, 2] < 1), (flat, False):
            cells = np.array([cell, HEXAHEDRON + 2])
            self.model(cells, f=cells @ [1, 2, 3])
            values = self.probe(points)
            found = ~np.isnan(values)
            assert_allclose(values[found], points[found] @ [1, 2, 3], atol=1e-7)
            self.assertTrue(found[holds & (points > 0).all(1) & (points < 1).all(1)].all())
            self.assertEqual(found.any(), cell is not flat)
            _, hit = self.trace(points - [0, 0, 3], [[0, 0, 1]], "--iso", "f=1.5")
            assert_allclose(hit[~np.isnan(hit[:, 0])] @ [1, 2, 3], 1.5, atol=1e-7)

    def test_hundreds_of_compressed_blocks_are_inflated_in_their_places(self):
        def write_grid(blocks):
            header = np.array([len(blocks), 2048, len(data) % 2048, *map(len, blocks)], "<u4").tobytes()
            text = (base64.b64encode(header) + base64.b64encode(b"".join(blocks))).decode()
            self.write("grid.vti", '<VTKFile type="ImageData" byte_order="LittleEndian" '
                       f'compressor="vtkZLibDataCompressor"><ImageData WholeExtent="{extent}"><Piece Extent="{extent}">'
                       f'<PointData><DataArray type="Float64" Name="f" format="binary">{text}</DataArray></PointData>'
                       '</Piece></ImageData></VTKFile>')

        data, extent = np.arange(42.0 ** 3).astype("<f8").tobytes(), "0 41 0 41 0 41"
        blocks = [zlib.compress(data[at:at + 2048]) for at in range(0, len(data), 2048)]
        write_grid(blocks)
        points = self.random.uniform(0, 41, (2000, 3))
        np.save(self.folder / "rows.npy", points)
        call = "probe", "grid.vti", "rows.npy", "--field", "f", "--threads", 2
        assert_allclose(np.loadtxt(io.StringIO(self.patchray(*call).stdout)), points @ [1, 42, 42 ** 2], rtol=1e-12)
        for damaged in 100, len(blocks) - 1:
            write_grid([block[::-1] if i == damaged else block for i, block in enumerate(blocks)])
            self.refuses(*call, saying="a zlib block is damaged")

    def test_answers_depend_on_neither_threads_nor_order(self):
        cells, points = bend(block(TETRAHEDRA)), self.random.uniform(-1.2, 1.2, (20_000, 3))
        self.model(cells, f=np.arange(len(cells)))
        values = self.probe(points)
        assert_array_equal(self.probe(points[99::-1], "--threads", 1), values[99::-1])
        assert_array_equal(np.genfromtxt(io.StringIO(self.patchray(
            "probe", "model.vtu", "rows.npy", "--field", "f").stdout)), values[99::-1])


class Walls(InsideTest):
    def assert_cube(self, cells):
        info = self.info(self.model(cells, shared=False))
        self.assertAlmostEqual(info["area"], 24, 5)
        self.assertEqual(self.patchray("contains", "model.vtu", stdin="0 0 0\n").stdout.split(), ["inside"])

    def test_cells_that_share_no_nodes_have_none_between_them(self):
        self.assert_cube(block(TETRAHEDRA, 2))
        cells = block([HEXAHEDRON], 2)
        self.assert_cube(cells + self.random.uniform(-1e-8, 1e-8, cells.shape))

    def test_nor_has_a_coarse_cell_beside_fine_ones(self):
        cells = block([HEXAHEDRON[:8]], 2)
        self.assert_cube([*cells[1:], *(cells / 2 - 0.5)])

    def test_a_true_gap_keeps_its_walls(self):
        cells = block([HEXAHEDRON], 2)
        cells[4:] += [1e-3, 0, 0]
        self.assertAlmostEqual(self.info(self.model(cells, shared=False))["area"], 32)

    def test_a_field_may_jump_where_they_meet(self):
        cells = block([HEXAHEDRON], 2)
        self.model(cells, shared=False, f=cells[..., 0] + np.sign(cells[..., :1].mean(1)))
        assert_allclose(self.probe([[-1e-6, 0.3, 0.3], [1e-6, 0.3, 0.3]]), [-1 - 1e-6, 1 + 1e-6])

    def test_a_surface_cell_shows_only_on_the_boundary_and_with_its_own_value(self):
        cells = block([TETRAHEDRA[i][:4] for i in range(6)], 2)
        inner, outer = ([cell[cell[:, 2] == z] for cell in cells if (cell[:, 2] == z).sum() == 3] for z in (0, 1))
        self.write("model.vtu", vtu([*cells, *inner, *outer], f=[1.0] * len(cells) + [2] * len(inner + outer)))
        hits, _ = self.trace([[0.3, 0.2, -0.5]] * 2, [[0, 0, 1], [0, 0, -1]], "--field", "f")
        assert_allclose(hits[:, [0, 8]], [[1.5, 2], [0.5, 1]])
