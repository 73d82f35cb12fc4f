#include <kinkband/algebra/triangular_factor.h>
#include <kinkband/base/lanes.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <cstring>

namespace kinkband
{
  namespace
  {
    using Tile = TriangularFactor::Tile;
    using Eight = float __attribute__((vector_size(8 * sizeof(float))));
    using Four = float __attribute__((vector_size(4 * sizeof(float))));

    /// How many tiles ahead the substitutions ask the processor to load.
    constexpr int prefetch_distance = 24;

    template <typename Floats>
    [[gnu::always_inline]] inline Floats load(const float *entries)
    {
      Floats values;
      std::memcpy(&values, entries, sizeof values);
      return values;
    }

    template <typename Floats>
    [[gnu::always_inline]] inline void store(const Floats values, float *entries)
    {
      std::memcpy(entries, &values, sizeof values);
    }

    /// Multiplies the rows of a tile, from row `first` on, by x. The type Floats decides
    /// whether that is four rows or eight.
    template <typename Floats>
    [[gnu::always_inline]] inline Floats
    product(const Tile &tile, const Four x, const int first = 0)
    {
      const auto &[a, b, c, d] = tile.columns;
      return (load<Floats>(&a[first]) * x[0] + load<Floats>(&b[first]) * x[1]) +
             (load<Floats>(&c[first]) * x[2] + load<Floats>(&d[first]) * x[3]);
    }

    [[gnu::always_inline]] inline float sum_of(const Eight x)
    {
      const Four half = Four{x[0], x[1], x[2], x[3]} + Four{x[4], x[5], x[6], x[7]};
      return (half[0] + half[2]) + (half[1] + half[3]);
    }

    /// Makes the first tile of a panel from its lower triangular diagonal block, which
    /// has n ≤ 4 columns that lie `stride` entries apart. The padding stays zero.
    [[gnu::always_inline]] inline Tile
    inverse_of(const double *lower, const std::size_t stride, const int n)
    {
      Tile tile{};
      std::array<double, 4> pivots{};
      for (int i = 0; i < n; ++i)
        pivots[i] = 1 / lower[i * stride + i];
      for (int j = 0; j < n; ++j) {
        std::array<double, 4> column{};
        for (int i = j; i < n; ++i) {
          double sum = i == j ? 1 : 0;
          for (int k = j; k < i; ++k)
            sum -= lower[k * stride + i] * column[k];
          tile.columns[j][i] = tile.columns[i][4 + j] = column[i] = sum * pivots[i];
        }
      }
      return tile;
    }

    /// Converts a supernode's columns into tiles, starting at `tile`, and returns the end
    /// of those tiles. The `width` rows that the supernode eliminates are padded to a
    /// multiple of four, and then all rows to a multiple of eight.
    KINKBAND_VECTORISED Tile *
    fill_tiles(Tile *tile, const double *columns, const int height, const int width)
    {
      const int padded_width = (width + 3) / 4 * 4;
      const int length = (padded_width + height - width + 7) / 8 * 8;
      std::vector<float> panel(4 * length);
      for (int j = 0; j < width; j += 4) {
        const int n_columns = std::min(4, width - j);
        *tile++ = inverse_of(columns + std::size_t(j) * height + j, height, n_columns);
        for (int c = 0; c < 4; ++c) {
          float *target = &panel[c * length];
          std::fill(target + j, c < n_columns ? target + j + 4 : target + length, 0.F);
          if (c >= n_columns)
            continue;
          const double *source = columns + std::size_t(j + c) * height;
          std::copy(source + j + n_columns, source + width, target + j + n_columns);
          std::copy(source + width, source + height, target + padded_width);
        }
        for (int i = j / 8 * 8; i < length; i += 8, ++tile)
          for (int c = 0; c < 4; ++c)
            store(load<Eight>(&panel[c * length + i]), tile->columns[c].data());
      }
      return tile;
    }
  } // namespace

  std::size_t TriangularFactor::n_entries(const std::size_t height,
                                          const std::size_t width)
  {
    const std::size_t n_panels = (width + 3) / 4;
    const std::size_t tiles_in_first = 1 + (4 * n_panels + height - width + 7) / 8;
    return 32 * (n_panels * tiles_in_first - n_panels / 2 * ((n_panels + 1) / 2 - 1));
  }

  void TriangularFactor::clear(const std::size_t n_entries)
  {
    supernodes.clear();
    rows.clear();
    n_tiles = 0;
    if (n_entries / 32 > capacity) {
      // A tile has 32 entries. A tenth more is allocated, since the size changes with the
      // fixed unknowns.
      capacity = n_entries / 32 + n_entries / 320;
      tiles.reset();
      tiles.reset(new Tile[capacity]);
    }
  }

  void TriangularFactor::add_supernode(const std::vector<int> &own_rows,
                                       const int width,
                                       const double *columns,
                                       const int spare_entry)
  {
    Assert(width > 0 && std::size_t(width) <= own_rows.size(),
           dealii::ExcMessage("A supernode needs a column, and a row for each."));
    Assert(n_tiles + n_entries(own_rows.size(), width) / 32 <= capacity,
           dealii::ExcMessage("clear() has reserved too little room."));
    const std::size_t first_row = rows.size();
    const auto append_padded = [&](const auto begin, const auto end,
                                   const std::size_t unit) {
      rows.insert(rows.end(), begin, end);
      rows.resize((rows.size() + unit - 1) / unit * unit, spare_entry);
    };
    append_padded(own_rows.begin(), own_rows.begin() + width, 4);
    append_padded(own_rows.begin() + width, own_rows.end(), 8);
    supernodes.push_back({(width + 3) / 4, int(rows.size() - first_row) / 8});
    max_height = std::max(max_height, supernodes.back().height);
    n_tiles = fill_tiles(&tiles[n_tiles], columns, own_rows.size(), width) - tiles.get();
  }

  KINKBAND_VECTORISED void TriangularFactor::forward(double *x) const
  {
    std::vector<float> buffer(8 * max_height);
    float *const work = buffer.data();
    const int *own_rows = rows.data();
    const Tile *tile = tiles.get();
    for (const auto [n_panels, height] : supernodes) {
      // Only the eliminated rows are copied to single precision. The rows below start
      // from zero and collect their changes, so that x keeps its double precision there.
      for (int i = 0; i < 4 * n_panels; ++i)
        work[i] = x[own_rows[i]];
      std::fill(work + 4 * n_panels, work + 8 * height, 0.F);
      for (int p = 0; p < n_panels; ++p) {
        const auto solved = product<Four>(*tile++, load<Four>(work + 4 * p));
        for (int t = p / 2; t < height; ++t, ++tile) {
          __builtin_prefetch(tile + prefetch_distance);
          store(load<Eight>(work + 8 * t) - product<Eight>(*tile, solved), work + 8 * t);
        }
        store(solved, work + 4 * p);
      }
      for (int i = 0; i < 4 * n_panels; ++i)
        x[own_rows[i]] = work[i];
      for (int i = 4 * n_panels; i < 8 * height; ++i)
        x[own_rows[i]] += work[i];
      own_rows += 8 * height;
    }
  }

  KINKBAND_VECTORISED void TriangularFactor::backward(double *x) const
  {
    std::vector<float> buffer(8 * max_height);
    float *const work = buffer.data();
    const Tile *tile = tiles.get() + n_tiles;
    const int *own_rows = rows.data() + rows.size();
    for (auto supernode = supernodes.rbegin(); supernode != supernodes.rend();
         ++supernode) {
      const auto [n_panels, height] = *supernode;
      own_rows -= 8 * height;
      for (int i = 0; i < 8 * height; ++i)
        work[i] = x[own_rows[i]];
      for (int p = n_panels - 1; p >= 0; --p) {
        Eight a{}, b{}, c{}, d{};
        for (int t = height - 1; t >= p / 2; --t) {
          const auto &columns = (--tile)->columns;
          __builtin_prefetch(tile - prefetch_distance);
          const auto known = load<Eight>(work + 8 * t);
          a += load<Eight>(columns[0].data()) * known;
          b += load<Eight>(columns[1].data()) * known;
          c += load<Eight>(columns[2].data()) * known;
          d += load<Eight>(columns[3].data()) * known;
        }
        const Four rest =
            load<Four>(work + 4 * p) - Four{sum_of(a), sum_of(b), sum_of(c), sum_of(d)};
        store(product<Four>(*--tile, rest, 4), work + 4 * p);
      }
      for (int i = 0; i < 4 * n_panels; ++i)
        x[own_rows[i]] = work[i];
    }
  }
} // namespace kinkband
