#include <kinkband/algebra/triangular_factor.h>
#include <kinkband/base/lanes.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    using Tile = TriangularFactor::Tile;
    constexpr int prefetch_distance = 48; ///< In tiles.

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
      for (int t = n - 1; t >= 0; --t) {
        __builtin_prefetch(tiles + t - prefetch_distance);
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

  void TriangularFactor::add_supernode(const std::vector<int> &own_rows,
                                       const int width,
                                       const int spare_entry)
  {
    const auto append_padded = [&](const auto begin, const auto end) {
      const int n = (end - begin + 3) / 4;
      rows.insert(rows.end(), begin, end);
      rows.insert(rows.end(), 4 * n - (end - begin), spare_entry);
      return n;
    };
    const int panels = append_padded(own_rows.begin(), own_rows.begin() + width);
    const int below = append_padded(own_rows.begin() + width, own_rows.end());
    supernodes.push_back({panels, panels + below, n_tiles});
    n_tiles += panels * (panels + 1) / 2 + panels * below;
    max_height = std::max(max_height, panels + below);
  }

  void TriangularFactor::set_supernode(const std::size_t index,
                                       const double *columns,
                                       const int height,
                                       const int width)
  {
    tiles.resize(n_tiles);
    Tile *tile = &tiles[supernodes[index].first_tile];
    for (int j = 0; j < width; j += 4) {
      const int n_columns = std::min(4, width - j);
      const auto copy_rows = [&](const int begin, const int end) {
        for (int i = begin; i < end; i += 4, ++tile)
          for (int c = 0; c < n_columns; ++c) {
            const double *source = columns + (j + c) * height + i;
            if (i + 4 <= end)
              std::copy_n(source, 4, (*tile)[c].begin());
            else
              std::copy_n(source, end - i, (*tile)[c].begin());
          }
      };
      Tile &diagonal = *tile;
      copy_rows(j, width);
      copy_rows(width, height);
      diagonal = inverse_of(diagonal);
    }
  }

  KINKBAND_VECTORISED void TriangularFactor::forward(double *x) const
  {
    std::vector<Lanes> work(max_height);
    const int *own_rows = rows.data();
    for (const auto &[width, height, first_tile] : supernodes) {
      const Tile *tile = &tiles[first_tile];
      gather(x, own_rows, height, work.data());
      for (int p = 0; p < width; ++p) {
        const Lanes solved{product(*tile++, work[p])};
        work[p] = solved;
        for (int t = p + 1; t < height; ++t) {
          __builtin_prefetch(tile + prefetch_distance);
          work[t].v -= product(*tile++, solved);
        }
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
      const auto [width, height, first_tile] = *supernode;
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
