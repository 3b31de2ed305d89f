"""No output lands on a file that the input names, whether or not it is shown, by any spelling or link."""
import os
import subprocess

from support import PATCHRAY, CommandTest

TETRAHEDRON = """<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="4" NumberOfCells="1">
<PointData><DataArray type="Float64" Name="T">0 1 2 3</DataArray></PointData>
<Points><DataArray type="Float64" NumberOfComponents="3">0 0 0 1 0 0 0 1 0 0 0 1</DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity">0 1 2 3</DataArray>
<DataArray type="Int32" Name="offsets">4</DataArray><DataArray type="UInt8" Name="types">10</DataArray></Cells>
</Piece></UnstructuredGrid></VTKFile>"""
REFUSAL = {"saying": "refusing to write over an input", "status": 2}


class Overwriting(CommandTest):
    def series(self, *names):
        rows = "".join(f'<DataSet timestep="{i}" file="{name}"/>' for i, name in enumerate(names))
        return self.write("run.pvd", f'<VTKFile type="Collection"><Collection>{rows}</Collection></VTKFile>')

    def test_a_step_that_is_not_shown_by_any_name(self):
        run = self.series(self.write("first.vtu", TETRAHEDRON), self.write("last.vtu", TETRAHEDRON), "next.vtu")
        (self.folder / "again").symlink_to(".")
        (self.folder / "soft.vtu").symlink_to("first.vtu")
        (self.folder / "dangling.vtu").symlink_to("next.vtu")
        os.link(self.folder / "first.vtu", self.folder / "hard.vtu")
        for name in ("first.vtu", "./first.vtu", self.folder / "first.vtu", "again/first.vtu", "soft.vtu", "hard.vtu",
                     "next.vtu", "again/next.vtu", "dangling.vtu"):
            self.refuses("convert", run, "-o", name, **REFUSAL)
        self.assertEqual((self.folder / "first.vtu").read_text(), TETRAHEDRON)
        self.assertFalse((self.folder / "next.vtu").exists())
        for _ in range(2):
            self.patchray("convert", run, "-o", "other.vtu")

    def test_every_kind_of_output(self):
        names = ("a.png", "b.depth.png", "c-0001.png", "run.png", "d.obj", "e.npy", "f")
        run = self.series(*(self.write(name, TETRAHEDRON) for name in (*names, "last.vtu")))
        scene = self.scene({"file": run})
        for words in (("render", run, "-o", "a.png"), ("render", scene, "-o", "b.png", "--aov", "depth"),
                      ("render", run, "-o", "c.png", "--turntable", 2), ("render", run),
                      ("render", run, "-o", "g.png", "--checkpoint", "f"), ("info", scene, "-o", "f"),
                      ("trace", run, "--stats", "f"), ("probe", run, "--field", "T", "-o", "f"),
                      ("contains", run, "-o", "e.npy"), ("distance", run, "-o", "f"),
                      ("voxelize", run, "--resolution", 2, "-o", "e.npy"),
                      ("wireframe", run, "-o", "d.obj"), ("intersect", "last.vtu", run, "-o", "d.obj")):
            with self.subTest(words):
                self.refuses(*words, **REFUSAL)
        for name in names:
            self.assertEqual((self.folder / name).read_text(), TETRAHEDRON)

    def test_files_that_are_named_and_never_read(self):
        self.write("a.obj", "mtllib one.mtl two words.mtl\nmtllib with blank.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        self.write("a.inp", "*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n*ELEMENT,TYPE=S3\n1,1,2,3\n*AMPLITUDE,INPUT=load.txt\n")
        for model, name in ("a.obj", "one.mtl"), ("a.obj", "with blank.mtl"), ("a.inp", "load.txt"):
            self.refuses("info", model, "-o", self.write(name, "kept"), **REFUSAL)

    def test_the_file_of_standard_input(self):
        with open(self.folder / self.write("a.vtu", TETRAHEDRON)) as model:
            done = subprocess.run([PATCHRAY, "convert", "-", "-o", "a.vtu"], stdin=model, cwd=self.folder, text=True,
                                  capture_output=True)
        self.assertIn(REFUSAL["saying"], done.stderr)
        self.assertEqual((self.folder / "a.vtu").read_text(), TETRAHEDRON)
