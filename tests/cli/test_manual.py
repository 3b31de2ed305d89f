"""The manual: its links lead somewhere, and the tutorial's commands work."""
import os
import re
import subprocess
import unittest

from PIL import Image

from support import PATCHRAY, ROOT, CommandTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for target in re.findall(r"\]\((?!https:)([^)\s]+)\)", page.read_text()):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


class Links(unittest.TestCase):
    def test_each_leads_to_a_file_and_a_heading(self):
        broken = [f"{page.name}: {path.name}#{anchor}" for page in PAGES for path, anchor in links(page)
                  if not path.exists() or anchor and anchor not in anchors(path)]
        self.assertEqual(broken, [])

    def test_the_readme_lists_every_page_and_every_image_is_shown(self):
        self.assertLessEqual(set(PAGES[1:]), {path for path, _ in links(PAGES[0])})
        self.assertLessEqual(set((ROOT / "docs" / "images").iterdir()),
                             {path for page in PAGES for path, _ in links(page)})


class Tutorial(CommandTest):
    def test_its_commands_run_without_a_warning(self):
        text = (ROOT / "docs" / "tutorial.md").read_text()
        for name, scene in re.findall(r"Save this as `(\S+)`.*?```json\n(.*?)```", text, re.DOTALL):
            self.write(name, scene)
        (self.folder / "assets").symlink_to(ROOT / "assets")
        small = 'patchray() { [ "$1" != render ] || set -- "$@" --size 160x120 --samples 2; "$PATCHRAY" "$@"; }\n'
        script = small + "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL))
        done = subprocess.run(["sh", "-ec", script], cwd=self.folder, env={**os.environ, "PATCHRAY": PATCHRAY},
                              capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        for name in "first", "second", "housing", "lever":
            with Image.open(self.folder / f"{name}.png") as picture:
                self.assertGreater(len(set(picture.tobytes())), 50)
        rows = (self.folder / "line.csv").read_text().splitlines()[1:]
        self.assertEqual(len(rows), 50)
        self.assertTrue(all(0 < float(row.split(",")[-1]) < 100 for row in rows))


if __name__ == "__main__":
    unittest.main()
