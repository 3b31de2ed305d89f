"""STL, PLY and glTF: their shapes, their colours, and what is said of bad files."""
import base64
import copy
import json
import struct
import subprocess
import unittest

import numpy as np

from looks import ACROSS, UP, LookTest, png, ramps
from support import PATCHRAY, ROOT

MODELS = ROOT / "tests" / "formats" / "models"
SQUARE = [(-2, 0, -2), (2, 0, -2), (2, 0, 2), (-2, 0, 2)]
LOWER, UPPER = ACROSS - UP > 0.2, UP - ACROSS > 0.2
RED, GREEN, BLUE = np.eye(3)
RAMPS = np.dstack([0.5 + ACROSS / 4, 0.5 + UP / 4, 0 * UP])
LIT = {"image": {"samples": 2}, "lights": [{"type": "point", "position": [1, -3, 1], "intensity": 9}],
       "background": 0.3}


class Shapes(LookTest):
    def test_each_sample_is_one_solid_whatever_its_name(self):
        samples = [path for kind in ("stl", "ply", "gltf") for path in (MODELS / kind).iterdir()]
        self.assertEqual(len(samples), 5)
        for path in samples:
            done = subprocess.run([PATCHRAY, "info", "-", "--json"], input=path.read_bytes(), capture_output=True)
            self.assertEqual(done.stderr, b"")
            self.assertAlmostEqual(json.loads(done.stdout)["volume"], 1)

    def test_normals_only_shade_unless_smoothing_is_asked_for(self):
        self.assertAlmostEqual(self.info(MODELS / "ply" / "tetra.ply")["volume"], 1)
        self.assertGreater(self.info(MODELS / "stl" / "tetra.stl", "--smooth", 180)["volume"], 1.5)


class Stl(LookTest):
    def square(self, header, lower, upper):
        triangles = [struct.pack("<12fH", 0, 0, 0, *np.ravel([SQUARE[i] for i in corners]), code)
                     for corners, code in (((0, 1, 2), lower), ((0, 2, 3), upper))]
        return {"file": self.write("a.stl", header.ljust(80, b"\0") + struct.pack("<I", 2) + b"".join(triangles))}

    def test_both_kinds_of_color(self):
        for model in (b"solid", 0x8000 | 31 << 10, 0x8000 | 31), (b"COLOR=\0\0\xff\xff", 31, 0x8000):
            seen = self.look(self.square(*model))
            self.assert_shows(seen, RED, LOWER)
            self.assert_shows(seen, BLUE, UPPER)

    def test_text_in_capitals_with_fortrans_exponents(self):
        text = (MODELS / "stl" / "tetra.stl").read_text()
        self.assertAlmostEqual(self.info(self.write("a.stl", text.upper().replace(" 3", " 0.6D+01")))["volume"], 2)
        self.refuses("info", self.write("a.stl", text.replace(" 3", " 3,5", 1)), saying="a.stl:13: ")


class Ply(LookTest):
    def square(self, faces, face_header, extras=("",) * 4, vertex_header="", comment=""):
        vertices = "".join(f"{x} {y} {z} {extra}\n" for (x, y, z), extra in zip(SQUARE, extras))
        return {"file": self.write("a.ply", f"ply\nformat ascii 1.0\n{comment}element vertex 4\nproperty double x\n"
                                            f"property double y\nproperty double z\n{vertex_header}{face_header}"
                                            f"end_header\n{vertices}{faces}")}

    FACES = "element face 2\nproperty list uchar int vertex_indices\n"

    def test_colors_of_faces_and_of_vertices(self):
        def primaries(kind):
            return "".join(f"property {kind} {name}\n" for name in ("red", "green", "blue"))
        seen = self.look(self.square("3 0 1 2 255 0 0\n3 0 2 3 0 0 255\n", self.FACES + primaries("uchar")))
        self.assert_shows(seen, RED, LOWER)
        self.assert_shows(seen, BLUE, UPPER)
        for kind, color in ("uchar", "51 102 255"), ("int", "51 102 255"), ("float", ".2 .4 1"):
            model = self.square("3 0 1 2\n3 0 2 3\n", self.FACES, [color] * 4, primaries(kind))
            self.assert_shows(self.look(model), [0.2, 0.4, 1])

    def test_a_texture_by_corners_or_by_vertices(self):
        self.write("my ramps.png", ramps())
        comment = "comment TextureFile my ramps.png\n"
        self.assert_shows(self.look(self.square("3 0 1 2 6 0 0 1 0 1 1\n3 0 2 3 6 0 0 1 1 0 1\n", self.FACES +
                                                "property list uchar float texcoord\n", comment=comment)), RAMPS)
        self.assert_shows(self.look(self.square("3 0 1 2\n3 0 2 3\n", self.FACES, ["0 0", "1 0", "1 1", "0 1"],
                                                "property float s\nproperty float t\n", comment)), RAMPS)

    def test_strips_keep_their_winding(self):
        self.square("4 0 1 3 2\n", "element tristrips 1\nproperty list int int vertex_indices\n")
        rows = self.patchray("trace", "a.ply", stdin="-1 -5 -1 0 1 0\n1 -5 1 0 1 0\n").stdout.splitlines()
        self.assertEqual([float(row.split()[-2]) for row in rows[-2:]], [-1, -1])

    def test_a_fault_has_its_line(self):
        for faces, saying in ("3 0 1 2\n3 0 2 4\n", "a.ply:15: the index 4"), ("3 0 1 2 3\n3 0 2 3\n", "a.ply:14: "):
            self.refuses("info", self.square(faces, self.FACES)["file"], saying=saying)
        self.refuses("info", self.square("", "")["file"], saying="points but no faces")


def uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


# A square that faces glTF's front, +z, and has v downward.
BUFFER = struct.pack("<12f8f12f6H", -2, -2, 0, 2, -2, 0, 2, 2, 0, -2, 2, 0, 0, 1, 1, 1, 1, 0, 0, 0, *[0.5, 1, 0] * 4,
                     0, 1, 2, 0, 2, 3)
GLTF = {
    "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 3, "material": 0}]}],
    "materials": [{}], "buffers": [{"byteLength": len(BUFFER), "uri": uri(BUFFER)}],
    "bufferViews": [{"buffer": 0, "byteLength": len(BUFFER)}],
    "accessors": [{"bufferView": 0, "byteOffset": offset, "componentType": number, "count": count, "type": kind}
                  for offset, number, count, kind in ((0, 5126, 4, "VEC3"), (48, 5126, 4, "VEC2"),
                                                      (80, 5126, 4, "VEC3"), (128, 5123, 6, "SCALAR"))]}


class Gltf(LookTest):
    def square(self, material=None, image=None, **keys):
        model = {**GLTF, "materials": [material or {}], "extensionsUsed": list((material or {}).get("extensions", []))}
        if image:
            model.update(textures=[{"source": 0}], images=[{"uri": image if isinstance(image, str) else uri(image)}])
        return {"file": self.write("a.gltf", {**model, **keys})}

    def test_it_stands_upright_with_its_texture_inside_or_beside_it(self):
        self.write("my ramps.png", ramps())
        self.write("my data.bin", BUFFER)
        material = {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}
        self.assert_shows(self.look(self.square(material, ramps())), RAMPS)
        model = self.square(material, "my%20ramps.png", buffers=[{"byteLength": len(BUFFER), "uri": "my%20data.bin"}])
        self.assert_shows(self.look(model), RAMPS)
        self.assert_shows(self.look({**model, "up": "z"}, view="top"), RAMPS)
        (self.folder / "my ramps.png").unlink()
        self.assertIn("my ramps.png: can't open", self.patchray("info", "a.gltf").stderr)
        self.write("my data.bin", BUFFER[:-1])
        self.refuses("info", "a.gltf", saying="my data.bin is cut short")

    def test_nodes_place_mirror_and_name_their_meshes(self):
        nodes = [{"name": "both", "children": [1, 2], "translation": [0, 0, 1]}, {"mesh": 0},
                 {"name": "mirrored", "mesh": 0, "scale": [-1, 1, 1], "translation": [5, 0, 0]}]
        self.square({"name": "paint"}, nodes=nodes)
        self.assertEqual(self.info("a.gltf")["groups"], ["paint", "both", "mirrored"])
        rows = self.patchray("trace", "a.gltf", stdin="0 -5 1 0 1 0\n5 -5 1 0 1 0\n").stdout.splitlines()
        self.assertEqual([[float(row.split()[i]) for i in (0, -2)] for row in rows[-2:]], [[4, -1]] * 2)

    def test_each_kind_is_the_scenes_own(self):
        def base(metal, roughness, **more):
            return {"pbrMetallicRoughness": {"baseColorFactor": [0.5, 0.25, 1, 1], "metallicFactor": metal,
                                             "roughnessFactor": roughness, **more}}
        clear = {"KHR_materials_transmission": {"transmissionFactor": 1}, "KHR_materials_ior": {"ior": 2}}
        strength = {"KHR_materials_emissive_strength": {"emissiveStrength": 0.5}}
        glow = {"emissiveFactor": [1, 0, 0], "extensions": strength}
        by_image = {"metallicRoughnessTexture": {"index": 0}}
        even = {"type": "checker", "colors": [0.4, 0.4]}
        for given, image, material in (
                (base(0, 0.5), None, {"type": "plastic", "roughness": 0.5}),
                (base(1, 0.25), None, {"type": "metal", "roughness": 0.25}),
                ({**base(0, 0), "extensions": clear}, None, {"type": "glass", "ior": 2}),
                ({**base(0, 0), **glow}, None, {"type": "emitter", "color": [0.5, 0, 0]}),
                (base(1, 1, **by_image), png([[[0, 102, 255]]]), {"type": "metal", "roughness": even}),
                (base(1, 0.5, **by_image), png([[[255, 204, 0]]]), {"type": "plastic", "roughness": even})):
            with self.subTest(material):
                model = self.square(given, image)
                self.assert_shows(self.look(model, **LIT), within=0.005,
                                  wanted=self.look({**model, "material": {"color": [0.5, 0.25, 1], **material}}, **LIT))

    def test_a_node_does_not_take_the_material_of_its_name(self):
        self.square({"name": "paint"}, nodes=[{"name": "paint", "mesh": 0}])
        self.assertEqual(self.info("a.gltf")["groups"], ["paint", "paint (node)"])

    def test_materials_with_no_names_keep_their_own_glow(self):
        black = {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}}
        strong = {"emissiveFactor": [0, 1, 0],
                  "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 10}}}
        model = self.square(materials=[{**black, "emissiveFactor": [0.214, 0, 0]}, strong])
        self.assert_shows(self.look(model, **LIT), [0.5, 0, 0])

    def test_an_emitter_keeps_its_holes(self):
        material = {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}, "alphaMode": "MASK",
                    "emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0}}
        self.assert_shows(self.look(self.square(material, png([[[255, 0, 0, 102]]]))), np.ones(3))

    def test_vertex_colors_multiply(self):
        meshes = copy.deepcopy(GLTF["meshes"])
        meshes[0]["primitives"][0]["attributes"]["COLOR_0"] = 2
        material = {"pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 1, 1]}}
        self.assert_shows(self.look(self.square(material, meshes=meshes)), [0.7354, 0.7354, 0])

    def test_alpha_counts_as_its_mode_says(self):
        mask = {"alphaMode": "MASK"}
        for keys, seen in ({}, RED), (mask, np.ones(3)), ({**mask, "alphaCutoff": 0.3}, RED):
            material = {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}, **keys}
            self.assert_shows(self.look(self.square(material, png([[[255, 0, 0, 102]]]))), seen)

    def test_what_is_left_out_is_named(self):
        self.square({"extensions": {"KHR_materials_sheen": {}}}, animations=[{"channels": [], "samplers": []}])
        self.assertRegex(self.patchray("info", "a.gltf").stderr, "(?s)KHR_materials_sheen.*animations")
        self.square(extensionsRequired=["EXT_meshopt_compression"])
        self.refuses("info", "a.gltf", saying="EXT_meshopt_compression is not supported")

    def test_a_huge_count_is_refused(self):
        self.square(accessors=[{"componentType": 5126, "count": 2 ** 31, "type": "VEC3"}, *GLTF["accessors"][1:]])
        self.refuses("info", "a.gltf", saying="a.gltf: ")


if __name__ == "__main__":
    unittest.main()
