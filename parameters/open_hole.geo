// gmsh -2 open_hole.geo writes open_hole.msh.
SetFactory("OpenCASCADE");
Rectangle(1) = {-1.5, -3, 0, 3, 6};
Disk(2) = {0, 0, 0, 0.5};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }

// Triangles of second order, which keep the hole round. There are no physical groups.
Mesh.ElementOrder = 2;
Mesh.MeshSizeMax = 0.75;
Mesh.MinimumElementsPerTwoPi = 16;
