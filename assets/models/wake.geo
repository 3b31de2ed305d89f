// The plane round a cylinder of diameter 1, in a stream along x.
SetFactory("OpenCASCADE");
Rectangle(1) = {-2.5, -2.5, 0, 9, 5};
Disk(2) = {0, 0, 0, 0.5};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};

wall[] = Curve In BoundingBox{-1, -1, -1, 1, 1, 1};
inlet[] = Curve{:};
inlet[] -= wall[];
inlet[] -= Curve In BoundingBox{6, -3, -1, 7, 3, 1};
Physical Curve("inlet") = inlet[];
Physical Curve("wall") = wall[];
Physical Surface("fluid") = {3};

Field[1] = MathEval;
Field[1].F = "0.06 + 0.09 * Sqrt(0.3 * (x - 0.3)^2 + 2 * y^2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
Mesh 2;
