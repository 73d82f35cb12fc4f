#include <kinkband/base/collective.h>
#include <kinkband/output/vtu.h>

namespace kinkband
{
  namespace
  {
    /// The integer data that every file has for each cell.
    constexpr std::array cell_fields{"level", "material", "rank"};

    /// Appends the bytes to the text in base64. deal.II's encoder works on one bit field
    /// at a time, and would take most of the time of writing a file.
    void append_base64(std::string &text, const std::vector<unsigned char> &bytes)
    {
      const char *digits =
          "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
      const std::size_t n = bytes.size();
      const unsigned char *in = bytes.data();
      text.resize(text.size() + (n + 2) / 3 * 4);
      char *out = &*text.end() - (n + 2) / 3 * 4;
      for (std::size_t i = 0; i < n; i += 3, out += 4) {
        const unsigned int bits =
            in[i] << 16 | (i + 1 < n ? in[i + 1] << 8 : 0) | (i + 2 < n ? in[i + 2] : 0);
        out[0] = digits[bits >> 18];
        out[1] = digits[bits >> 12 & 63];
        out[2] = digits[bits >> 6 & 63];
        out[3] = digits[bits & 63];
      }
      std::fill(out - (3 - n % 3) % 3, out, '=');
    }

    std::string xml_escaped(const std::string &text)
    {
      std::string escaped;
      for (const unsigned char c : text)
        escaped += std::string_view("<>&\"\t").find(c) != std::string::npos
                       ? "&#" + std::to_string(c) + ';'
                       : std::string(1, c < ' ' ? '?' : c);
      return escaped;
    }

    template <typename Number>
    std::string attributes(const std::string &name, const unsigned int width)
    {
      const std::string kind = std::is_floating_point_v<Number> ? "Float"
                               : std::is_signed_v<Number>       ? "Int"
                                                                : "UInt";
      return " type=\"" + kind + std::to_string(8 * sizeof(Number)) + "\" Name=\"" +
             xml_escaped(name) + '"' +
             (width > 1 ? " NumberOfComponents=\"" + std::to_string(width) + '"' : "");
    }

    /// Appends a binary DataArray with the values entry(i, c), for i < size and c <
    /// width. As VTK requires, the number of bytes precedes the data.
    template <typename Number, typename Entry>
    void append_array(std::string &text,
                      const std::string &name,
                      const std::size_t size,
                      const unsigned int width,
                      const Entry &entry)
    {
      const std::uint64_t n_bytes = size * width * sizeof(Number);
      std::vector<unsigned char> bytes(sizeof(n_bytes) + n_bytes);
      std::memcpy(bytes.data(), &n_bytes, sizeof(n_bytes));
      unsigned char *target = bytes.data() + sizeof(n_bytes);
      for (std::size_t i = 0; i < size; ++i)
        for (unsigned int c = 0; c < width; ++c, target += sizeof(Number)) {
          const Number number = entry(i, c);
          std::memcpy(target, &number, sizeof(Number));
        }
      text += "<DataArray" + attributes<Number>(name, width) + " format=\"binary\">";
      append_base64(text, bytes);
      text += "</DataArray>\n";
    }

    std::string file_start(const std::string &type)
    {
      const char *order =
          __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian";
      return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type +
             "\" version=\"1.0\" byte_order=\"" + order +
             "\" header_type=\"UInt64\">\n<" + type + ">\n";
    }

    /// Appends the element <Cells>, and opens <CellData> with the `cell_fields`.
    /// `point_of` maps each local node to its point in the file.
    void
    append_cells(std::string &text, const Space &space, const std::vector<int> &point_of)
    {
      const std::size_t per_cell = space.subcells.size();
      const std::size_t n_cells = space.cells.size() * per_cell;
      const std::size_t n_corners = space.subcells.front().size();
      std::vector<int> connectivity;
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        for (const auto &subcell : space.subcells)
          for (const unsigned int a : subcell)
            connectivity.push_back(point_of[space.slip_nodes_of(cell)[a]]);
      // VTK's codes: 5 is a triangle, 12 a hexahedron, 9 a quadrilateral, 10 a
      // tetrahedron.
      const int vtk_type = n_corners == 3   ? 5
                           : n_corners == 8 ? 12
                           : space.dim == 2 ? 9
                                            : 10;

      text += "<Cells>\n";
      append_array<std::int32_t>(text, "connectivity", connectivity.size(), 1,
                                 [&](auto i, auto) { return connectivity[i]; });
      append_array<std::int32_t>(text, "offsets", n_cells, 1,
                                 [&](auto i, auto) { return (i + 1) * n_corners; });
      append_array<std::uint8_t>(text, "types", n_cells, 1,
                                 [&](auto, auto) { return vtk_type; });
      text += "</Cells>\n<CellData>\n";
      const unsigned int rank = this_rank(space.communicator);
      for (unsigned int f = 0; f < cell_fields.size(); ++f)
        append_array<std::int32_t>(
            text, cell_fields[f], n_cells, 1, [&](const auto i, auto) {
              const Space::Cell &cell = space.cells[i / per_cell];
              return std::array{cell.level(), cell.material, rank}[f];
            });
    }
  } // namespace

  std::string vtu_text(const Space &space, const std::vector<NodalField> &fields)
  {
    // Only the nodes of this rank's cells become points. Some ghost nodes are in none.
    std::vector<int> point_of(space.n_nodes(), -1);
    std::vector<std::size_t> nodes;
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        if (const unsigned int node = space.slip_nodes_of(cell)[a]; point_of[node] < 0) {
          point_of[node] = nodes.size();
          nodes.push_back(node);
        }

    std::string text = file_start("UnstructuredGrid");
    text.reserve(400 * nodes.size());
    text += "<Piece NumberOfPoints=\"" + std::to_string(nodes.size()) +
            "\" NumberOfCells=\"" +
            std::to_string(space.cells.size() * space.subcells.size()) +
            "\">\n<Points>\n";
    append_array<double>(text, "Points", nodes.size(), 3,
                         [&](auto i, auto c) { return space.positions[nodes[i]][c]; });
    text += "</Points>\n";
    append_cells(text, space, point_of);

    for (const NodalField &field : fields)
      if (field.is_on_cells)
        append_array<float>(text, field.name, field.values.size(), 1,
                            [&](auto i, auto) { return field.values[i]; });

    text += "</CellData>\n<PointData Scalars=\"slip\" Vectors=\"displacement\">\n";
    for (const NodalField &field : fields) {
      if (field.is_on_cells)
        continue;
      const auto entry = [&](auto i, auto c) {
        return field.values[nodes[i] * field.width + c];
      };
      if (field.needs_double_precision)
        append_array<double>(text, field.name, nodes.size(), field.width, entry);
      else
        append_array<float>(text, field.name, nodes.size(), field.width, entry);
    }
    text += "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
    return text;
  }

  std::string pvtu_text(const std::vector<NodalField> &fields,
                        const std::vector<std::string> &pieces)
  {
    std::string text = file_start("PUnstructuredGrid");
    text += "<PPoints><PDataArray" + attributes<double>("Points", 3) +
            "/></PPoints>\n<PCellData>\n";
    for (const char *name : cell_fields)
      text += "<PDataArray" + attributes<std::int32_t>(name, 1) + "/>\n";
    const auto list = [&](const bool is_on_cells) {
      for (const NodalField &field : fields) {
        const auto describe =
            field.needs_double_precision ? attributes<double> : attributes<float>;
        if (field.is_on_cells == is_on_cells)
          text += "<PDataArray" + describe(field.name, field.width) + "/>\n";
      }
    };
    list(true);
    text += "</PCellData>\n<PPointData Scalars=\"slip\" Vectors=\"displacement\">\n";
    list(false);
    text += "</PPointData>\n";
    for (const std::string &piece : pieces)
      text += "<Piece Source=\"" + piece + "\"/>\n";
    return text + "</PUnstructuredGrid>\n</VTKFile>\n";
  }
} // namespace kinkband
