// A torus: about 1,900 nine-node quads, unstructured.
SetFactory("OpenCASCADE");
DefineConstant[size = 0.095, order = 2];

Torus(1) = {0, 0, 0, 1, 0.35};

Physical Surface("torus") = Surface{:};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.RecombineAll = 1;
Mesh.ElementOrder = order;
