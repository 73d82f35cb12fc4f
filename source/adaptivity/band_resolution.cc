#include <kinkband/adaptivity/band_resolution.h>
#include <kinkband/adaptivity/crush_resolution.h>
#include <kinkband/diagnostics/reaction_diffusion.h>
#include <kinkband/diagnostics/recovery.h>
#include <kinkband/mesh/geometry.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// A mesh that doubles a band's bending stiffness raises the strength by about this
    /// fraction, as measured on parameters/laminate.prm and parameters/coupon.prm.
    constexpr double error_per_stiffening = 0.03;

    /// Once a band can form, the cells around it are refined as well if their Margin is
    /// below this value: 10% more compression would let them kink too. They would
    /// otherwise need another change of the mesh within a few steps.
    constexpr double foresight = 0.1;

    /// Converts a Margin into the relative rise of the load that would use it up. The
    /// margin falls at least this many times faster than the load rises, since the
    /// tangent modulus falls and the slipping region widens as well.
    constexpr double margin_per_load = 3;

    /// The cells are refined up to this many wavelengths along the layers, on either side
    /// of the place where a band would form.
    constexpr double reach = 0.5;

    /// The ratio √2 of successive wavenumbers that are tested. The energy is flat around
    /// the best wavenumber, so this spacing misses its minimum by at most 6%.
    constexpr double wavenumber_ratio = 1.4142135623730951;

    /// The state of the layers at one node of the slip. The symbols are those of
    /// check_bands(). BandCheck::nodal stores the members in this order.
    struct Layers
    {
      /// The compressive stress σ along the layers.
      double compression;

      /// The elastic shear modulus G.
      double shear_modulus;

      /// G / (G + h), which is 0 where the layers stick and 1 where they slip without
      /// hardening. Unlike h, which is infinite where they stick, it can be interpolated
      /// to hanging nodes.
      double softness;

      /// γ13² / (γ12² + γ13²): how much of the slip along s shears the layers within
      /// their own plane, rather than across it.
      double in_plane_share;

      /// The size τ of the resolved shear stress.
      double shear;

      /// σ − G(k): by how much the compression exceeds the layers' tangent shear modulus
      /// at the wavenumber k. `bending` is the stiffness 2 ε k² that their bending adds.
      double excess(const double bending) const
      {
        const double plastic = shear_modulus * (1 - softness) + softness * bending;
        return compression -
               shear_modulus * plastic / (plastic + softness * shear_modulus);
      }
    };

    constexpr unsigned int n_layer_values = sizeof(Layers) / sizeof(double);

    /// The properties of the layers that this check takes as constant in a cell.
    struct CellLayers
    {
      /// The gradient coefficient ε.
      double gradient;

      /// The direction s of the layers. In a 2D section through a laminate its z
      /// component is left out, since no field varies along z.
      Triple direction;

      /// A stiffness that is added to G(k) in a 2D section whose fibres leave the plane.
      /// A band cannot be normal to such fibres, and so has to shear them across their
      /// direction as well. It is zero in any other case.
      double obliqueness;

      /// The stiffness C across the layers, as a tensor.
      ReactionDiffusion::Diffusivity stiffness_across;

      /// The wavenumber √((σ − G(0)) / 4ε) of the band that would form first. It is zero
      /// if the cell cannot kink, or if the gradient term is not ε |∇γ|² with ε > 0.
      double best_wavenumber;

      /// σ / √(σ² + τ²), at the cell's node where that is largest. It is near 1 where the
      /// layers are mainly compressed, and near 0 where they are mainly sheared.
      double compressive_share;
    };

    /// Stands for an infinite margin, in a cell where no band is in sight.
    constexpr double no_margin = 1e30;

    /// How far a cell is from kinking: the fraction by which its compression would have
    /// to grow for a band to form, and the node at which that fraction is least. The
    /// fraction is negative where a band can form already.
    struct Margin
    {
      double share = no_margin;
      unsigned int node = 0;

      bool operator<(const Margin &other) const { return share < other.share; }
    };

    /// Carries out check_bands(). Call read_stresses(), read_slip() and find_bands(), in
    /// this order.
    class BandCheck
    {
    public:
      BandCheck(const Discretization &discretization, Resolution &resolution)
          : discretization(discretization)
          , space(discretization.space)
          , resolution(resolution)
      {
      }

      /// Recovers the compression, the shear modulus and the shear stress at the nodes.
      void read_stresses(const Vector &x)
      {
        Recovery recovery(discretization, n_layer_values);
        discretization.assembler.visit_points(space.expand(x), [&](const PointState &p) {
          const std::array<double, n_layer_values> values{
              -p.stress_along, p.shear_modulus, 0, 0,
              length_of(p.resolved_shear_stresses)};
          recovery.add(p.cell, p.point, values.data());
        });
        nodal = recovery.finish();
      }

      /// Fills in Layers::softness and Layers::in_plane_share at the nodes that have
      /// slipped. They stay zero at the others.
      void read_slip(const Vector &x, const Vector &accumulated_slip, const double time)
      {
        const SlipResistance &resistance = discretization.resistance;
        const auto hardening = resistance.hardening(accumulated_slip);
        const NodalValues stored = stored_hardening();
        const Vector with_true_slip = discretization.scaling.with_true_slip(x);
        // With a smoothed dissipation, even layers that stick creep by about the
        // smoothing parameter δ. Only a slip well above δ counts as slipping.
        const double least_slip =
            10 * discretization.parameters.solver.dissipation_smoothing;
        for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node) {
          const unsigned int i = space.slip_of(node);
          const Triple scaled = space.slip_at(x, node);
          const Triple slip = space.slip_at(with_true_slip, node);
          const double along_layers = slip[0] * slip[0] + slip[1] * slip[1];
          if (!(accumulated_slip.local_element(i) > least_slip) || along_layers == 0)
            continue;
          // The slope h has three parts: the hardening of the slip resistance, the stored
          // hardening, and the viscosity. A viscosity η counts as the modulus η / t,
          // because it holds back any band that cannot grow within the time t so far.
          const double stiffness =
              (hardening ? hardening->rise(i, 0).slope : 0) * dot(scaled, scaled) +
              (resistance.viscosity.local_element(i) / time + stored[node]) *
                  dot(slip, slip);
          double *values = &nodal[node * n_layer_values];
          const double modulus = values[1];
          const double h =
              std::max(stiffness / (discretization.nodal_volumes[node] * along_layers),
                       -modulus / 2);
          values[2] = modulus / (modulus + h);
          values[3] = slip[1] * slip[1] / along_layers;
        }
        space.distribute(nodal, n_layer_values);
      }

      /// Finds each cell's Margin over a range of wavenumbers, and notes the cells that
      /// are too long for a band that can form.
      void find_bands()
      {
        // Each wavenumber costs a linear solve, so the range to test is taken only from
        // the cells that would be too long for their own band.
        double lowest = std::numeric_limits<double>::infinity();
        double highest = 0;
        for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
          const double best = cells.emplace_back(describe(cell)).best_wavenumber;
          if (best > 0 && largest_severity(cell) > resolution.accuracy) {
            highest = std::max(highest, best);
            lowest = std::min(lowest, best / 2);
          }
        }
        highest = dealii::Utilities::MPI::max(highest, space.communicator);
        lowest = dealii::Utilities::MPI::min(lowest, space.communicator);
        if (highest == 0)
          return;

        // The wavenumbers are powers of wavenumber_ratio over the body's diameter, so
        // that every mesh tests the same ones.
        const double first = std::pow(
            wavenumber_ratio, std::round(std::log(highest * space.bounding_box_diameter) /
                                         std::log(wavenumber_ratio)));
        margins.assign(space.cells.size(), {});
        for (double k = first / space.bounding_box_diameter; k > lowest;
             k /= wavenumber_ratio)
          test_wavenumber(k);
        mark_cells();
      }

    private:
      /// The layers at the local node `a` of a cell. The two ratios are clamped to their
      /// ranges, which the interpolation to hanging nodes may leave.
      Layers layers_at(const unsigned int cell, const unsigned int a) const
      {
        AssertIndexRange(cell, space.cells.size());
        AssertIndexRange(a, space.nodes_per_cell);
        const double *values = &nodal[space.slip_nodes_of(cell)[a] * n_layer_values];
        return {values[0], values[1], std::clamp(values[2], 0., 2.),
                std::clamp(values[3], 0., 1.), values[4]};
      }

      /// The stiffness that the stored hardening energy β |Fp|^r adds to a small slip,
      /// lumped at the owned nodes: ∫ N ∂²(β |Fp|^r)/∂γ², with the shape function N.
      NodalValues stored_hardening() const
      {
        NodalValues sums(space.n_nodes());
        for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
          const CoefficientValues c = discretization.materials.at(cell, 0);
          const double r = c.hardening_exponent;
          for (unsigned int a = 0; a < space.nodes_per_cell && c.hardening != 0; ++a)
            sums[space.slip_nodes_of(cell)[a]] +=
                space.nodal_volume(cell, a) * c.hardening * r *
                std::pow(space.n_displacements, r / 2 - 1);
        }
        space.accumulate(sums, 1);
        return sums;
      }

      /// The elastic moduli across the layers, which are evaluated once for each
      /// material.
      const MaterialAt::ModuliAcross &moduli_of(const unsigned int cell)
      {
        const unsigned int material = space.cells[cell].material;
        auto found = moduli.find(material);
        if (found == moduli.end()) {
          // They are evaluated in the material's first cell of the unrefined mesh, so
          // that they do not depend on how the mesh is divided among the ranks.
          const Parameters &parameters = discretization.parameters;
          const MeshDescription &mesh = parameters.mesh;
          const auto first =
              std::find_if(mesh.cells.begin(), mesh.cells.end(),
                           [&](const auto &each) { return each.material == material; });
          found =
              moduli
                  .emplace(material, MaterialAt(parameters.materials[material], space.dim)
                                         .moduli_across(centroid(mesh, first->vertices),
                                                        space.n_displacements))
                  .first;
        }
        return found->second;
      }

      CellLayers describe(const unsigned int cell)
      {
        const CoefficientValues c =
            discretization.materials.at(cell, space.points_per_cell / 2);
        const auto [stretching, shearing] = moduli_of(cell);
        CellLayers layers{c.gradient, c.slip_direction, 0, {}, 0, 0};
        if (space.is_section()) {
          const double out_of_plane = std::pow(std::exchange(layers.direction[2], 0), 2);
          layers.obliqueness =
              shearing * out_of_plane / std::max(1 - out_of_plane, out_of_plane / 4);
        }

        double excess = 0;
        double in_plane_share = 0;
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
          const Layers at_node = layers_at(cell, a);
          if (at_node.softness > 0)
            excess = std::max(excess, at_node.excess(0) - layers.obliqueness);
          layers.compressive_share = std::fmax(
              layers.compressive_share,
              at_node.compression / std::hypot(at_node.compression, at_node.shear));
          in_plane_share += at_node.in_plane_share / space.nodes_per_cell;
        }
        // In a region that is just wide enough for a band, the bending stiffness 2 ε k²
        // takes half of the excess σ − G(0). That fixes the wavenumber k.
        if (c.gradient_exponent == 2 && c.gradient > 0)
          layers.best_wavenumber = std::sqrt(excess / (4 * c.gradient));

        // C has two axes across the layers. An amplitude that varies along the axis in
        // which the layers move stretches them, and one that varies along the other axis
        // shears them. in_plane_share says how the motion is divided between the two
        // axes.
        const auto square_of = [](const Triple &v) {
          const dealii::Tensor<1, 3> vector({v[0], v[1], v[2]});
          return symmetrize(outer_product(vector, vector));
        };
        const double difference = in_plane_share * (stretching - shearing);
        layers.stiffness_across =
            (stretching - difference) * square_of(c.slip_normal) +
            (shearing + difference) * square_of(cross(c.slip_normal, c.slip_direction));
        return layers;
      }

      /// The relative error of the strength that a band would have because of the cell's
      /// length along this axis. Here h is that length, projected onto s.
      ///
      /// The layers of a band are nearly rigid in shear, so the slip has to follow the
      /// slope of the displacement. With Q2 that makes the slip piecewise linear, which
      /// raises the bending stiffness by the fraction (k h)² / 12. Linear elements have a
      /// constant slope, and add the shear stiffness G h² / 12 to 2 ε as well. A band
      /// changes only the compression that the layers bear, so the error is scaled down
      /// where they mainly shear.
      double severity(const unsigned int cell, const unsigned int axis) const
      {
        AssertIndexRange(cell, cells.size());
        AssertIndexRange(axis, space.dim);
        const double k = cells[cell].best_wavenumber;
        const double h = dot(space.edge(cell, axis), cells[cell].direction);
        const double locking = space.degree == 1 ? layers_at(cell, 0).shear_modulus /
                                                       (2 * cells[cell].gradient)
                                                 : 0;
        return error_per_stiffening * cells[cell].compressive_share * (k * k + locking) *
               h * h / 12;
      }

      double largest_severity(const unsigned int cell) const
      {
        double largest = 0;
        for (unsigned int axis = 0; axis < space.dim; ++axis)
          largest = std::max(largest, severity(cell, axis));
        return largest;
      }

      /// Solves for the landscape function u of check_bands() at the wavenumber k, and
      /// lowers each cell's margin to (1/u − c) / |σ| where that is smaller.
      void test_wavenumber(const double k)
      {
        const auto excess_at = [&](const unsigned int cell, const unsigned int a) {
          return layers_at(cell, a).excess(2 * cells[cell].gradient * k * k) -
                 cells[cell].obliqueness;
        };
        double shift = 0;
        std::vector<ReactionDiffusion::Diffusivity> diffusivities;
        for (unsigned int cell = 0; cell < cells.size(); ++cell) {
          const double gradient = cells[cell].gradient;
          for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
            shift = std::max(shift, excess_at(cell, a) + 2 * gradient * k * k);
          // The diffusivity is C / k², plus 8 ε for the bending energy of an amplitude
          // that varies along the layers.
          diffusivities.push_back(cells[cell].stiffness_across / (k * k) +
                                  8 * gradient * dealii::unit_symmetric_tensor<3>());
        }
        shift = dealii::Utilities::MPI::max(shift, space.communicator);

        NodalValues reaction(space.n_nodes());
        for (unsigned int cell = 0; cell < cells.size(); ++cell)
          for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
            reaction[space.nodes_of(cell)[a]] +=
                space.nodal_volume(cell, a) * (shift - excess_at(cell, a));
        space.accumulate(reaction, 1);
        // A hanging Q2 node passes its integral to one of its masters with a negative
        // weight. That can make a sum negative, but the solver needs positive ones.
        for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
          reaction[node] = std::abs(reaction[node]);

        const NodalValues landscape =
            ReactionDiffusion(space, std::move(diffusivities))
                .solve(reaction, discretization.nodal_volumes, 1e-4);
        for (unsigned int cell = 0; cell < cells.size(); ++cell)
          for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
            if (const double u = landscape[space.nodes_of(cell)[a]];
                u > 0 && excess_at(cell, a) > 0 && 2 * k > cells[cell].best_wavenumber)
              margins[cell] = std::min(
                  margins[cell],
                  Margin{(1 / u - shift) / std::abs(layers_at(cell, a).compression),
                         space.nodes_of(cell)[a]});
      }

      /// Spreads the smallest nodal values through the critical cells, as in a search for
      /// shortest paths: each node gets the least of (value at another node + cost of the
      /// way from there). A way costs `toll` for each wavelength that it runs along the
      /// layers. With a toll of zero, each connected region gets its minimum. Collective.
      void spread_minimum(NodalValues &values, const double toll) const
      {
        for (bool has_changed = true; has_changed;) {
          const NodalValues before = values;
          for (const unsigned int cell : critical_cells) {
            const Triple gradient =
                plus_multiple({}, toll * cells[cell].best_wavenumber / (2 * M_PI),
                              cells[cell].direction);
            for (const unsigned int from : nodes_of(cell))
              for (const unsigned int to : nodes_of(cell))
                values[to] = std::min(
                    values[to],
                    values[from] +
                        std::abs(dot(gradient, plus_multiple(space.positions[to], -1,
                                                             space.positions[from]))));
          }
          space.share_minimum(values);
          has_changed =
              dealii::Utilities::MPI::logical_or(values != before, space.communicator);
        }
      }

      /// Gives each node the least value(cell) in the connected region of critical cells
      /// to which the node belongs. Collective.
      template <typename Value>
      NodalValues least_in_region(const Value &value) const
      {
        NodalValues least(space.n_nodes(), no_margin);
        for (const unsigned int cell : critical_cells)
          least[margins[cell].node] = std::min(least[margins[cell].node], value(cell));
        spread_minimum(least, 0);
        return least;
      }

      /// Notes the severities of the cells within `reach` of the weakest place of each
      /// region that can kink.
      ///
      /// The true band forms at that place, and relieves the rest of the region. If the
      /// cells there are too long, the computed band forms wherever the sum of two errors
      /// is least: the cell's severity, and the further load that the cell needs in order
      /// to kink. That least sum is the error of the load, and caps all severities of the
      /// region.
      void mark_cells()
      {
        for (unsigned int cell = 0; cell < cells.size(); ++cell)
          if (margins[cell].share < foresight)
            critical_cells.push_back(cell);
        const auto load_share = [&](const unsigned int cell) {
          return margins[cell].share / margin_per_load;
        };
        const NodalValues weakest = least_in_region(load_share);
        const NodalValues earliest = least_in_region([&](const unsigned int cell) {
          return load_share(cell) + largest_severity(cell);
        });

        // `distances` counts the wavelengths from the weakest place of a region that can
        // kink. Places that are equally weak up to round-off all count, so that round-off
        // does not choose between mirror images.
        NodalValues distances(space.n_nodes(), reach);
        for (const unsigned int cell : critical_cells)
          if (const unsigned int node = margins[cell].node;
              weakest[node] < 0 && load_share(cell) < weakest[node] + 100 * sqrt_epsilon)
            distances[node] = 0;
        spread_minimum(distances, 1);

        for (const unsigned int cell : critical_cells) {
          const auto nodes = nodes_of(cell);
          const unsigned int node = margins[cell].node;
          const double error = earliest[node] - weakest[node];
          if (std::none_of(nodes.begin(), nodes.end(), [&](const unsigned int each) {
                return distances[each] < reach;
              }))
            continue;
          for (unsigned int axis = 0; axis < space.dim; ++axis) {
            const double own = std::min(severity(cell, axis), error);
            if (distances[node] == 0)
              resolution.note(cell, axis, own, space.positions[node]);
            else
              resolution.foresee(cell, axis, own);
          }
        }
      }

      dealii::ArrayView<const unsigned int> nodes_of(const unsigned int cell) const
      {
        return {space.nodes_of(cell), space.nodes_per_cell};
      }

      const Discretization &discretization;
      const Space &space;
      Resolution &resolution;

      /// The members of Layers, node by node.
      NodalValues nodal;

      /// One entry for each of Space::cells.
      std::vector<CellLayers> cells;

      /// The results of moduli_of() so far, by the index of the material.
      std::map<unsigned int, MaterialAt::ModuliAcross> moduli;

      /// For each of Space::cells, the least margin over the wavenumbers tested so far.
      std::vector<Margin> margins;

      /// The cells that can kink or nearly can: their margin is below `foresight`.
      std::vector<unsigned int> critical_cells;
    };
  } // namespace

  void check_bands(const Discretization &discretization,
                   const Vector &x,
                   const Vector &accumulated_slip,
                   const double time,
                   Resolution &resolution)
  {
    // The check applies only once the loading has begun and some layer has slipped.
    if (time == 0 || max_slip(discretization, accumulated_slip) == 0)
      return;
    if (discretization.parameters.is_plate())
      return check_crush(discretization, accumulated_slip, resolution);
    BandCheck check(discretization, resolution);
    check.read_stresses(x);
    check.read_slip(x, accumulated_slip, time);
    check.find_bands();
    resolution.conclude(CoarseSpot::Subject::band);
  }
} // namespace kinkband
