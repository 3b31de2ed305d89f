// A pipe of diameter 1 that comes in along x, and turns through half a circle about z.
SetFactory("OpenCASCADE");
Cylinder(1) = {-1.5, -1.2, 0, 1.5, 0, 0, 0.5};
Torus(2) = {0, 0, 0, 1.2, 0.5, Pi};
Rotate {{0, 0, 1}, {0, 0, 0}, -Pi / 2} {Volume{2};}
Cylinder(3) = {0, 1.2, 0, -2.5, 0, 0, 0.5};
BooleanUnion(4) = {Volume{1}; Delete;}{Volume{2, 3}; Delete;};

inlet[] = Surface In BoundingBox{-1.6, -2, -1, -1.4, 0, 1};
wall[] = Surface{:};
wall[] -= inlet[];
wall[] -= Surface In BoundingBox{-2.6, 0, -1, -2.4, 2, 1};
Physical Surface("inlet") = inlet[];
Physical Surface("wall") = wall[];
Physical Volume("fluid") = {4};

Mesh.MeshSizeMax = 0.22;
Mesh.ElementOrder = 2;
Mesh 3;
