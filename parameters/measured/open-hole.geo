// gmsh -3 open-hole.geo writes open-hole.msh: hexahedra of second order, one for each ply.
radius = 3.175; half_width = 19.05; half_length = 38.1; thickness = 4 * 0.183;
around = 6; outward = 7;

Point(1) = {0, 0, 0};
For k In {0:3}
  y = Sqrt(2) * Cos((2 * k + 1) * Pi / 4);
  z = Sqrt(2) * Sin((2 * k + 1) * Pi / 4);
  Point(10 + k) = {0, y * radius / Sqrt(2), z * radius / Sqrt(2)};
  Point(20 + k) = {0, y * half_width, z * half_width};
  Point(30 + k) = {0, y * half_length, z * half_width};
  Line(10 + k) = {10 + k, 20 + k};
  Line(40 + k) = {20 + k, 30 + k};
EndFor
For k In {0:3}
  Circle(20 + k) = {10 + k, 1, 10 + (k + 1) % 4};
  Line(30 + k) = {20 + k, 20 + (k + 1) % 4};
  Curve Loop(k + 1) = {10 + k, 30 + k, -(10 + (k + 1) % 4), -(20 + k)};
  Plane Surface(k + 1) = {k + 1};
EndFor
For k In {1:3:2}
  Line(50 + k) = {30 + k, 30 + (k + 1) % 4};
  Curve Loop(10 + k) = {40 + k, 50 + k, -(40 + (k + 1) % 4), -(30 + k)};
  Plane Surface(10 + k) = {10 + k};
EndFor

Transfinite Curve{20:23, 30:33, 51, 53} = around + 1;
Transfinite Curve{10:13} = outward + 1 Using Progression 1.7;
Transfinite Curve{40:43} = 3;
Transfinite Surface{:};
Recombine Surface{:};
Extrude {thickness, 0, 0} { Surface{:}; Layers{4}; Recombine; }
Physical Volume("laminate") = Volume{:};
Mesh.ElementOrder = 2;
