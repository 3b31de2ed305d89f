// An angle bracket with a fillet in its corner, rounded ends and a bore: about 5,500 six-node triangles.
SetFactory("OpenCASCADE");
DefineConstant[size = 2.14, order = 2];

Box(1) = {0, 0, 0, 60, 40, 8};
Box(2) = {0, 0, 0, 8, 40, 50};
Box(3) = {8, 0, 8, 10, 40, 10};
Cylinder(4) = {18, 0, 18, 0, 40, 0, 10};
BooleanDifference(5) = {Volume{3}; Delete;}{Volume{4}; Delete;};
BooleanUnion(6) = {Volume{1}; Delete;}{Volume{2, 5}; Delete;};
ends() = Curve In BoundingBox{59, -1, -1, 61, 1, 9};
ends() += Curve In BoundingBox{59, 39, -1, 61, 41, 9};
ends() += Curve In BoundingBox{-1, -1, 49, 9, 1, 51};
ends() += Curve In BoundingBox{-1, 39, 49, 9, 41, 51};
body() = Fillet{6}{ends()}{10};
Cylinder(20) = {40, 20, -1, 0, 0, 10, 9};
BooleanDifference(21) = {Volume{body()}; Delete;}{Volume{20}; Delete;};

Physical Surface("bracket") = Surface{:};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.ElementOrder = order;
