// `count` flanges of 13 faces. No two are alike, so neither side can share a mesh between them.
SetFactory("OpenCASCADE");
DefineConstant[count = 1];
across = Ceil(count ^ (1 / 3));
For i In {0 : count - 1}
    x = 70 * (i % across);
    y = 70 * (Floor(i / across) % across);
    z = 50 * Floor(i / across ^ 2);
    radius = 30 + i / count;
    v = 100 * (i + 1);
    Cylinder(v) = {x, y, z, 0, 0, 8, radius};
    Cone(v + 1) = {x, y, z + 8, 0, 0, 12, 16, 11};
    Sphere(v + 2) = {x, y, z + 26, 13};
    Cylinder(v + 3) = {x, y, z - 1, 0, 0, 50, 6};
    Torus(v + 4) = {x, y, z + 4, radius, 2};
    For k In {0 : 4}
        Cylinder(v + 5 + k) = {x + 22 * Cos(0.4 * Pi * k), y + 22 * Sin(0.4 * Pi * k), z - 1, 0, 0, 10, 3};
    EndFor
    BooleanUnion(v + 10) = {Volume{v}; Delete;}{Volume{v + 1, v + 2}; Delete;};
    BooleanDifference(v + 11) = {Volume{v + 10}; Delete;}{Volume{v + 3 : v + 9}; Delete;};
EndFor
