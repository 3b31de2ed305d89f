"""Several meshes in one space, which is the cube [-1,1]^3."""
import numpy as np
from numpy.testing import assert_allclose

from support import CommandTest
from test_inside import HEXAHEDRON, TETRAHEDRA, block, radius_squared, vtu

LINEAR_TETS = [cell[:4] for cell in TETRAHEDRA]


def tent(points):
    """It is linear in each cell of a block of two by two by two."""
    return abs(points).sum(-1)


class Coincidence(CommandTest):
    def model(self, **meshes):
        """Each mesh is a block of its name."""
        rows = "".join(f"<DataSet name='{name}' file='{self.write(name + '.vtu', text)}'/>"
                       for name, text in meshes.items())
        self.write("a.vtm", f"<VTKFile type='vtkMultiBlockDataSet'><Blocks>{rows}</Blocks></VTKFile>")

    def ask(self, command, rows, *arguments, name="a.vtm"):
        np.save(self.folder / "rows.npy", rows)
        self.patchray(command, name, "rows.npy", *arguments, "-o", "answers.npy")
        return np.load(self.folder / "answers.npy")

    def downward(self, *arguments, **options):
        """Gives the points that rays hit, and the values there."""
        origins = np.random.default_rng(2).uniform([-1, -1, 5], [1, 1, 5], (40, 3))
        hits = self.ask("trace", np.hstack([origins, [[0, 0, -1]] * 40]), *arguments, **options)
        origins[:, 2] -= hits[:, 0]
        return origins, hits[:, -1]

    def assert_answers(self, warnings=0, **fields):
        info = self.info("a.vtm")
        assert_allclose([info["area"], info["volume"]], [24, 8])
        self.assertEqual(len(info["warnings"]), warnings, info["warnings"])
        points = np.random.default_rng(1).uniform(-1, 1, (100, 3))
        for name, exact in fields.items():
            assert_allclose(self.ask("probe", points, "--field", name).ravel(), exact(points), atol=1e-12)
            for cut, height in ((), 1), (("--clip", "z=0.3"), 0.3):
                hits, values = self.downward("--field", name, *cut)
                assert_allclose(hits[:, 2], height)
                assert_allclose(values, exact(hits), atol=1e-12)

    def assert_level(self, level):
        hits, _ = self.downward("--iso", f"p={level}")
        crosses = tent(hits[:, :2]) < level
        self.assertGreater(crosses.sum(), 10)
        assert_allclose(tent(hits[crosses]), level)

    def test_two_orders_with_their_corners_in_another_order(self):
        linear, quadratic = block(LINEAR_TETS, 2)[::-1, [2, 0, 3, 1]], block(TETRAHEDRA, 2)
        self.model(a=vtu(linear, p=tent(linear), side=np.sign(linear.mean(1)[:, 0])),
                   b=vtu(quadratic, u=radius_squared(quadratic)))
        self.assert_answers(p=tent, u=radius_squared, side=lambda points: np.sign(points[:, 0]))
        self.assert_level(1.2)

    def test_two_orders_that_the_file_does_not_tell_apart(self):
        linear, quadratic = block(LINEAR_TETS, 2), block(TETRAHEDRA, 2)
        first, second = vtu(linear, p=tent(linear)), vtu(quadratic, u=radius_squared(quadratic))
        piece = second[second.index("<Piece"):second.index("</Piece>")]
        self.model(a=first.replace("</Piece>", f"</Piece>{piece}</Piece>"))
        self.assert_answers(p=tent, u=radius_squared)

    def test_a_field_may_jump_where_the_drawn_mesh_has_one_node(self):
        linear, quadratic = block([HEXAHEDRON[:8]], 2), block([HEXAHEDRON], 2)
        steps = linear[..., 1] + np.sign(linear.mean(1))[:, :1]
        self.model(a=vtu(linear, shared=False, p=steps), b=vtu(quadratic))
        self.assert_answers(p=lambda points: points[:, 1] + np.sign(points[:, 0]))

    def test_different_meshes_of_one_region(self):
        coarse, fine = block(LINEAR_TETS, 2), block([HEXAHEDRON], 3)
        self.model(a=vtu(coarse, p=tent(coarse), lift=abs(coarse[..., :1]) * [0, 0, 1]),
                   b=vtu(fine, u=radius_squared(fine)))
        self.assert_answers(1, p=tent, u=radius_squared)
        hits, values = self.downward("--warp", "lift", "--field", "u")
        assert_allclose(hits[:, 2], 1 + abs(hits[:, 0]))
        assert_allclose(values, radius_squared(hits[:, :2]) + 1)
        self.assert_level(1.2)

    def test_a_field_on_a_part_of_the_body(self):
        whole, half = block(LINEAR_TETS, 2), block(TETRAHEDRA, 2)[24:]
        self.model(a=vtu(whole, p=tent(whole)), b=vtu(half, u=radius_squared(half)))
        self.assert_answers(p=tent, u=lambda points: np.where(points[:, 0] > 0, radius_squared(points), np.nan))

    def test_a_field_on_a_mesh_of_the_surface(self):
        body = block(LINEAR_TETS, 1)
        top = np.array([cell[cell[:, 2] == 1] for cell in body if (cell[:, 2] == 1).sum() == 3])
        self.model(a=vtu(body), b=vtu(top, q=top[..., 0]))
        hits, values = self.downward("--field", "q")
        assert_allclose(values, hits[:, 0])

    def test_hiding_one_mesh_shows_the_other(self):
        for other in block([HEXAHEDRON], 2), block(TETRAHEDRA, 1):
            self.model(a=vtu(block(LINEAR_TETS, 1)), b=vtu(other))
            for hidden, patches in ("a", len(other) * (3 if len(other) == 8 else 2)), ("b", 12):
                info = self.info(self.scene({"file": "a.vtm", "groups": {hidden: {"hidden": True}}}))
                self.assertEqual(info["triangles"] + info["quads"], patches)

    def test_a_part_within_another_stays(self):
        self.model(a=vtu(block(LINEAR_TETS, 1)), b=vtu(block(LINEAR_TETS, 1) / 2))
        self.assertAlmostEqual(self.info("a.vtm")["area"], 30)

    def test_fields_of_one_name_are_not_lost_without_a_word(self):
        linear, quadratic = block(LINEAR_TETS, 1), block(TETRAHEDRA, 1)
        self.model(a=vtu(linear, f=linear[..., 0]), b=vtu(quadratic, f=quadratic[..., 1]))
        self.assertIn("each have their own 'f'", self.patchray("probe", "a.vtm", "--field", "f", stdin="0 0 0").stderr)
        self.write("b.vtu", vtu(linear, f=linear[..., 1]))
        rows = "".join(f"<DataSet timestep='0' file='{name}.vtu'/>" for name in "ab")
        self.write("a.pvd", f"<VTKFile type='Collection'><Collection>{rows}</Collection></VTKFile>")
        for field, value in ("f", 0.1), ("f (2)", 0.2):
            assert_allclose(self.ask("probe", [[0.1, 0.2, 0.3]], "--field", field, name="a.pvd"), value)
