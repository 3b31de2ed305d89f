"""`trace`, and the reader of rays and points behind it."""
import json
import re
import subprocess
import unittest

import numpy as np

from support import PAPER_TRIANGLE, PATCHRAY, CommandTest, ball, box

RAYS = np.array([[0.25, 0.5, 5, 0, 0, -2], [3, 3, 3, 0, 0, 1], [0.5, 0.25, 0.75, 1, 0, 0]])
HITS = np.array([[2, 0, 5, 0.25, 0.5, 0, 0, 1], [np.inf, -1, -1, 0, 0, 0, 0, 0], [0.5, 0, 1, 0.25, 0.75, 1, 0, 0]])
TEXT = "".join(" ".join(map(str, ray)) + "\n" for ray in RAYS)


class Trace(CommandTest):
    def check(self, output):
        rows = [HITS[1] if line == "miss" else [float(word) for word in line.split()] for line in output.splitlines()]
        np.testing.assert_allclose(rows, HITS, atol=1e-12)

    def test_text_in_and_out(self):
        self.check(self.patchray("trace", self.scene(box()), stdin=TEXT).stdout)

    def test_objects_count_in_file_order_and_normals_are_not_flipped(self):
        scene = self.scene(box((5, 5, 5), (6, 6, 6)), [PAPER_TRIANGLE])
        hit = [float(word) for word in self.patchray("trace", scene, stdin="0 0 0 1 1 1").stdout.split()]
        np.testing.assert_allclose(hit, [3.6 / 9, 1, 0, 1 / 3, 1 / 3] + [3 ** -0.5] * 3, atol=1e-12)

    def test_a_heading_gives_the_columns_by_name(self):
        scene = self.scene(box())
        for separator in ",;\t ":
            rows = [['""', "DZ", "dy", "dx", "oz", "oy", "ox", '"a, b"']]
            rows += [[i, *ray[::-1], '"one; two, three"'] for i, ray in enumerate(RAYS)]
            text = "".join(separator.join(map(str, row)) + "\n" for row in rows)
            self.check(self.patchray("trace", scene, stdin=text).stdout)
        self.check(self.patchray("trace", scene, stdin=",ox,oy,oz,dx,dy,dz\n" + "".join(
            f"{i},{line}\n" for i, line in enumerate(TEXT.replace(" ", ",").splitlines()))).stdout)
        self.refuses("trace", scene, stdin="oy,ox,oz,dx,dy,dz\n0,5,0,0,0,0,1\n", saying="the heading has 6 columns")
        self.refuses("trace", scene, stdin="oy,ox,oz,dx,dy,dz\n0,,0,0,0,1\n", saying="a number in column 2")

    def test_text_as_people_save_it(self):
        scene = self.scene(box())
        forms = [TEXT.replace("\n", "\r\n"), TEXT.replace("\n", "\r"), TEXT.replace(" ", "\t"), TEXT.rstrip(),
                 TEXT.replace(" ", ", "), TEXT.replace(" ", ","), "# rays\n\n" + TEXT.replace("\n", " # one\n"),
                 TEXT.replace("5.0", "0.5D+01"), TEXT.encode("utf-8-sig"), TEXT.encode("utf-16"),
                 "sep=;\nOX;OY;OZ;DX;DY;DZ\n" + TEXT.replace(" ", ";"),
                 re.sub(r"[^,\n]+", r'"\g<0>"', ("ox oy oz dx dy dz\n" + TEXT).replace(" ", ","))]
        for form in forms:
            with self.subTest(form):
                self.check(self.patchray("trace", scene, self.write("rays.txt", form)).stdout)

    def test_arrays_in_any_layout(self):
        scene = self.scene(box())
        for rays in (RAYS, RAYS.astype(">f8"), RAYS.astype("f4"), np.asfortranarray(RAYS), RAYS[None]):
            np.save(self.folder / "rays.npy", rays)
            self.patchray("trace", scene, "rays.npy", "-o", "hits.npy")
            np.testing.assert_allclose(np.load(self.folder / "hits.npy"), HITS, atol=1e-12)

    def test_text_reads_back_exactly_for_any_thread_count(self):
        scene = self.scene(ball())
        rays = np.random.default_rng(1).uniform(-0.4, 0.4, (70000, 6))
        np.save(self.folder / "rays.npy", rays)
        self.patchray("trace", scene, "rays.npy", "-o", "hits.npy", "--threads", 1)
        self.patchray("trace", scene, "rays.npy", "-o", "hits.txt", "--threads", 3)
        np.testing.assert_array_equal(np.loadtxt(self.folder / "hits.txt"), np.load(self.folder / "hits.npy"))

    def test_no_rays(self):
        self.patchray("trace", self.scene(box()), "-o", "hits.npy")
        self.assertEqual(np.load(self.folder / "hits.npy").shape, (0, 8))

    def test_answers_come_before_the_input_ends(self):
        with subprocess.Popen([PATCHRAY, "trace", self.folder / self.scene(box())], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, text=True) as process:
            for _ in range(2):
                print("3 3 3 0 0 1", file=process.stdin, flush=True)
                self.assertEqual(process.stdout.readline(), "miss\n")

    def test_stats(self):
        for solver, implicit in (("implicit", 2), ("subdivision", 0)):
            self.patchray("trace", self.scene(box()), "--stats", "stats.json", "--solver", solver, "--isa", "baseline",
                          stdin=TEXT)
            stats = json.loads((self.folder / "stats.json").read_text())
            self.assertEqual([stats[key] for key in ("rays", "hits", "implicit_hits", "fallback_hits", "isa")],
                             [3, 2, implicit, 2 - implicit, "baseline"])
            self.assertGreater(min(stats[key] for key in ("build_seconds", "trace_seconds", "geometry_bytes")), 0)

    def test_bad_lines(self):
        scene = self.scene(box())
        self.write("hits.txt", "earlier")
        for line, saying in [("0 0 0 0 0 0", "the ray's direction is zero"), ("0 0 nan 0 0 1", "number 3"),
                             ("0 0 0 1e999 0 1", "number 4"), ("0 0 0 0 1", "expected the 6 numbers"),
                             ("0 0 0 0 1 x", "expected a number, not 'x'"), ("0\0 1", "this is neither"),
                             ("#N/A,0,0,0,0,1", "expected a number, not '#N/A'"),
                             ("ox oy oz dx dy dz", "expected a number, not 'ox'"),
                             ('"0,5",0,0,0,1', "expected a number, not '\"0'")]:
            with self.subTest(line):
                self.refuses("trace", scene, self.write("rays.txt", TEXT + line), "-o", "hits.txt",
                             saying="rays.txt:4: " + saying)
                self.assertEqual((self.folder / "hits.txt").read_text(), "earlier")

    def test_a_heading_that_lacks_a_column_is_refused(self):
        self.refuses("trace", self.scene(box()), stdin="dx dy dz ox oy z\n" + TEXT, saying="not 'dx'")

    def test_a_decimal_comma_is_named_and_never_read_as_a_separator(self):
        for line in ("0,25 0,5 5 0 0 -2", "0,25 0,5 0,75", "0,25;0,5;5;0;0;-2"):
            self.refuses("trace", self.scene(box()), stdin=line, saying="decimal comma")

    def test_bad_arrays(self):
        scene = self.scene(box())
        for rays, saying in [(RAYS[:, :5], "must be N x 6"), (RAYS.astype(int), "must be float64"),
                             (RAYS * [1, 1, 1, 0, 1, 1], "row 2: the ray's direction is zero")]:
            np.save(self.folder / "rays.npy", rays)
            self.refuses("trace", scene, "rays.npy", saying=saying)
        np.save(self.folder / "rays.npy", RAYS)
        whole = (self.folder / "rays.npy").read_bytes()
        for size in (1, 7, 20, 128, len(whole) - 1):
            self.refuses("trace", scene, self.write("cut.npy", whole[:size]), saying="cut.npy")


if __name__ == "__main__":
    unittest.main()
