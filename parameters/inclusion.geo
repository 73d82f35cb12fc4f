// gmsh -2 inclusion.geo writes inclusion.msh.
size = 3;
Point(1) = {0, 0, 0, size};
Point(2) = {42, 0, 0, size};
Point(3) = {42, 75, 0, size};
Point(4) = {0, 75, 0, size};
Point(5) = {17, 45, 0, size};
Point(6) = {23, 45, 0, size};
Point(7) = {11, 45, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 6};
Curve Loop(1) = {1, 2, 3, 4};
Curve Loop(2) = {5, 6};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {2};

Physical Curve("bottom") = {1};
Physical Curve("right") = {2};
Physical Curve("top") = {3};
Physical Curve("left") = {4};
Physical Curve("rim") = {5, 6};
Physical Surface("stack") = {1};
Physical Surface("pin") = {2};

// Quadrilaterals only, so that Q2 can be used.
Mesh.RecombineAll = 1;
Mesh.RecombinationAlgorithm = 3;
