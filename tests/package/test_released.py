"""Whatever has been released stays. See "What stays" in docs/architecture.md."""
import os
import re
import shutil
import struct
import tempfile
import unittest
from pathlib import Path

from released import INCLUDE, RELEASED, command_facts, header_facts, header_text, output

BUILD = Path(os.environ["PATCHRAY_BUILD"])


def released(*kinds):
    facts = {fact for fact in RELEASED.read_text().splitlines() if fact.split()[0] in kinds}
    assert {fact.split()[0] for fact in facts} == set(kinds)
    return facts


def lost_from_headers(include):
    layouts = ("struct", "member", "padding") if struct.calcsize("P") == 8 else ()
    return sorted(released("header", "type", "function", "constant", *layouts) - header_facts(include))


def symbols(*arguments):
    return set(re.findall(r"^\w+ [A-Z] (\S+)$", output("nm", "--defined-only", *arguments), re.MULTILINE))


class Released(unittest.TestCase):
    maxDiff = None

    def test_commands_options_and_choices_remain(self):
        self.assertEqual(sorted(released("command", "option", "choice") - command_facts(BUILD / "patchray")), [])

    def test_functions_layouts_and_constants_remain(self):
        self.assertEqual(lost_from_headers(INCLUDE), [])

    def test_the_shared_library_exports_what_the_headers_declare_and_no_more(self):
        declared = set(re.findall(r"^PR_API [^(]*?(pr_\w+)\(", header_text(INCLUDE), re.MULTILINE))
        self.assertIn("pr_trace", declared)
        self.assertEqual(symbols("--dynamic", BUILD / "libpatchray.so"), declared)

    def test_the_static_library_keeps_to_its_prefix(self):
        """Names that start with an underscore or a dot are the compiler's."""
        names = symbols("--extern-only", BUILD / "libpatchray.a")
        self.assertIn("pr_world_load", names)
        self.assertEqual([name for name in names if not name.startswith(("pr_", "_", "."))], [])

    def test_the_umbrella_header_has_them_all(self):
        listed = re.findall(r'#include "(.*)"', (INCLUDE / "patchray" / "patchray.h").read_text())
        self.assertEqual({*listed, "patchray.h"}, {path.name for path in INCLUDE.glob("patchray/*.h")})

    def test_breaking_changes_are_noticed(self):
        for before, after, lost in [("bool pr_occluded(", "bool pr_blocked(", "function pr_occluded("),
                                    ("size_t capacity", "int capacity", "function pr_trace_all("),
                                    ("origin, direction;", "direction, origin;", "member pr_ray.direction"),
                                    ("UINT32_MAX", "0", "constant PR_NO_OBJECT"),
                                    ("bool inside_only;", "bool inside_only, more;", "padding follows pr_locator")]:
            with self.subTest(before), tempfile.TemporaryDirectory() as folder:
                for header in Path(shutil.copytree(INCLUDE / "patchray", f"{folder}/patchray")).iterdir():
                    header.write_text(header.read_text().replace(before, after))
                self.assertIn(lost, "\n".join(lost_from_headers(Path(folder))))
