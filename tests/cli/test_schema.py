"""Holds assets/scene.schema.json to the reader: the same keys, the same choices and the same limits."""
import copy
import json
import re
import unittest

from jsonschema import Draft202012Validator

from support import PAPER_TRIANGLE, ROOT, CommandTest, box

SCHEMA = json.loads((ROOT / "assets/scene.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)
MESH = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 \"g\"\n$EndPhysicalNames\n" \
       "$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n$Elements\n1\n1 2 2 1 1 1 2 3\n$EndElements\n" \
       "$NodeData\n1\n\"U\"\n1\n0\n3\n0\n3\n3\n1 0 0 0\n2 0 0 0\n3 0 0 0\n$EndNodeData\n"

IMAGE = {"type": "image", "file": "wood.png"}

# One of each kind of object in the schema. The tests fill in the other keys.
SCENE = {
    "image": {"width": 1, "height": 1}, "camera": {}, "field": {"name": "U"}, "edges": {}, "ground": {},
    "trace": {}, "warp": {"name": "U"}, "background": {"file": "sky.exr"},
    "arrows": {"name": "U"}, "streamlines": {"name": "U"},
    "materials": {"d": {"type": "diffuse", "color": {"type": "checker"}, "bump": IMAGE},
                  "m": {"type": "metal", "roughness": {"type": "checker"}, "bump": IMAGE},
                  "g": {"type": "glass", "bump": IMAGE}, "p": {"type": "plastic", "bump": IMAGE},
                  "e": {"type": "emitter", "color": {"type": "checker"}}},
    "lights": [{"type": "distant", "direction": [0, 0, -1]}, {"type": "point", "position": [0, 0, 1]},
               {"type": "area", "position": [0, 0, 1]}, {"type": "spot", "position": [0, 0, 1]}],
    "objects": [{"patches": [PAPER_TRIANGLE], "transform": [{"rotate": {"angle": 5}}]},
                {"file": "m.msh", "groups": {"g": {}}},
                {"union": [{"patches": box()}], "clip": [{"normal": [0, 0, 1]}]},
                {"intersection": [{"patches": box()}]}, {"difference": [{"patches": box()}]},
                {"sphere": {"radius": 1}}, {"cylinder": {"to": [0, 0, 1], "radius": 1}},
                {"cone": {"to": [0, 0, 1], "radius": 1}}, {"torus": {"radius": 2, "tube_radius": 1}},
                {"box": {"min": [0, 0, 0], "max": [1, 1, 1]}},
                {"lathe": {"profile": [[1, z, 2] for z in range(16)], "degree": 3}},
                {"patches": [[[[0, 0, 0], [0, 1, 0]], [[1, 0, 0]]]]}]}

# The reader lists these together, and then refuses more than one of them.
RIVALS = [{"patches", "sphere", "cylinder", "cone", "torus", "box", "lathe", "file", "union", "intersection",
           "difference"}, {"scale", "rotate", "translate", "matrix"}]


def resolve(schema):
    return resolve(SCHEMA["$defs"][schema["$ref"].split("/")[-1]]) if "$ref" in schema else schema


def objects_in(value, schema, path=()):
    """Yields the path and schema of each object with fixed keys."""
    schema = resolve(schema)
    for choice in schema.get("anyOf", []):
        if Draft202012Validator({**choice, "$defs": SCHEMA["$defs"]}).is_valid(value):
            yield from objects_in(value, choice, path)
    if "properties" in schema:
        yield path, schema
    if schema.get("type") == "object":
        for key, item in value.items():
            yield from objects_in(item, schema.get("properties", {}).get(key) or schema["additionalProperties"],
                                  (*path, key))
    if schema.get("type") == "array":
        for index, item in enumerate(value):
            yield from objects_in(item, schema["items"], (*path, index))


def changed(path, key, value):
    node = scene = copy.deepcopy(SCENE)
    for step in path:
        node = node[step]
    node[key] = value
    return scene


OBJECTS = {id(schema): (path, schema) for path, schema in objects_in(SCENE, SCHEMA)}.values()
MEMBERS = [(path, key, resolve(member)) for path, schema in OBJECTS for key, member in schema["properties"].items()]


class Schema(CommandTest):
    def read(self, scene, valid):
        self.assertEqual(VALIDATOR.is_valid(scene), valid)
        self.write("m.msh", MESH)
        return self.patchray("trace", self.write("s.json", scene), "--threads", 1, status=0 if valid else 1).stderr

    def listed(self, scene):
        return set(self.read(scene, valid=False).strip().split(" are: ")[1].split(", "))

    def test_the_schema_and_the_examples_are_valid(self):
        Draft202012Validator.check_schema(SCHEMA)
        self.read(SCENE, valid=True)
        examples = list((ROOT / "assets/scenes").glob("*.json"))
        self.assertGreaterEqual(len(examples), 6)
        for example in examples:
            VALIDATOR.validate(json.loads(re.sub(r"(?m)^\s*//.*", "", example.read_text())))

    def test_the_keys_agree(self):
        self.assertGreater(len(OBJECTS), 25)
        for path, schema in OBJECTS:
            with self.subTest(path=path):
                listed, keys = self.listed(changed(path, "zzzz", 0)), set(schema["properties"])
                rivals = set().union(*(group for group in RIVALS if group & keys and group & listed - keys))
                self.assertEqual(listed - rivals, keys - rivals)

    def test_the_choices_agree(self):
        for path, key, member in MEMBERS:
            if "enum" in member:
                with self.subTest(path=path, key=key):
                    self.assertEqual(self.listed(changed(path, key, "qqqq")), set(member["enum"]))

    def test_the_limits_agree(self):
        for path, key, member in MEMBERS:
            if "maximum" not in member or key.endswith("radius"):  # a shape's other keys narrow those
                continue
            low, high = member.get("minimum", member.get("exclusiveMinimum")), member["maximum"]
            step = 1 if member["type"] == "integer" else 1e-9 * high
            for value, valid in (low - step, False), (low, "minimum" in member), (high, True), (high + step, False):
                with self.subTest(path=path, key=key, value=value):
                    scene = changed(path, key, value)
                    if key == "step":
                        del scene["warp"]  # which would also need the mesh to have that step
                    self.read(scene, valid)


if __name__ == "__main__":
    unittest.main()
