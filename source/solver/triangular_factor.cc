#include <kinkband/material/lanes.h>
#include <kinkband/solver/triangular_factor.h>

#include <cholmod.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    using Tile = TriangularFactor::Tile;

    /// Columns of zeros, which pad a supernode, stay zero.
    Tile inverse_of(const Tile &lower)
    {
      Tile inverse{};
      for (int j = 0; j < 4 && lower[j][j] != 0; ++j)
        for (int i = j; i < 4 && lower[i][i] != 0; ++i) {
          double sum = i == j ? 1 : 0;
          for (int k = j; k < i; ++k)
            sum -= double(lower[k][i]) * inverse[j][k];
          inverse[j][i] = sum / lower[i][i];
        }
      return inverse;
    }

    [[gnu::always_inline]] inline Lanes::Values column_of(const Tile &tile, const int j)
    {
      return Lanes::Values{tile[j][0], tile[j][1], tile[j][2], tile[j][3]};
    }

    [[gnu::always_inline]] inline Lanes::Values product(const Tile &tile, const Lanes &x)
    {
      return column_of(tile, 0) * x.v[0] + column_of(tile, 1) * x.v[1] +
             column_of(tile, 2) * x.v[2] + column_of(tile, 3) * x.v[3];
    }

    [[gnu::always_inline]] inline Lanes::Values
    transposed_product(const Tile *tiles, const Lanes *x, const int n)
    {
      Lanes::Values a{}, b{}, c{}, d{};
      for (int t = 0; t < n; ++t) {
        a += column_of(tiles[t], 0) * x[t].v;
        b += column_of(tiles[t], 1) * x[t].v;
        c += column_of(tiles[t], 2) * x[t].v;
        d += column_of(tiles[t], 3) * x[t].v;
      }
      using Values = Lanes::Values;
      return (Values{a[0], b[0], c[2], d[2]} + Values{a[1], b[1], c[3], d[3]}) +
             (Values{a[2], b[2], c[0], d[0]} + Values{a[3], b[3], c[1], d[1]});
    }

    [[gnu::always_inline]] inline void
    gather(const double *x, const int *rows, const int n, Lanes *work)
    {
      for (int t = 0; t < n; ++t, rows += 4)
        work[t].v = Lanes::Values{x[rows[0]], x[rows[1]], x[rows[2]], x[rows[3]]};
    }

    [[gnu::always_inline]] inline void
    scatter(const Lanes *work, const int *rows, const int n, double *x)
    {
      for (int t = 0; t < n; ++t)
        for (int l = 0; l < 4; ++l)
          x[rows[4 * t + l]] = work[t].v[l];
    }
  } // namespace

  void TriangularFactor::assign(const cholmod_factor &factor, const int n_columns)
  {
    const auto *first_column = static_cast<const int *>(factor.super);
    const auto *first_row = static_cast<const int *>(factor.pi);
    const auto *first_entry = static_cast<const int *>(factor.px);
    const auto shape_of = [&](const std::size_t s) {
      return std::pair(std::min(first_column[s + 1], n_columns) - first_column[s],
                       first_row[s + 1] - first_row[s]);
    };

    if (supernodes.empty()) {
      std::size_t n_tiles = 0;
      for (std::size_t s = 0; s < factor.nsuper && first_column[s] < n_columns; ++s) {
        const auto [width, height] = shape_of(s);
        const int *own = static_cast<const int *>(factor.s) + first_row[s];
        for (const auto &[begin, end] : {std::pair(0, width), std::pair(width, height)}) {
          rows.insert(rows.end(), own + begin, own + end);
          rows.resize((rows.size() + 3) / 4 * 4, factor.n);
        }
        const int panels = (width + 3) / 4;
        supernodes.push_back({panels, panels + (height - width + 3) / 4});
        max_height = std::max(max_height, supernodes.back().height);
        n_tiles += panels * supernodes.back().height - panels * (panels - 1) / 2;
      }
      tiles.resize(n_tiles);
    }

    Tile *panel = tiles.data();
    for (std::size_t s = 0; s < supernodes.size(); ++s) {
      const auto [width, height] = shape_of(s);
      const unsigned int padding = 4 * supernodes[s].width - width;
      const double *column = static_cast<const double *>(factor.x) + first_entry[s];
      for (int p = 0; p < supernodes[s].width; panel += supernodes[s].height - p++) {
        for (int j = 4 * p; j < std::min(4 * p + 4, width); ++j, column += height)
          for (int i = j; i < height; ++i) {
            const unsigned int row = i - 4 * p + (i < width ? 0 : padding);
            panel[row / 4][j % 4][row % 4] = column[i];
          }
        *panel = inverse_of(*panel);
      }
    }
  }

  KINKBAND_VECTORISED void TriangularFactor::forward(double *x) const
  {
    std::vector<Lanes> work(max_height);
    const Tile *tile = tiles.data();
    const int *own_rows = rows.data();
    for (const auto [width, height] : supernodes) {
      gather(x, own_rows, height, work.data());
      for (int p = 0; p < width; ++p) {
        const Lanes solved{product(*tile++, work[p])};
        work[p] = solved;
        for (int t = p + 1; t < height; ++t)
          work[t].v -= product(*tile++, solved);
      }
      scatter(work.data(), own_rows, height, x);
      own_rows += 4 * height;
    }
  }

  KINKBAND_VECTORISED void TriangularFactor::backward(double *x) const
  {
    std::vector<Lanes> work(max_height);
    const Tile *panel = tiles.data() + tiles.size();
    const int *own_rows = rows.data() + rows.size();
    for (auto supernode = supernodes.rbegin(); supernode != supernodes.rend();
         ++supernode) {
      const auto [width, height] = *supernode;
      own_rows -= 4 * height;
      gather(x, own_rows, height, work.data());
      for (int p = width - 1; p >= 0; --p) {
        panel -= height - p;
        work[p].v -= transposed_product(panel + 1, work.data() + p + 1, height - p - 1);
        work[p].v = transposed_product(panel, work.data() + p, 1);
      }
      scatter(work.data(), own_rows, width, x);
    }
  }
} // namespace kinkband
