"""What every command shares: help, options, exit statuses, and outputs that are whole or absent."""
import os
import re
import resource
import subprocess
import unittest

from support import PAPER_TRIANGLE, PATCHRAY, ROOT, CommandTest, box

RAY = "0.5 0.5 5 0 0 -1\n"


class Calls(CommandTest):
    def commands(self):
        return re.findall(r"^  ([a-z]+)  ", self.patchray("--help").stdout, re.MULTILINE)

    def test_every_command_has_help_and_is_in_the_manual(self):
        manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
        self.assertLessEqual({"info", "trace"}, set(self.commands()))
        for command in self.commands():
            text = self.patchray(command, "--help").stdout
            self.assertIn(f"patchray {command} ", text)
            self.assertEqual(self.patchray("help", command).stdout, text)
            self.assertIn(f"`{command}", manual)

    def test_the_help_lists_each_option_once_under_a_heading(self):
        text = self.patchray("render", "--help").stdout
        sections = re.findall(r"^([A-Z].*):\n((?:  .*\n)+)", text, re.MULTILINE)
        options = {heading: re.findall(r"^  (?:-\w, )?(--\S+)", rows, re.MULTILINE) for heading, rows in sections}
        listed = sum(options.values(), [])
        self.assertEqual(len(options), len(sections))
        self.assertCountEqual(listed, set(re.findall(r"^  (?:-\w, )?(--\S+)", text, re.MULTILINE)))
        self.assertLessEqual({"--output", "--size"}, set(options["The image"]))
        self.assertLess(max(map(len, options.values())), len(listed) / 4)
        self.assertLessEqual(max(map(len, text.splitlines())), 100)

    def test_version(self):
        self.assertRegex(self.patchray("--version").stdout, r"patchray \d+\.\d+\.\d+\n.* baseline")

    def test_wrong_calls_exit_with_2(self):
        scene = self.scene(box())
        for arguments, saying in [((), "Usage"), (("trcae",), "did you mean 'trace'"), (("trace",), "needs INPUT"),
                                  ((scene,), "a command comes first"), (("info", scene, "b"), "one word too many"),
                                  (("trace", scene, "--treads", 2), "did you mean '--threads'"),
                                  (("trace", scene, "--threads"), "needs a value"),
                                  (("trace", scene, "--threads", "-1"), "whole number"),
                                  (("trace", scene, "--isa", "sse"), "baseline|avx2|avx512|neon"),
                                  (("info", scene, "--json=1"), "takes no value"),
                                  (("trace", scene, "-o", "a", "--stats", "a"), "both name")]:
            with self.subTest(arguments):
                self.assertEqual(self.refuses(*arguments, saying=saying, status=2).stdout, "")

    def test_the_model_and_the_points_can_not_both_be_standard_input(self):
        self.refuses("contains", "-", stdin='{"objects": []}', saying="only one of", status=2)

    def test_options_go_anywhere_and_may_use_an_equals_sign(self):
        scene = self.scene(box(), name="-odd.json")
        self.assertTrue(self.patchray("trace", "--threads=1", "--", scene, stdin=RAY).stdout.startswith("4 0 5 "))


class BadInput(CommandTest):
    def test_the_message_gives_the_place_and_the_old_output_survives(self):
        whole = (ROOT / "tests" / "cli" / "data" / "tet10.msh").read_text()
        self.write("cut.msh", whole[:whole.index("$EndNodes") - 20])
        cases = {'{"objects": [\n  {"patches": ]}': "bad.json:2:",
                 '{"objects": [{"file": "absent.msh"}]}': "absent.msh",
                 '{"objects": [{"file": "cut.msh"}]}': "cut.msh",
                 '{"objects": [{"patches": [[[NaN, 0, 0]]]}]}': "bad.json:1:",
                 '{"objects": [{"patches": [%s]}]}' % PAPER_TRIANGLE[:5]: "patches[0]: a patch has 6"}
        self.write("out.txt", "earlier")
        for text, saying in cases.items():
            with self.subTest(text):
                done = self.refuses("trace", self.write("bad.json", text), "-o", "out.txt", stdin=RAY, saying=saying)
                self.assertEqual(len(done.stderr.splitlines()), 1)
                self.assertEqual((self.folder / "out.txt").read_text(), "earlier")

    def test_a_missing_input_and_a_folder(self):
        self.refuses("info", "absent.msh", saying="absent.msh: can't open")
        self.refuses("info", ".", saying=".: ")


class Outputs(CommandTest):
    def test_a_failed_write_leaves_the_old_file_and_nothing_else(self):
        scene = self.scene(box())
        self.write("out.txt", "earlier")
        self.refuses("trace", scene, "-o", "out.txt", stdin=RAY * 1000, saying="out.txt: can't write",
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
        self.assertEqual((self.folder / "out.txt").read_text(), "earlier")
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["out.txt", scene])

    def test_a_killed_command_leaves_nothing_behind(self):
        """Except, where there are only POSIX's calls, its temporary file."""
        try:
            os.close(os.open(self.folder, os.O_TMPFILE | os.O_WRONLY))
        except OSError:
            self.skipTest("this file system has no unnamed files")
        scene = self.scene(box())
        with subprocess.Popen([PATCHRAY, "trace", scene, "-o", "out.txt"], cwd=self.folder,
                              stdin=subprocess.PIPE) as process:
            process.stdin.write(RAY.encode() * 100000)  # more than a pipe holds, so the output is open by the end
            process.stdin.flush()
            process.kill()
        temporary = [f".patchray-{process.pid}-0.tmp"] if os.environ.get("PATCHRAY_POSIX") == "1" else []
        self.assertCountEqual([path.name for path in self.folder.iterdir()], [scene, *temporary])

    def test_a_full_disk(self):
        scene = self.scene(box())
        self.refuses("trace", scene, "-o", "/dev/full", stdin=RAY, saying="No space left")
        with open("/dev/full", "w") as full:
            done = subprocess.run([PATCHRAY, "info", self.folder / scene], stdout=full, stderr=subprocess.PIPE)
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"No space left", done.stderr)

    def test_an_input_is_never_written_over(self):
        mesh = self.write("part.msh", (ROOT / "tests" / "cli" / "data" / "tet10.msh").read_text())
        scene = self.scene({"file": mesh})
        for output in (scene, "./" + mesh):
            self.refuses("trace", scene, "-o", output, saying="refusing to write over an input", status=2)

    def test_two_outputs_may_not_share_a_file(self):
        scene = self.scene(box())
        for options in (["-o", "a.png", "--stats", "./a.png"], ["--stats", "scene.png"],
                        ["--checkpoint", "a", "--stats", self.folder / "a"]):
            self.refuses("render", scene, "--size", "8x8", *options, saying="both name", status=2)
        self.assertEqual([path.name for path in self.folder.iterdir()], [scene])

    def test_an_outputs_name_is_true_to_its_content(self):
        scene = self.scene(box())
        self.refuses("wireframe", scene, "-o", "edges.vtk", saying="curves are written as .obj", status=2)
        self.patchray("info", scene, "-o", "info.json")
        self.assertEqual((self.folder / "info.json").read_text(), self.patchray("info", scene, "--json").stdout)

    def test_a_missing_folder(self):
        self.refuses("trace", self.scene(box()), "-o", "absent/out.txt", stdin=RAY, saying="absent/out.txt")


if __name__ == "__main__":
    unittest.main()
