"""XDMF's functions, selections, checkpoints, structured grids, polyhedra and unfinished series."""
import itertools
import struct

from support import CommandTest


def item(numbers, shape=None, more=""):
    numbers = list(numbers)
    return f'<DataItem Dimensions="{shape or len(numbers)}" {more}>{" ".join(map(repr, numbers))}</DataItem>'


def mesh(kind, cells, nodes):
    count = "" if kind == "Mixed" else f'NumberOfElements="{len(cells)}"'
    return (f'<Topology TopologyType="{kind}" {count}>{item(itertools.chain(*cells))}</Topology>'
            f'<Geometry>{item(itertools.chain(*nodes))}</Geometry>')


def attribute(content, name="f", more=""):
    return f'<Attribute Name="{name}" {more}>{content}</Attribute>'


def series(*grids):
    return f'<Grid GridType="Collection" CollectionType="Temporal">{"".join(grids)}</Grid>'


SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
CUBE = SQUARE + [(x, y, 1) for x, y, _ in SQUARE]
SIMPLEX = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
QUAD = mesh("Quadrilateral", [range(4)], SQUARE)
REFUSAL = {"saying": "refusing to write over an input", "status": 2}


class Xdmf(CommandTest):
    def document(self, content):
        return self.write("a.xdmf", f"<Xdmf><Domain>{content}</Domain></Xdmf>")

    def grid(self, *content):
        return self.document(f'<Grid>{"".join(content)}</Grid>')

    def assert_values(self, points, expected, *options):
        rows = "".join(" ".join(map(str, point)) + "\n" for point in points)
        found = self.patchray("probe", "a.xdmf", "--field", "f", *options, stdin=rows).stdout.split()
        self.assertEqual(len(found), len(expected))
        for value, wanted in zip(found, expected):
            self.assertAlmostEqual(float(value), wanted, 9)

    def test_functions(self):
        def write(function, shape):
            self.grid(QUAD, attribute(f'<DataItem ItemType="Function" Function="{function}" Dimensions="{shape}">'
                                      f'{item([1, 2, 3, 4])}{item([5, 6, 7, 9])}{item([3, 0, 0, 1])}</DataItem>'))
        for function, values in (("0*$0", [0] * 4), ("$1 - 2*$0 - 1", [2, 1, 0, 0]), ("12/$0/2", [6, 3, 2, 1.5]),
                                 ("ABS(1-3+$0) * -1e-1", [-0.1, 0, -0.1, -0.2]), ("SQRT(($0+1)*($0+1))", [2, 3, 4, 5]),
                                 ("JOIN($0[2:3] ; $1[0:1])", [3, 4, 5, 6]), ("$1[$2]", [9, 5, 5, 6])):
            with self.subTest(function):
                write(function, "4")
                self.assert_values(SQUARE, values, "--component", 0)
        for function in ("JOIN($0, $1, 0)", "JOIN(JOIN($0, $1), 0*$0)", "$0 # $1 # 0 * $2"):
            write(function, "4 3")
            for component, values in enumerate(([1, 2, 3, 4], [5, 6, 7, 9], [0] * 4)):
                self.assert_values(SQUARE, values, "--component", component)
        for function, cause in (("$3", "not there"), ("$0 + $1[0:2]", "different lengths"), ("$0[4]", "outside"),
                                ("WHERE($0)", "not supported"), ("$0 $1", "not supported"), ("(" * 99, "too many")):
            write(function, "4")
            self.refuses("probe", "a.xdmf", "--field", "f", saying=cause)

    def test_selections(self):
        self.write("a.bin", struct.pack("<13d", -1, *range(12)))
        raw = '<DataItem Format="Binary" Precision="8" Endian="Little" Dimensions="4">{}</DataItem>'.format
        for content, values in ((raw("a.bin|8:0 1:1 1:4 1:4 3"), [1, 4, 7, 10]),
                                (raw("a.bin|2|a.bin|8:5:3:2:12"), [-1, 0, 5, 8]),
                                (f'<DataItem ItemType="Coordinates" Dimensions="4">{item([0, 0, 1, 2, 1, 0, 0, 1])}'
                                 f'{item(range(6), "2 3")}</DataItem>', [0, 5, 3, 1])):
            self.grid(QUAD, attribute(content))
            self.assert_values(SQUARE, values)
        self.grid(QUAD, attribute(raw("a.bin|8:1 1:1 1:4 1:4 3")))
        self.refuses("probe", "a.xdmf", "--field", "f", saying="outside its array")

    def test_only_a_tensor6_has_its_order_and_a_name_may_come_twice(self):
        for kind, yy in (("Tensor6", 4), ("Vector", 2)):
            self.grid(QUAD, attribute(item(range(1, 7), "1 6"), more=f'Center="Cell" AttributeType="{kind}"'))
            self.assert_values([(0.5, 0.5, 0)], [yy], "--component", "yy")
        self.grid(QUAD, attribute(item([1] * 4)), attribute(item([2] * 4)))
        self.assertEqual([field["name"] for field in self.info("a.xdmf")["fields"]], ["f", "f (2)"])
        self.assert_values([(0.5, 0.5, 0)], [1])

    def test_checkpoints_have_their_own_degree(self):
        """Each element's nodes are given by their digits, in units of 1 / degree, in the order of FIAT's."""
        elements = (("CG", "triangle", 3, "000 300 030 210 120 010 020 100 200 110", SIMPLEX[:3]),
                    ("DG", "tetrahedron", 2, "000 200 020 002 011 101 110 001 010 100", SIMPLEX),
                    ("Q", "quadrilateral", 2, "000 200 100 020 220 120 010 210 110", SQUARE),
                    ("DQ", "hexahedron", 1, "000 100 010 110 001 101 011 111", CUBE),
                    ("DG", "triangle", 0, "000", SIMPLEX[:3]))
        for family, cell, degree, digits, corners in elements:
            def exact(point):
                return (1 + point[0] + 2 * point[1] + 5 * point[2]) ** degree
            values = [exact([int(digit) / max(degree, 1) for digit in node]) for node in digits.split()]
            count = 2 * len(values)
            self.grid(mesh(cell, [range(len(corners))], corners), attribute(
                item(reversed(range(count))) + item(reversed(values + [-value for value in values])),
                more=f'ItemType="FiniteElementFunction" ElementFamily="{family}" ElementDegree="{degree}" '
                     f'ElementCell="{cell}" Center="Other" AttributeType="Vector"'))
            point = (0.2, 0.3, 0.15 * corners[-1][2])
            with self.subTest(cell):
                self.assert_values([point], [exact(point)], "--component", "x")
                self.assert_values([point], [-exact(point)], "--component", "y")
        self.grid(mesh("Triangle", [range(3)], SIMPLEX[:3]), attribute(
            item(range(3)) * 2, more='ElementFamily="RT" ElementDegree="1" ElementCell="triangle" Center="Other"'))
        self.assertIn("'f' is left out", self.patchray("info", "a.xdmf").stderr)

    def test_structured_grids(self):
        ticks = [10, 11, 12, 13], [20, 22, 24], [30, 34]
        for rank in (2, 3):
            nodes = [node[::-1] for node in itertools.product(*ticks[rank - 1::-1])]
            sizes, axes = " ".join(str(len(axis)) for axis in ticks[rank - 1::-1]), "XYZ"[:rank]
            for kind, layout, arrays in (
                    ("CoRect", "ORIGIN_D" + "D".join(axes), item([30, 20, 10][-rank:]) + item([4, 2, 1][-rank:])),
                    ("Rect", "V" + "V".join(axes), "".join(map(item, ticks[:rank]))),
                    ("S", axes, item(itertools.chain(*nodes))), ("S", "_".join(axes), "".join(map(item, zip(*nodes))))):
                shape = (f'<Topology TopologyType="{rank}D{kind}Mesh" Dimensions="{sizes}"/>'
                         f'<Geometry GeometryType="{layout}">{arrays}</Geometry>')
                point = (11.5, 22.5, 31 * (rank - 2))
                with self.subTest(layout):
                    self.grid(shape, attribute(item([sum(node) + node[0] for node in nodes], sizes)))
                    self.assert_values([point], [sum(point) + point[0]])
                    self.grid(shape, attribute(item(range(6)), more='Center="Cell"'))
                    self.assert_values([point], [4])
        self.grid('<Topology TopologyType="3DCoRectMesh" Dimensions="9999 9999 9999"/>',
                  f'<Geometry GeometryType="ORIGIN_DXDYDZ">{item([1] * 3) * 2}</Geometry>')
        self.refuses("info", "a.xdmf", saying="limit")

    def test_polyhedra_among_other_cells(self):
        faces = [4, 0, 3, 2, 1, 4, 4, 5, 6, 7, 4, 0, 1, 5, 4, 4, 1, 2, 6, 5, 4, 2, 3, 7, 6, 4, 3, 0, 4, 7]
        nodes = CUBE + [(0.5, 0.5, 4)]
        self.grid(mesh("Mixed", [[16, 6, *faces], [7, 4, 5, 6, 7, 8]], nodes), attribute(item(map(sum, nodes))))
        self.assertAlmostEqual(self.info("a.xdmf")["volume"], 2)
        self.assert_values([(0.2, 0.7, 0.4), (0.5, 0.5, 2)], [1.3, 3])
        self.grid(mesh("Polyhedron", [[7, *faces]], CUBE))
        self.refuses("info", "a.xdmf", saying="whole cells")

    def test_a_mesh_and_its_quadratic_copy_fill_one_space(self):
        nodes = SIMPLEX[:3] + [(0.5, 0, 0), (0.5, 0.5, 0), (0, 0.5, 0)]
        self.document(f'<Grid>{mesh("Triangle", [range(3)], nodes[:3])}</Grid><Grid>' +
                      mesh("Triangle_6", [range(6)], nodes) + attribute(item(x * x for x, _, _ in nodes)) + "</Grid>")
        self.assertAlmostEqual(self.info("a.xdmf")["area"], 0.5)
        self.assert_values([(0.3, 0.2, 0)], [0.09])

    def test_each_step_may_refer_to_an_array_by_name(self):
        arrays = "".join(item([i] * 4, more=f'Name="d{i}"') for i in range(6000))
        self.document(arrays + series(*(f"<Grid>{QUAD}" + attribute(
            f'<DataItem Reference="XML">/Xdmf/Domain/DataItem[@Name="d{i}"]</DataItem>') + "</Grid>"
            for i in range(6000))))
        self.assert_values(SQUARE[:1], [4321], "--step", 4321)

    def test_a_series_may_end_before_its_list_does(self):
        self.write("values.txt", "7 7 7 7")
        step = f"<Grid>{QUAD}" + attribute('<DataItem><xi:include href="values.txt" parse="text"/></DataItem>')
        for name, text in (("0", step + "</Grid>"), ("1", step + "</Grid>"), ("cut", step)):
            self.write(name, text)
        for names in (("0", "1", "2", "3"), ("0", "1", "cut")):
            self.document(series(*(f'<xi:include href="{name}"/>' for name in names)))
            self.assertEqual(self.info("a.xdmf")["times"], [0, 1])
            self.assertIn("warning", self.patchray("info", "a.xdmf").stderr)
            self.assert_values(SQUARE[:1], [7])
        self.document(series(*(f'<xi:include href="{name}"/>' for name in "021")))
        self.refuses("info", "a.xdmf", saying="2: can't open")
        self.document(f'<xi:include href="2"><xi:fallback><Grid>{QUAD}</Grid></xi:fallback></xi:include>')
        self.assertAlmostEqual(self.info("a.xdmf")["area"], 1)

    def test_no_output_lands_on_the_arrays_of_another_step(self):
        self.write("step.xmf", f"<Grid>{QUAD}" + attribute('<DataItem Format="HDF">a.h5:/f|4|b.h5:/f|4</DataItem>') +
                   attribute('<DataItem Format="Binary">c.bin</DataItem>', "g") + "</Grid>")
        self.document(series('<xi:include href="step.xmf"/>', f"<Grid>{QUAD}</Grid>"))
        for name in ("step.xmf", "a.h5", "b.h5", "c.bin"):
            self.refuses("trace", "a.xdmf", "-o", name, **REFUSAL)
