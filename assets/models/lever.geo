// A lever, in millimetres and ten-node tetrahedra: a hub, a pierced arm, and an eye that takes the load.
SetFactory("OpenCASCADE");
Point(1) = {0, -6, 5};
Point(2) = {100, -6, 16};
Point(3) = {100, -6, 36};
Point(4) = {0, -6, 47};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Extrude{0, 12, 0}{Surface{1};}
Cylinder(2) = {0, -13, 26, 0, 26, 0, 26};
Cylinder(3) = {100, -10, 26, 0, 20, 0, 15};
BooleanUnion(4) = {Volume{1}; Delete;}{Volume{2, 3}; Delete;};
Cylinder(5) = {0, -20, 26, 0, 40, 0, 15};
Cylinder(6) = {100, -20, 26, 0, 40, 0, 8};
Cylinder(7) = {42, -20, 26, 0, 40, 0, 10};
Cylinder(8) = {68, -20, 26, 0, 40, 0, 7.5};
BooleanDifference(9) = {Volume{4}; Delete;}{Volume{5:8}; Delete;};

Physical Surface("held", 1) = Surface In BoundingBox{-16, -14, 10, 16, 14, 42};
Physical Surface("loaded", 2) = Surface In BoundingBox{91, -11, 17, 109, 11, 35};
Physical Volume("lever", 3) = {9};

// The arm and the eye may have a size of their own.
DefineConstant[arm_size = 6.5];
Field[1] = Box;
Field[1].XMin = 22;
Field[1].XMax = 116;
Field[1].YMin = -11;
Field[1].YMax = 11;
Field[1].ZMax = 52;
Field[1].VIn = arm_size;
Field[1].VOut = 6.5;
Field[1].Thickness = 12;
Background Field = 1;
Mesh.MeshSizeMin = arm_size;
Mesh.MeshSizeMax = 6.5;
Mesh.ElementOrder = 2;
Mesh 3;
