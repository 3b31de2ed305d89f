"""info --field against arithmetic, on curved and rational cells of every shape."""
import re
import shlex
from math import e, pi, sqrt

import numpy as np
from numpy.testing import assert_allclose

from blocks import bend, block, msh
from support import ROOT, CommandTest
from test_rational import quarter_ring_vtu

KINDS = [("Tetrahedron", 2), ("Tetrahedron", 3), ("Hexahedron", 1), ("Hexahedron", 2), ("Prism", 2), ("Pyramid", 2)]
PEAK = np.array([0.31, 0.58, 0.43])


def tensors(xx, yy, zz, xy):
    xx, yy, zz, xy = np.broadcast_arrays(xx, yy, zz, xy)
    return np.stack([xx, xy, 0 * xx, xy, yy, 0 * xx, 0 * xx, 0 * xx, zz], 1)


class Report(CommandTest):
    def report(self, *arguments, warning=""):
        found = self.info(*arguments)
        self.assertEqual([warning in line for line in found["warnings"]], [True] if warning else [], found["warnings"])
        return found["field"]

    def assert_numbers(self, found, tolerance=1e-9, **wanted):
        for key, number in wanted.items():
            value = found[key]["value"] if key in ("min", "max") else found[key]
            assert_allclose(value, number, rtol=tolerance, atol=tolerance, err_msg=key)

    def bent_cube(self, family, order):
        """With u = (x, 2y, x + z), which every cell holds exactly."""
        kind, straight, cells = block(family, order)
        nodes = bend(straight)
        return self.write("cube.msh", msh(nodes, [(kind, "all", cells)], u=nodes @ [[1, 0, 1], [0, 2, 0], [0, 0, 1]]))

    def test_integrals_and_fluxes_in_curved_cells(self):
        for family, order in KINDS:
            with self.subTest(family=family, order=order):
                found = self.report(self.bent_cube(family, order), "--field", "u:z")
                self.assert_numbers(found, dimension=3, measure=1, integral=1, mean=1, min=0, max=2)
                self.assert_numbers(found["surface"], dimension=2, measure=6, integral=6, flux=4)

    def test_sections_of_curved_cells(self):
        """A hexagon, a plane through many nodes, and faces of the cube."""
        hexagon = 3 * sqrt(3) / 4
        planes = {"0.5,0.5,0.5:1,1,1": dict(measure=hexagon, mean=1, min=0.5, max=1.5, flux=2.5 * hexagon / sqrt(3)),
                  "x=0.5": dict(measure=1, mean=1, min=0.5, max=1.5, flux=0.5), "-y=0.37": dict(measure=1, flux=-0.74),
                  "z=0": dict(measure=1, mean=0.5, flux=0.5), "z=1": dict(measure=1, mean=1.5, flux=1.5)}
        for family, order in KINDS:
            file = self.bent_cube(family, order)
            for plane in list(planes)[2 if family == "Pyramid" or order == 3 else 0:]:  # which are slow
                with self.subTest(family=family, order=order, plane=plane):
                    section = self.report(file, "--field", "u:z", "--slice", plane)["surface"]
                    self.assert_numbers(section, 1e-8, **planes[plane])

    def test_a_peak_between_the_nodes_of_curved_cells(self):
        def shear(points):
            return points + 0.1 * points[..., [1, 2, 0]] ** 2

        for family, order in KINDS[:2] + KINDS[3:]:
            with self.subTest(family=family, order=order):
                kind, nodes, cells = block(family, order)
                hill = 5 - np.sum((nodes - PEAK) ** 2, axis=1)
                file = self.write("hill.msh", msh(shear(nodes), [(kind, "all", cells)], T=hill,
                                                  S=tensors(7 + hill, 7 - hill, 7, 0)))
                for name, scale, base in ("T", 1, 0), ("S:mises", sqrt(3), 0), ("S:p1", 1, 7), ("S:tresca", 2, 0):
                    found = self.report(file, "--field", name)
                    self.assert_numbers(found, 1e-12, max=base + 5 * scale, min=base + hill.min() * scale)
                    self.assert_numbers(found["surface"], 1e-12, max=base + (5 - 0.31**2) * scale)
                    assert_allclose(found["max"]["point"], shear(PEAK), atol=1e-6)
                holder = nodes[cells[found["max"]["element"] - 101]]
                self.assertTrue(np.all((holder.min(0) < PEAK) & (PEAK < holder.max(0))))

    def test_ridges_kinks_and_plateaus(self):
        kind, nodes, cells = block("Tetrahedron", 2)
        across = nodes @ [1, 0.3, 0.2] - 0.71
        file = self.write("ridge.msh", msh(nodes, [(kind, "all", cells)], T=1 - across**2,
                                           S=tensors(nodes[:, 0] - 0.4, 0, 0, 0)))
        self.assert_numbers(self.report(file, "--field", "T"), 1e-12, max=1)
        found = self.report(file, "--field", "S:mises")
        self.assert_numbers(found, min=0, max=0.6)
        self.assert_numbers(found, 1e-5, integral=0.26)
        self.assert_numbers(self.report(file, "--field", "S:p2"), min=0, max=0, integral=0)
        found = self.report(file, "--define", "f=T*(x<=0)", "--field", "f", warning="are estimates")
        self.assert_numbers(found, node_sum=np.sum(1 - across[nodes[:, 0] == 0] ** 2))

    def test_a_kink_that_no_point_of_gauss_sees(self):
        kind, nodes, cells = block("Hexahedron", 2, 3)
        file = self.write("kink.msh", msh(nodes, [(kind, "all", cells)], S=tensors(nodes[:, 0] - 0.343, 0, 0, 0)))
        self.assert_numbers(self.report(file, "--field", "S:mises"), 1e-5, integral=(0.343**2 + 0.657**2) / 2)

    def test_a_squared_error_is_known_not_to_pass_zero(self):
        kind, nodes, cells = block("Tetrahedron", 2)
        file = self.write("error.msh", msh(nodes, [(kind, "all", cells)], T=np.sin(3 * nodes[:, 0] + nodes[:, 1])))
        self.assert_numbers(self.report(file, "--define", "e=(T-sin(3*x+y))^2", "--field", "e"), min=0)

    def test_an_integral_across_a_pole_gets_a_warning(self):
        kind, nodes, cells = block("Tetrahedron", 2)
        file = self.write("pole.msh", msh(nodes, [(kind, "all", cells)]))
        found = self.info(file, "--define", "f=1/(x-0.3123)", "--field", "f")
        self.assertIn("the integral over the cells may be out", "".join(found["warnings"]))

    def test_a_rational_cell(self):
        ring = self.write("ring.vtu", quarter_ring_vtu())
        found = self.report(ring, "--field", "u")
        self.assert_numbers(found, measure=3 * pi / 4, integral=15 * pi / 16 - 7 / 3, min=-3, max=3.5)
        self.assert_numbers(found["surface"], measure=3 * pi + 2)
        found = self.report(ring, "--define", "s=u+4*y", "--field", "s", "--slice", "z=0.4")
        self.assert_numbers(found, max=1.5 + 2 * sqrt(5))
        assert_allclose(found["max"]["point"], [2 / sqrt(5), 4 / sqrt(5), 1], atol=1e-6)
        self.assert_numbers(found["surface"], measure=3 * pi / 4, max=1.2 + 2 * sqrt(5))
        self.assert_numbers(self.report(ring, "--field", "u", "--slice", "x=0.6")["surface"], 1e-8,
                            measure=sqrt(3.64) - 0.8, max=0.5, min=1.6 - 2 * sqrt(3.64))
        # It cuts off a cap, and meets no edge of the cell that runs along z.
        self.assert_numbers(self.report(ring, "--field", "u", "--slice", "1.194,1.592,0:3,4,0")["surface"], 1e-8,
                            measure=2 * sqrt(4 - 1.99**2))

    def test_a_defined_field(self):
        found = self.report(self.bent_cube("Hexahedron", 2), "--define", "f=exp(u[0])*sin(pi*y)", "--field", "f")
        self.assert_numbers(found, integral=(e - 1) * 2 / pi, max=e)
        found = self.report("cube.msh", "--define", "v=x^2, 0, sin(z)", "--field", "v")
        self.assert_numbers(found["surface"], flux=1 + np.sin(1))
        found = self.info("cube.msh", "--define", "f=sqrt(x-2)", "--field", "f")
        self.assertIn("no value over 100% of the cells", found["warnings"][0])
        self.assertEqual([found["field"][key] for key in ("min", "integral", "mean", "node_sum")], [None] * 4)

    def test_a_flat_model_and_a_line_across_it(self):
        for family in "Triangle", "Quadrangle":
            kind, nodes, cells = block(family, 2)
            nodes = bend(nodes)
            file = self.write("flat.msh", msh(nodes, [(kind, "all", cells)], u=nodes * [1, 2, 0]))
            self.assert_numbers(self.report(file, "--field", "u:y"), dimension=2, measure=1, integral=1)
            self.assert_numbers(self.report(file, "--field", "u:y", "--slice", "0.5,0.5,0:1,1,0")["surface"],
                                dimension=1, measure=sqrt(2), mean=1, min=0, max=2, flux=1.5)

    def test_groups_of_cells_and_of_faces(self):
        kind, nodes, cells = block("Hexahedron", 1)
        left = nodes[cells][:, :, 0].max(1) < 0.6
        floor = cells[nodes[cells][:, :, 2].max(1) < 0.6]
        blocks = [(kind, "left", cells[left]), (kind, "right", cells[~left]), (3, "floor", floor[:, :4]),
                  (3, "middle", floor[:, 4:])]
        file = self.write("groups.msh", msh(nodes, blocks, u=nodes + [0, 0, 1]))
        found = self.report(file, "--field", "u:x", "--group", "left")
        self.assert_numbers(found, measure=0.5, mean=0.25, max=0.5, node_sum=4.5, resultant=[4.5, 9, 27])
        self.assert_numbers(found["surface"], measure=3, flux=1)
        self.assert_numbers(self.report(file, "--field", "u", "--group", "left", "--slice", "y")["surface"], flux=0.25)
        found = self.report(file, "--field", "u:z", "--group", "floor")  # whose cells face into the model
        self.assert_numbers(found, dimension=2, measure=1, mean=1, node_sum=9)
        self.assert_numbers(found["surface"], flux=-1)
        self.assert_numbers(self.report(file, "--field", "u", "--group", "middle")["surface"], measure=1, flux=1.5)
        self.refuses("info", file, "--field", "u", "--group", "lift", saying='did you mean "left"')
        self.refuses("info", file, "--group", "left", saying="need a --field", status=2)

    def test_sets_of_nodes_and_of_sides(self):
        corners = "".join(f"{i + 1}, {2 * (i % 4 in (1, 2))}, {int(i % 4 > 1)}, {i // 4}\n" for i in range(8))
        file = self.write("sets.inp", f"*NODE\n{corners}*ELEMENT, TYPE=C3D8, ELSET=E\n7, 1, 2, 3, 4, 5, 6, 7, 8\n"
                          "*NSET, NSET=END\n2, 3, 6, 7\n*NSET, NSET=E\n8\n*SURFACE, NAME=TOP\n7, S2\n")
        self.assertEqual(sorted(self.info(file)["sets"]), ["E", "END", "TOP"])
        field = [file, "--define", "v=x*y, 0, 3*z", "--field", "v:x", "--group"]
        found = self.report(*field, "end")
        self.assert_numbers(found, dimension=0, min=0, max=2, node_sum=4, resultant=[4, 0, 6])
        self.assert_numbers(found["surface"], measure=1, flux=1)
        self.assertEqual((found["integral"], found["max"]["element"]), (None, 7))
        found = self.report(*field, "top")
        self.assert_numbers(found, dimension=2, measure=2, integral=1, node_sum=2)
        self.assert_numbers(found["surface"], flux=6)
        self.assert_numbers(self.report(*field, "E", warning="set:E is the set"), measure=2)
        self.assert_numbers(self.report(*field, "set:E"), resultant=[0, 0, 3])
        self.refuses("info", *field, "top", "--slice", "x", saying="has no section")

    def test_copies_are_measured_in_the_world(self):
        file = self.bent_cube("Tetrahedron", 2)
        scene = self.scene({"file": file}, {"file": file, "transform": [{"scale": [-2, 2, 2]}]})
        found = self.report(scene, "--field", "u:x", "--frame", "world")
        self.assert_numbers(found, measure=9, integral=0.5 - 4, min=-1, max=1)
        self.assert_numbers(found["surface"], flux=4 + 16)
        self.assertEqual((found["min"]["object"], found["min"]["point"][0]), (1, -2))
        self.assertIsNone(self.report(scene, "--field", "u", warning="no resultant")["resultant"])
        self.assert_numbers(self.report(file, "--field", "u:x", "--warp", "u"), measure=12, mean=0.5)

    def test_cells_that_two_pieces_share_count_once(self):
        kind, nodes, cells = block("Hexahedron", 1)
        twice = np.concatenate([cells[:6], cells[2:] + len(nodes)])
        file = self.write("pieces.msh", msh(np.tile(nodes, (2, 1)), [(kind, "all", twice)], T=np.tile(nodes[:, 0], 2)))
        self.assert_numbers(self.info(file, "--field", "T")["field"], measure=1, integral=0.5)

    def test_threads_have_no_say(self):
        call = [ROOT / "assets/models/lever.vtu", "--field", "stress:mises", "--threads"]
        self.assertEqual(self.report(*call, 1), self.report(*call, 3))

    def test_the_static_report_in_the_manual(self):
        page = (ROOT / "docs" / "results.md").read_text()
        (self.folder / "assets").symlink_to(ROOT / "assets")
        examples = re.findall(r"^\$ patchray ((?:.*\\\n)*.*)\n((?:[^$`].*\n)*)", page, re.MULTILINE)
        self.assertGreaterEqual(len(examples), 4)
        for command, shown in examples:
            words = shlex.split(command.replace("\\\n", " "))
            small = ["--size", "320x240"] if words[0] == "render" else []
            done = self.patchray(*words, *small)
            self.assertNotIn("warning", done.stderr)
            pattern = re.escape(shown).replace(r"\.\.\.", ".*")
            self.assertRegex(done.stdout, re.compile(pattern, re.DOTALL))
