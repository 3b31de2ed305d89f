"""MED's grids, polyhedra, families and unfinished steps, Code_Aster's ways, and the forms of HDF5."""
import shutil

import h5py
import numpy as np

from support import ROOT, CommandTest

FILES = ROOT / "tests" / "formats" / "results" / "med"


class MedTest(CommandTest):
    def value(self, path, point, field, *options):
        return float(self.patchray("probe", path, "--field", field, *options, stdin=" ".join(map(str, point))).stdout)

    def test_grids_and_polyhedra(self):
        """The field p is 1 + x + 2 y + 3 z, and c is that at each cell's centre."""
        for name in "cartesian.med", "polyhedra.med":
            self.assertAlmostEqual(self.info(FILES / name)["area"], 22)
            self.assertAlmostEqual(self.value(FILES / name, [2.5, 0.5, 0.75], "p"), 6.75)
            self.assertAlmostEqual(self.value(FILES / name, [2.5, 0.5, 0.75], "c"), 7.25)
        right = self.scene({"file": str(FILES / "cartesian.med"), "groups": {"left": {"hidden": True}}})
        self.assertAlmostEqual(self.info(right)["volume"], 4)
        self.assertAlmostEqual(self.info(FILES / "curvilinear.med")["area"], 2.5)
        self.assertAlmostEqual(self.value(FILES / "curvilinear.med", [1.5, 1, 0], "p"), 4.5)
        self.assertAlmostEqual(self.info(FILES / "polar.med")["area"], 3 * np.sin(0.5))

    def test_a_family_of_cells_may_have_a_positive_number(self):
        self.assertEqual(self.info(FILES / "positive-family.med")["groups"], ["solid"])

    def test_a_step_that_is_unfinished_in_one_field_is_shown_in_none(self):
        path = shutil.copy(FILES / "unfinished.med", self.folder)
        with h5py.File(path, "r+") as file:
            file.copy("CHA/f0", "CHA/whole")
            file["CHA/whole"][max(file["CHA/whole"])]["NOE/MED_NO_PROFILE_INTERNAL/CO"] = np.zeros(8)
        about = self.info(path)
        self.assertEqual(about["times"], [0, 1])
        self.assertIn("2 of the 3 steps of 'f0' are whole", about["warnings"][0])
        self.assertEqual([self.value(path, [1, 1, 1], field) for field in ("f0", "whole")], [2, 2])

    def test_internal_variables_keep_their_names(self):
        self.assertAlmostEqual(self.value(FILES / "aster-internal-variables.rmed", [0.5] * 3, "VARI_NOEU",
                                          "--component", "V1"), 0.018)

    def test_a_node_that_lacks_a_component_is_not_0(self):
        self.assertAlmostEqual(self.value(FILES / "aster-plane-pressure.rmed", [0.5, 0.3, 0], "DEPL",
                                          "--component", "PRES"), 40 / 3)
        self.assertAlmostEqual(self.value(FILES / "aster-shell-centre.rmed", [0.5, 0.5, 0], "DEPL",
                                          "--component", "DZ"), 0.25)

    def test_a_solid_has_no_rotations(self):
        path = shutil.copy(FILES / "aster-internal-variables.rmed", self.folder)
        with h5py.File(path, "r+") as file:
            field = file["CHA/VARI_NOEU"]
            count = field.attrs["NCO"]
            names = [*(f"DX{i or ''}" for i in range(count - 1)), "DRX"]
            field.attrs["NOM"] = np.bytes_("".join(name.ljust(16) for name in names))
            values = field[max(field)]["NOE/MED_NO_PROFILE_INTERNAL/CO"]
            values[-len(values) // count:] = 0
        self.assertAlmostEqual(self.value(path, [0.5] * 3, "VARI_NOEU", "--component", "DX"), 0.018)
        self.assertTrue(np.isnan(self.value(path, [0.5] * 3, "VARI_NOEU", "--component", "DRX")))

    def test_a_user_block_may_come_first(self):
        for size in 512, 8192:
            new = h5py.File(self.folder / "a.med", "w", userblock_size=size)
            with h5py.File(FILES / "cartesian.med") as old, new:
                for name in old:
                    old.copy(name, new)
            self.assertAlmostEqual(self.info("a.med")["volume"], 6)

    def test_a_newer_form_is_not_called_damaged(self):
        content = bytearray((FILES / "cartesian.med").read_bytes())
        content[8] = 9  # the version of the superblock
        done = self.refuses("info", self.write("a.med", bytes(content)), saying="from a newer libhdf5")
        self.assertNotIn("damaged", done.stderr)
