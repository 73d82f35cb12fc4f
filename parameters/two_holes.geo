// A plate with two holes side by side. Mesh it with: gmsh -2 two_holes.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 50, 80};
Disk(2) = {19, 40, 0, 3};
Disk(3) = {31, 40, 0, 3};
BooleanDifference(4) = {Surface{1}; Delete;}{Surface{2, 3}; Delete;};

Physical Surface("plate") = {4};
Physical Curve("bottom") = Curve In BoundingBox{-1, -1, -1, 51, 1, 1};
Physical Curve("top") = Curve In BoundingBox{-1, 79, -1, 51, 81, 1};

Mesh.MeshSizeMax = 10;
Mesh.MeshSizeFromCurvature = 12;
Mesh.ElementOrder = 2;
Mesh.RecombineAll = 1;
