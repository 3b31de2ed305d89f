"""Exodus runs: series, pieces, removed elements, polyhedra and bubbles."""
import itertools

import h5py
import numpy as np

from support import ROOT, CommandTest

FILES = ROOT / "tests" / "formats" / "results" / "exodus"
CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], float)
CUBE_FACES = [[1, 4, 3, 2], [5, 6, 7, 8], [1, 2, 6, 5], [2, 3, 7, 6], [3, 4, 8, 7], [4, 1, 5, 8]]


def letters(names):
    return np.array(list(names), "S33").view("S1").reshape(-1, 33)


class ExodusTest(CommandTest):
    def save(self, name, nodes, kind, cells, times=(), nodal=None, elemental=None, **arrays):
        """In the arrays of netCDF-4. Each variable has a row for each time."""
        with h5py.File(self.folder / name, "w") as file:
            file.update({f"coord{axis}": column for axis, column in zip("xyz", np.transpose(nodes))})
            file.update({"eb_prop1": [1], "time_whole": np.array(times, float), **arrays})
            if kind:
                file.create_dataset("connect1", data=cells).attrs["elem_type"] = kind
            for variables, key, block in (nodal, "nod", ""), (elemental, "elem", "eb1"):
                if variables:
                    file[f"name_{key}_var"] = letters(variables)
                    file.update({f"vals_{key}_var{i + 1}{block}": np.array(rows, float)
                                 for i, rows in enumerate(variables.values())})
        return name

    def cubes(self, name, places, times, **more):
        """Unit cubes at these places along x, with u = x + 10 t."""
        nodes = np.concatenate([CUBE + [x, 0, 0] for x in places])
        return self.save(name, nodes, "HEX8", np.arange(len(nodes)).reshape(-1, 8) + 1, times,
                         {"u": [nodes[:, 0] + 10 * t for t in times]}, **more)

    def value(self, name, point, *options, field="u"):
        return float(self.patchray("probe", name, "--field", field, *options, stdin=" ".join(map(str, point))).stdout)

    def assert_warned(self, about, saying):
        self.assertEqual(sum(saying in warning for warning in about["warnings"]), 1, about["warnings"])


class Series(ExodusTest):
    def test_each_step_has_the_mesh_of_its_own_file(self):
        self.cubes("out.e", [0], [0, 1])
        self.cubes("out.e-s0002", [0, 1], [2, 3])
        self.cubes("out.e-s0003", [0, 1, 2], [4])
        self.cubes("other.e-s0004", [0], [5])
        about = self.info("out.e")
        self.assertEqual((about["times"], about["warnings"]), ([0, 1, 2, 3, 4], []))
        for step, volume in enumerate([1, 1, 2, 2, 3]):
            self.assertAlmostEqual(self.info("out.e", "--step", step)["volume"], volume)
            self.assertAlmostEqual(self.value("out.e", [0.5] * 3, "--step", step), 0.5 + 10 * step)
        self.patchray("render", "out.e", "--steps", "all", "--field", "u", "--size", "8x8", "--mode", "fast")
        self.refuses("convert", "out.e", "--step", 0, "-o", self.link("out.e-s0003"), saying="input", status=2)

    def test_a_dot_may_follow_the_s(self):
        self.cubes("out.e", [0], [0])
        self.cubes("out.e-s.0002", [0], [1])
        for piece in range(2):
            self.cubes(f"out.e-s.0003.2.{piece}", [piece], [2])
        about = self.info("out.e")
        self.assertEqual((about["times"], round(about["volume"], 9)), ([0, 1, 2], 2))

    def test_a_series_may_have_a_number_from_its_first_file_on(self):
        for step in range(3):
            self.cubes(f"out.e-s.000{step}", [0], [step])
        self.assertEqual(self.info("out.e")["times"], [0, 1, 2])
        self.assert_warned(self.info("out.e-s.0000"), "open out.e for all the steps")

    def link(self, name):
        (self.folder / "link.vtu").symlink_to(name)
        return "link.vtu"

    def test_classic_files_and_a_later_one_alone(self):
        self.assertEqual(self.info(FILES / "adaptive.e")["times"], [0, 1, 2, 3])
        about = self.info(FILES / "adaptive.e-s002")
        self.assertEqual(about["times"], [2])
        self.assert_warned(about, "open adaptive.e for all the steps")

    def test_after_a_restart_the_later_file_counts(self):
        self.cubes("out.e", [0], [0, 1, 2])
        self.cubes("out.e-s002", [0, 1], [1, 2, 3])
        about = self.info("out.e", "--step", 1)
        self.assertEqual(about["times"], [0, 1, 2, 3])
        self.assertAlmostEqual(about["volume"], 2)
        self.assert_warned(about, "overlap")

    def test_a_file_that_is_only_begun_or_out_of_turn_is_left_out(self):
        self.cubes("out.e", [0], [0, 1])
        self.write("out.e-s002", b"CDF\2")
        self.cubes("out.e-s004", [0], [7])
        about = self.info("out.e")
        self.assertEqual(about["times"], [0, 1])
        self.assert_warned(about, "out.e-s002 is left out")
        self.assert_warned(about, "out.e-s004 doesn't follow")


class Pieces(ExodusTest):
    def test_they_open_as_one_by_the_name_that_they_share(self):
        for rank in range(11):
            self.cubes(f"out.e.12.{rank:02}", [rank], [0, 1], elemental={"rank": [[rank]] * 2})
        self.refuses("info", "out.e", saying="piece 11 is missing")
        with h5py.File(self.folder / "out.e.12.11", "w") as empty:
            empty["time_whole"] = [0.0, 1]
        for name in "out.e", "out.e.12":
            about = self.info(name)
            self.assertEqual((about["times"], about["warnings"]), ([0, 1], []))
            self.assertAlmostEqual(about["area"], 46)
        self.assertAlmostEqual(self.value("out.e", [7.25, 0.5, 0.5]), 17.25)
        self.assertEqual(self.value("out.e", [7.25, 0.5, 0.5], field="rank"), 7)
        self.assert_warned(self.info("out.e.12.03"), "one piece of a parallel run; open out.e for all 12")
        self.cubes("out.e.1.0", [0], [0])
        self.refuses("info", "out.e", saying="different runs")
        self.cubes("out.e", [0, 1], [0])
        self.assertAlmostEqual(self.info("out.e")["volume"], 2)

    def test_a_series_of_pieces_ends_at_the_last_step_that_all_have(self):
        for rank in range(2):
            self.cubes(f"out.e.2.{rank}", [rank], [0])
        for rank in range(3):
            self.cubes(f"out.e-s002.3.{rank}", [rank], [1, 2][:2 - rank // 2])
        about = self.info("out.e")
        self.assertEqual(about["times"], [0, 1])
        self.assertAlmostEqual(about["area"], 14)
        self.assert_warned(about, "still being written")

    def test_one_says_so_under_any_name(self):
        self.assert_warned(self.info(self.write("a.e", (FILES / "piece.e.2.1").read_bytes())), "one piece")
        self.refuses("info", "absent.e", saying="absent.e: can't open")


class Cells(ExodusTest):
    def test_removed_elements_are_not_drawn(self):
        for name, rows in ("STATUS", [[1, 1, 1], [1, 0.5, 0]]), ("status", [[0, 0, 0], [0, 0, 1]]), \
                          ("elem_status", [[0, 1, 0], [0, 0, 1]]):
            self.cubes("out.e", range(3), [0, 1], elemental={name: rows})
            about = self.info("out.e")
            self.assertAlmostEqual(about["area"], 10)
            self.assert_warned(about, f"'{name}'")
        self.cubes("out.e", range(3), [0, 1], elemental={"status": [[1, 1, 1], [0, 1, 2]]})
        self.assertAlmostEqual(self.info("out.e")["volume"], 3)

    def test_names_that_were_cut_alike_stay_apart(self):
        self.assertEqual([field["range"] for field in self.info(FILES / "cut-names.e")["fields"]], [[1, 1], [2, 2]])

    def test_a_shell_of_three_nodes_in_a_plane_is_a_line(self):
        self.assertAlmostEqual(self.info(FILES / "plane-shell3.e")["area"], 5 / 6)

    def test_polyhedra(self):
        nodes = np.vstack([CUBE, [0.5, 0.5, 2]])
        roof = [[5, 6, 9], [6, 7, 9], [7, 8, 9], [8, 5, 9]]
        self.save("out.e", nodes, None, None, [0], {"u": [nodes @ [1, 2, 3]]}, {"c": [[7, 8]]}, fa_prop1=[1, 2],
                  fbconn1=CUBE_FACES, fbconn2=np.ravel(roof), fbepecnt2=[3] * 4, ebepecnt1=[6, 5],
                  facconn1=[1, 2, 3, 4, 5, 6, 2, 7, 8, 9, 10])
        about = self.info("out.e")
        self.assertAlmostEqual(about["volume"], 4 / 3)
        self.assertAlmostEqual(about["area"], 5 + 5 ** 0.5)
        self.assertAlmostEqual(self.value("out.e", [0.4, 0.6, 1.2]), 5.2)
        self.assertEqual(self.value("out.e", [0.4, 0.6, 1.2], field="c"), 8)

    def test_a_mode_is_no_time(self):
        self.cubes("out.e", [0], [16.5, 40], name_glo_var=letters(["ModeNumber", "EigenFrequency"]))
        self.assert_warned(self.info("out.e"), "mode")


class Bubbles(ExodusTest):
    def tetrahedron(self, faces):
        corners = np.vstack([np.zeros(3), np.eye(3)])
        words = ["0", "1", "2", "3", "01", "12", "20", "03", "13", "23", *faces]
        return np.array([corners[list(map(int, word))].mean(0) for word in words])

    def test_they_may_come_in_any_order(self):
        for faces in itertools.islice(itertools.permutations(["012", "123", "023", "013"]), 0, None, 7):
            nodes = self.tetrahedron(faces)
            x, y, z = nodes.T
            self.save("out.e", nodes, "TETRA14", [np.arange(14) + 1], [0], {"u": [x * y * z + x * x]})
            self.assertAlmostEqual(self.value("out.e", [0.1, 0.2, 0.3]), 0.016)

    def test_one_that_is_moved_bulges_its_face(self):
        nodes = self.tetrahedron(["012", "123", "023", "013"])
        moves = {"d_x": [[0] * 14], "d_y": [[0] * 14], "d_z": [[-0.1 * (i == 10) for i in range(14)]]}
        self.save("out.e", nodes, "TETRA14", [np.arange(14) + 1], [0], moves)
        self.assertAlmostEqual(self.info("out.e", "--warp", "d")["volume"], 1 / 6 + 0.1 * 27 / 120, 5)
        nodes[10, 2] = -0.1
        self.save("out.e", nodes, "TETRA14", [np.arange(14) + 1])
        self.assertAlmostEqual(self.info("out.e")["volume"], 1 / 6 + 0.1 * 27 / 120, 5)
