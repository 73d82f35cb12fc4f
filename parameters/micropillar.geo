// gmsh -3 micropillar.geo writes micropillar.msh, in micrometres.
// A round pillar 2 wide and 4 high: a square core and four sectors, in curved hexahedra.
Point(9) = {0, 0, 0};
For i In {1:4}
  Point(i) = {Cos(i*Pi/2 + Pi/4), 0, Sin(i*Pi/2 + Pi/4)};
  Point(i + 4) = {0.55*Cos(i*Pi/2 + Pi/4), 0, 0.55*Sin(i*Pi/2 + Pi/4)};
EndFor
For i In {1:4}
  Circle(i) = {i, 9, i % 4 + 1};
  Line(i + 4) = {i + 4, i % 4 + 5};
  Line(i + 8) = {i + 4, i};
EndFor
For i In {1:4}
  Curve Loop(i) = {i + 8, i, -(i % 4 + 9), -(i + 4)};
  Plane Surface(i) = {i};
EndFor
Curve Loop(5) = {5:8};
Plane Surface(5) = {5};

Transfinite Curve{1:8} = 3;
Transfinite Curve{9:12} = 2;
Transfinite Surface{:};
Recombine Surface{:};
Extrude {0, 4, 0} { Surface{1:5}; Layers{10}; Recombine; }
Physical Volume("pillar") = Volume{:};
Mesh.ElementOrder = 2;
