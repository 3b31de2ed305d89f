"""Line elements of each format and order: their shapes, their values, and their names."""
import math

import h5py
import numpy as np

from test_beams import BeamTest

RADIUS = ["--beam-radius", 0.1]


def rows(table):
    return "".join(" ".join(map(str, row)) + "\n" for row in table)


def vtk(points, cells, point_data=(), cell_data=()):
    """Each cell is its type and then its nodes. Each field is a name and its rows."""
    text = ("# vtk DataFile Version 3.0\nt\nASCII\nDATASET UNSTRUCTURED_GRID\n"
            f"POINTS {len(points)} double\n{rows(points)}"
            f"CELLS {len(cells)} {sum(map(len, cells))}\n{rows([len(c) - 1, *c[1:]] for c in cells)}"
            f"CELL_TYPES {len(cells)}\n{rows([c[0]] for c in cells)}")
    for heading, fields in (f"POINT_DATA {len(points)}", point_data), (f"CELL_DATA {len(cells)}", cell_data):
        text += f"{heading}\nFIELD f {len(fields)}\n" if fields else ""
        for name, values in fields:
            table = np.reshape(values, (len(values), -1))
            text += f"{name} {table.shape[1]} {len(table)} double\n{rows(table)}"
    return text


class Orders(BeamTest):
    def test_a_field_of_the_lines_degree_is_exact_all_across_it(self):
        for degree, kind in (1, 3), (2, 21), (3, 35), (6, 68):
            x = np.array([0, degree, *range(1, degree)]) * 2 / degree
            name = self.write("a.vtk", vtk([[v, 0, 0] for v in x], [[kind, *range(degree + 1)]], [("f", x**degree)]))
            with self.subTest(degree):
                np.testing.assert_allclose(self.probe(name, [[0.7, 0, 0], [1.3, 0.06, -0.07], [1.3, 0.08, 0.08]],
                                                      "--field", "f", *RADIUS), [0.7**degree, 1.3**degree, math.nan])
                about = self.info(name, "--field", "f", *RADIUS)
                self.assert_body(about, 0.02 * math.pi)
                self.assertAlmostEqual(about["field"]["mean"], 2**degree / (degree + 1))
                ray = [-1, 0.02, 0.03, 1, 0, 0]
                self.assertAlmostEqual(self.first_hit(name, ray, "--iso", f"f={1.1**degree}", *RADIUS), 2.1)
                self.assertAlmostEqual(self.first_hit(name, ray, "--slice", "x=1.5", *RADIUS), 2.5)

    def test_a_rational_arc_makes_a_true_torus(self):
        name = self.write("a.vtu", f"""<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
            <Piece NumberOfPoints="3" NumberOfCells="1"><PointData RationalWeights="w">
            <DataArray type="Float64" Name="w">1 1 {math.sqrt(0.5)}</DataArray>
            <DataArray type="Float64" Name="x">1 0 1</DataArray></PointData>
            <Points><DataArray type="Float64" NumberOfComponents="3">1 0 0 0 1 0 1 1 0</DataArray></Points><Cells>
            <DataArray type="Int32" Name="connectivity">0 1 2</DataArray>
            <DataArray type="Int32" Name="offsets">3</DataArray><DataArray type="UInt8" Name="types">75</DataArray>
            </Cells></Piece></UnstructuredGrid></VTKFile>""")
        self.assert_body(self.info(name, *RADIUS), 0.005 * math.pi**2)
        self.assertAlmostEqual(self.first_hit(name, [0, 0, 0, 0.8, 0.6, 0], *RADIUS), 0.9, 12)
        self.assertAlmostEqual(self.probe(name, [[0.84, 0.63, 0.03]], "--field", "x", *RADIUS)[0], 0.8, 12)

    def test_convert_writes_a_beam_with_its_values(self):
        name = self.write("a.vtk", vtk([[0, 0, 0], [2, 0, 0], [1, 0, 0]], [[21, 0, 1, 2]], [("f", [0, 4, 1])]))
        self.patchray("convert", name, "-o", "b.vtu", *RADIUS)
        self.assert_body(self.info("b.vtu"), 0.02 * math.pi)
        self.assertAlmostEqual(self.probe("b.vtu", [[1.5, 0.06, 0.08]], "--field", "f")[0], 2.25)

    def test_a_warp_turns_the_section_with_the_line(self):
        name = self.write("a.vtk", vtk([[0, 0, 0], [1, 0, 0]], [[3, 0, 1]], [("u", [[0, 0, 0], [-1, 2, 0]])]))
        self.assert_body(self.info(name, "--warp", "u", *RADIUS), 0.02 * math.pi, [[-0.1, 0, -0.1], [0.1, 2, 0.1]])
        self.assertAlmostEqual(self.probe(name, [[0, 1, 0]], "--warp", "u", "--field", "u", "--component", "y")[0], 1)

    def test_at_a_joint_a_probe_takes_the_nearest_line(self):
        name = self.write("a.vtk", vtk([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 2]],
                                       [[3, 0, 1], [3, 0, 2], [4, 0, 3, 4]], cell_data=[("c", [1, 2, 3])]))
        self.assertEqual(self.probe(name, [*0.05 * np.eye(3), [0, 0, 1.5]], "--field", "c", *RADIUS), [1, 2, 3, 3])


class Formats(BeamTest):
    def test_gmsh_has_values_on_lines_and_makes_sets_of_its_marks(self):
        def data(kind, name, entries):
            return f'${kind}\n1\n"{name}"\n0\n3\n0\n1\n{len(entries)}\n{rows(entries)}$End{kind}\n'
        nodes = [[1, 0, 0, 0], [2, 1, 0, 0], [3, 0, 1, 0], [4, 0, 0, 2], [5, 0, 0, 1]]
        name = self.write("a.msh", '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n0 1 "tip"\n1 1 "mast"\n'
                          f'1 2 "edge"\n2 1 "deck"\n$EndPhysicalNames\n$Nodes\n5\n{rows(nodes)}$EndNodes\n'
                          "$Elements\n5\n1 15 1 1 4\n2 8 1 1 1 4 5\n3 8 1 7 1 4 5\n4 1 1 2 2 3\n5 2 1 1 1 2 3\n"
                          "$EndElements\n"
                          + data("NodeData", "n", [[i, x + z] for i, x, _, z in nodes])
                          + data("ElementData", "c", [[3, 7], [4, 99], [5, 1]])
                          + data("ElementNodeData", "e", [[2, 3, 0, 4, 1], [5, 3, 1, 1, 1]])
                          + data("ElementNodeData", "ends", [[2, 2, 0, 4], [5, 3, 1, 1, 1]]))
        for field, value in ("c", 7), ("e", 2.25), ("ends", 3):
            self.assertAlmostEqual(self.probe(name, [[0, 0, 1.5]], "--field", field)[0], value)
        plain, whole = self.info(name), self.info(name, "--beams", *RADIUS)
        self.assertEqual((plain["groups"], whole["groups"]), (["deck"], ["deck", "mast", "curve 7"]))
        self.assertEqual([[f["range"] for f in about["fields"][1:3]] for about in (plain, whole)],
                         [[[1, 1], [1, 1]], [[1, 7], [0, 4]]])
        self.assertAlmostEqual(whole["area"], 0.5 + 0.42 * math.pi)
        self.assertEqual(self.info(name, "--field", "n", "--group", "tip")["field"]["node_sum"], 2)
        self.assertAlmostEqual(self.info(name, "--field", "n", "--group", "edge")["field"]["integral"], math.sqrt(0.5))

    def test_exodus_has_blocks_of_bars_that_may_die(self):
        with h5py.File(self.folder / "a.e", "w") as file:
            file.update({"coordx": [0.0, 1, 2, 3, 4], "coordy": [0.0] * 5, "eb_prop1": [3], "time_whole": [0.0, 1],
                         "name_elem_var": np.array(["N", "status"], "S33").view("S1").reshape(-1, 33),
                         "vals_elem_var1eb1": [[5.0, 6], [7, 8]], "vals_elem_var2eb1": [[1.0, 1], [1, 0]]})
            file.create_dataset("connect1", data=[[1, 3, 2], [3, 5, 4]]).attrs["elem_type"] = "BAR3"
        for step, values in enumerate([[5, 6], [7, math.nan]]):
            np.testing.assert_equal(self.probe("a.e", [[1, 0, 0], [3, 0, 0]], "--field", "N", "--step", step), values)
        self.assertEqual(self.info("a.e")["groups"], ["block 3"])

    def test_xdmf_has_poly_lines_and_sets_of_nodes(self):
        name = self.write("a.xdmf", """<Xdmf><Domain><Grid><Topology TopologyType="Polyline" NodesPerElement="3">
            <DataItem Dimensions="1 3">0 1 2</DataItem></Topology><Geometry GeometryType="XY">
            <DataItem Dimensions="3 2">0 0 1 0 1 1</DataItem></Geometry><Attribute Name="f">
            <DataItem Dimensions="3">1 2 4</DataItem></Attribute><Set SetType="Node" Name="ends">
            <DataItem Dimensions="2">0 2</DataItem></Set></Grid></Domain></Xdmf>""")
        self.assertAlmostEqual(self.probe(name, [[1, 0.5, 0]], "--field", "f")[0], 3)
        self.assertEqual(self.info(name, "--field", "f", "--group", "ends")["field"]["node_sum"], 5)

    def test_med_has_fields_at_the_nodes_of_segments_and_groups_of_nodes(self):
        with h5py.File(self.folder / "a.med", "w") as file:
            step = "-0000000000000000001" * 2
            mesh = file.create_group(f"ENS_MAA/m/{step}")
            mesh.update({"NOE/COO": [0.0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2], "NOE/FAM": [0, 1, 0, 1],
                         "MAI/SE2/NOD": [1, 1, 2, 4], "MAI/TR3/NOD": [1, 2, 3]})
            mesh["NOE/COO"].attrs["NBR"] = 4
            file.create_group("FAS/m/NOEUD/one").attrs["NUM"] = 1
            file["FAS/m/NOEUD/one/GRO/NOM"] = np.array(["held"], "S80").view("S1")
            for name, support, values in (("EFGE", "NOE.SE2", [9, 9, 10, 30]), ("N", "MAI.SE2", [9, 5]),
                                          ("T", "NOE", [1, 2, 4, 8])):
                file[f"CHA/{name}/{step}/{support}/MED_NO_PROFILE_INTERNAL/CO"] = np.array(values, float)
                file[f"CHA/{name}"].attrs.update({"NCO": 1, "MAI": np.bytes_("m")})
        for field, value in ("EFGE", 25), ("N", 5):
            self.assertAlmostEqual(self.probe("a.med", [[0, 0, 1.5]], "--field", field)[0], value)
        self.assertEqual([[f["name"] for f in self.info("a.med", *more)["fields"]] for more in ([], ["--beams"])],
                         [["T"], ["EFGE", "N", "T"]])
        self.assertEqual(self.info("a.med", "--field", "T", "--group", "held")["field"]["node_sum"], 10)

    def test_a_grid_of_one_dimension_and_an_obj_file_have_lines(self):
        self.write("a.vtk", "# vtk DataFile Version 2.0\nt\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 1 4 1\n")
        self.assert_body(self.info("a.vtk", *RADIUS), 0.03 * math.pi)
        self.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 2\nvt 0 0\nvn 0 0 1\nf 1/1/1 2/1/1 3/1/1\nl 2 1 4\n")
        self.assertAlmostEqual(self.info("a.obj", "--beams", *RADIUS)["area"], 0.5 + 0.42 * math.pi)

    def test_a_boundary_with_nodes_of_its_own_stays_hidden(self):
        points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 0, 0], [0, 1, 0]]
        name = self.write("a.vtk", vtk(points, [[5, 0, 1, 2], [3, 3, 4]]))
        self.assert_warned(self.info(name, "--beams"), "--beams has no effect")

    def test_each_step_has_its_own_lines_beside_two_meshes_of_one_body(self):
        points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.5, 0, 0], [0.5, 0.5, 0], [0, 0.5, 0], [0, 0, 2]]
        for step in range(2):
            self.write(f"{step}.vtk", vtk(points, [[5, 0, 1, 2], [3, step, 6], [22, *range(6)]],
                                          [("z", [p[2] for p in points])]))
        self.write("a.vtk.series", {"files": [{"name": f"{step}.vtk", "time": step} for step in range(2)]})
        for step, values in enumerate([[1, math.nan], [math.nan, 1]]):
            found = self.probe("a.vtk.series", [[0, 0, 1], [0.5, 0, 1]], "--field", "z", "--step", step)
            np.testing.assert_allclose(found, values)
        done = self.patchray("render", "a.vtk.series", "--steps", "all", "--field", "z", "--mode", "figure",
                             "--size", "32x32", *RADIUS)
        self.assertNotIn("tube", done.stderr)
