#include <kinkband/adaptivity/data_resolution.h>
#include <kinkband/mesh/geometry.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// The number of points at which each formula is sampled, over the whole body. They
    /// find a flaw that fills about 1 / n_samples of the body's volume.
    constexpr double n_samples = 65536;

    /// Every cell gets this many samples in addition to its part of n_samples.
    constexpr unsigned int least_samples_per_cell = 6;

    /// The interpolant may miss a formula by this multiple of the accuracy, relative to
    /// the range of the formula's values. What it misses is narrower than a cell, and so
    /// changes the load by less than its height suggests.
    constexpr double leeway = 4;

    /// The range of a formula's values counts as at least this fraction of its largest
    /// absolute value, so that a constant with a faint noise needs no fine mesh.
    constexpr double least_range = 0.25;

    /// A cell that is shorter than this fraction of the body's diameter always passes. A
    /// formula that has another value within a region with a pointed corner shows a hump
    /// there on every mesh, so the refinement would otherwise never end.
    constexpr double shortest_cell = 3e-4;

    /// The number of samples with which Patch::missed_hump() scans a line through a cell.
    /// The line reaches half a cell beyond the cell at each end.
    constexpr int n_samples_on_line = 48;

    /// One scalar function of position from the case, which the mesh has to represent.
    struct Datum
    {
      std::string name;
      std::function<double(const Triple &)> value;

      /// If set, the function applies only in the cells of this material, or only on the
      /// faces of this boundary.
      std::optional<unsigned int> material{};
      std::optional<unsigned int> boundary{};

      /// Whether the function takes the position before Mesh/Wrinkle has bent the mesh.
      bool takes_flat_position = false;
    };

    /// How a warning names the formula.
    std::string name_of(const Expression &formula)
    {
      const Fields fields = formula.fields();
      return (fields.empty() ? "" : "field '" + fields.front()->name + "' in ") +
             ("the formula at " + formula.origin());
    }

    /// Adds the slopes of Mesh/Wrinkle to the data. The slopes, and not the height, give
    /// the layers their misalignment.
    void add_wrinkle(const Parameters &parameters, std::vector<Datum> &data)
    {
      const Stack &stack = parameters.stack;
      for (unsigned int j = 0; j < parameters.dimension && stack.wrinkle; ++j)
        if (j != stack.axis)
          data.push_back(
              {name_of(*stack.wrinkle),
               [&stack, j](const Triple &flat) { return stack.slope(flat, j); },
               std::nullopt, std::nullopt, true});
    }

    /// Lists all formulas of the case that vary in space. Loads are taken at half the end
    /// time and at the end time.
    std::vector<Datum> list_data(const Parameters &parameters)
    {
      std::vector<Datum> data;
      Datum scope;
      // The second argument of a formula is the time or the accumulated slip.
      const auto add = [&](const std::optional<Expression> &formula,
                           const double second) {
        if (formula && formula->depends_on_space())
          data.push_back(
              {name_of(*formula),
               [f = *formula, second](const Triple &x) { return f(x, second); },
               scope.material, scope.boundary});
      };
      const auto add_load = [&](const std::optional<Expression> &formula) {
        add(formula, parameters.time.end_time / 2);
        add(formula, parameters.time.end_time);
      };

      add_wrinkle(parameters, data);
      add(parameters.initial_state.slip, 0);
      std::for_each(parameters.body_force.begin(), parameters.body_force.end(), add_load);
      for (unsigned int index = 0; index < parameters.materials.size(); ++index) {
        const MaterialParameters &m = parameters.materials[index];
        scope.material = index;
        // A slip resistance that starts from zero varies in space only after some slip,
        // so it is evaluated at a small accumulated slip.
        add(m.slip_resistance, 1e-3);
        for (const Expression &formula :
             {m.misalignment, m.in_plane_angle, m.slip_direction[0], m.slip_direction[1],
              m.slip_direction[2], m.friction, m.viscosity,
              m.gradient_across.value_or(0)})
          add(formula, 0);
        for (const auto &[entry, formula] : m.coefficients)
          add(formula, 0);
      }
      scope.material.reset();
      for (const BoundaryParameters &b : parameters.boundaries) {
        scope.boundary = b.boundary;
        for (const auto &formula :
             {b.displacement[0], b.displacement[1], b.displacement[2], b.traction[0],
              b.traction[1], b.traction[2], b.pressure, b.slip})
          add_load(formula);
      }
      return data;
    }

    /// A datum on one cell, or on one face of it, as a function of the cell's reference
    /// coordinates.
    class Patch
    {
    public:
      Patch(const Space &space,
            const Datum &datum,
            const unsigned int cell,
            const Space::Face *face)
          : cell(cell)
          , face(face)
          , space(space)
          , datum(datum)
      {
        const std::vector<double> &JxW =
            face != nullptr ? face->JxW : space.shapes[space.cells[cell].shape].JxW;
        size = std::accumulate(JxW.begin(), JxW.end(), 0.);
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
          nodal_values[a] = face == nullptr || space.lies_on(*face, a)
                                ? value_at(position(space.unit_nodes[a]))
                                : 0;
          lowest = std::fmin(lowest, nodal_values[a]);
          highest = std::fmax(highest, nodal_values[a]);
        }
      }

      /// Finds the largest error of the interpolant among n evenly scattered points.
      void sample(const unsigned int n)
      {
        for (unsigned int k = 0; k < n; ++k) {
          const Triple unit = space.scattered_point(k, face);
          if (const double error = error_at(unit); error > largest_error) {
            largest_error = error;
            worst = unit;
          }
        }
      }

      /// The height by which the interpolant misses a hump of the datum, on the line
      /// along a cell's axis through the worst sample. It is the lesser of the
      /// interpolation error and the hump's height, and so zero for a monotonic datum.
      /// `box` is the bounding box of the body.
      double missed_hump(const unsigned int axis, const std::array<Triple, 2> &box)
      {
        // `hump` sums all rises and falls along the line. Less the net change, that is
        // twice the height of a hump. If the line leaves the body, the height counts as
        // infinite: even a steady rise towards the surface may be missed, since no cell
        // lies beyond it.
        double hump = 0;
        double first = not_known;
        double last = not_known;
        std::vector<double> errors;
        for (int k = -n_samples_on_line; k <= n_samples_on_line; ++k) {
          Triple unit = worst;
          unit[axis] += 2. * k / n_samples_on_line;
          if (std::abs(unit[axis] - 0.5) > 1)
            continue;
          const Triple place = position(unit);
          const double value = is_within(box, place) ? value_at(place) : not_known;
          if (std::isnan(value)) {
            hump = std::numeric_limits<double>::infinity();
            continue;
          }
          first = std::isnan(first) ? value : first;
          hump += std::fmax(std::abs(value - std::exchange(last, value)), 0);
          if (space.contains(unit))
            errors.push_back(std::abs(value - interpolant_along(axis, unit)));
        }
        return errors.empty() ? 0
                              : std::min(*std::max_element(errors.begin(), errors.end()),
                                         (hump - std::abs(last - first)) / 2);
      }

      /// Whether moving along this axis of the cell stays on the patch.
      bool extends_along(const unsigned int axis) const
      {
        return face == nullptr || space.extends_along(*face, axis);
      }

      /// The position in the body of the sample with the largest error.
      Triple worst_place() const
      {
        return space.position(cell, space.shape_values(worst).data());
      }

      const unsigned int cell;
      const Space::Face *const face;

      /// The volume of the cell, or the area of the face.
      double size = 0;

      /// The range of the datum's values at the nodes and the samples so far.
      double lowest = not_known;
      double highest = not_known;
      double largest_error = 0;

    private:
      Triple position(const Triple &unit) const
      {
        const Space::ShapeValues weights = space.shape_values(unit);
        return datum.takes_flat_position ? space.flat_position(cell, weights.data())
                                         : space.position(cell, weights.data());
      }

      /// The datum's value, or not a number where its formula has none. A missing value
      /// is an input error only at the points that the solver uses, and is reported
      /// there.
      double value_at(const Triple &place) const
      {
        try {
          return datum.value(place);
        } catch (const InputError &) {
          return not_known;
        }
      }

      /// The interpolation error at a point of the reference cell. It also widens the
      /// range [lowest, highest] by the value there.
      double error_at(const Triple &unit)
      {
        const Space::ShapeValues weights = space.shape_values(unit);
        const double value = value_at(position(unit));
        lowest = std::fmin(lowest, value);
        highest = std::fmax(highest, value);
        return std::abs(std::inner_product(weights.begin(), weights.end(),
                                           nodal_values.begin(), -value));
      }

      /// The datum interpolated along one axis of the cell only, and exact along the
      /// others. Its error is the part that halving this axis would reduce. On a simplex
      /// it is the full interpolant.
      double interpolant_along(const unsigned int axis, const Triple &unit)
      {
        if (space.has_simplices()) {
          const Space::ShapeValues weights = space.shape_values(unit);
          return std::inner_product(weights.begin(), weights.end(), nodal_values.begin(),
                                    0.);
        }
        Triple values{};
        for (unsigned int k = 0; k < 3; ++k) {
          Triple node = unit;
          node[axis] = k / 2.;
          values[k] = value_at(position(node));
        }
        return dot(values, space.lagrange_polynomials(unit[axis]));
      }

      bool is_within(const std::array<Triple, 2> &box, const Triple &place) const
      {
        for (unsigned int j = 0; j < space.dim; ++j)
          if (const double margin = sqrt_epsilon * space.bounding_box_diameter;
              place[j] < box[0][j] - margin || place[j] > box[1][j] + margin)
            return false;
        return true;
      }

      const Space &space;
      const Datum &datum;
      Space::ShapeValues nodal_values{};

      /// The reference coordinates of the sample with the largest error.
      Triple worst{};
    };

    /// One patch for each of this rank's cells or faces on which the datum applies.
    std::vector<Patch> patches_of(const Space &space, const Datum &datum)
    {
      std::vector<Patch> patches;
      if (datum.boundary) {
        for (const Space::Face &face : space.faces)
          if (std::count(face.boundaries.begin(), face.boundaries.end(),
                         *datum.boundary) > 0)
            patches.emplace_back(space, datum, face.cell, &face);
      } else
        for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
          if (datum.material.value_or(space.cells[cell].material) ==
              space.cells[cell].material)
            patches.emplace_back(space, datum, cell, nullptr);
      return patches;
    }

    /// The bounding box of the body, as its lowest and its highest corner. With `is_flat`
    /// it is the box before Mesh/Wrinkle is applied. Collective.
    std::array<Triple, 2> box_around(const Space &space, const bool is_flat)
    {
      std::vector<double> reach(6, -std::numeric_limits<double>::infinity());
      for (auto node = space.first_displacement_node; node < space.n_owned_nodes; ++node)
        for (unsigned int j = 0; j < 3; ++j) {
          const double x =
              (is_flat ? space.flat_position(node) : space.positions[node])[j];
          reach[j] = std::max(reach[j], -x);
          reach[3 + j] = std::max(reach[3 + j], x);
        }
      dealii::Utilities::MPI::max(reach, space.communicator, reach);
      return {{{-reach[0], -reach[1], -reach[2]}, {reach[3], reach[4], reach[5]}}};
    }

    /// Notes the cells whose interpolant misses a hump of the datum. The severity is the
    /// missed height over `leeway` times the range of the datum. `volume` is that of the
    /// whole body. Collective.
    void check_datum(const Datum &datum, const double volume, Resolution &resolution)
    {
      namespace MPI = dealii::Utilities::MPI;
      const Space &space = resolution.space;
      std::vector<Patch> patches = patches_of(space, datum);
      double lowest = std::numeric_limits<double>::infinity();
      double highest = -lowest;
      for (Patch &patch : patches) {
        // Faces are sampled at the same spacing as cells. Refined cells are sampled more
        // densely, so that they do not lose a flaw which their parent has found.
        const double density =
            std::pow(n_samples / volume, datum.boundary ? 1 - 1. / space.dim : 1);
        const double factor = space.cells[patch.cell].level() > 0 ? 4 : 1;
        patch.sample(least_samples_per_cell +
                     (datum.boundary ? 4 : factor) * density * patch.size);
        lowest = std::fmin(lowest, patch.lowest);
        highest = std::fmax(highest, patch.highest);
      }
      lowest = MPI::min(lowest, space.communicator);
      highest = MPI::max(highest, space.communicator);
      const double unit =
          leeway * std::max(highest - lowest, least_range * std::max(highest, -lowest));

      const std::array<Triple, 2> box = box_around(space, datum.takes_flat_position);
      for (Patch &patch : patches)
        for (unsigned int axis = 0; axis < space.dim; ++axis)
          if (patch.largest_error > resolution.accuracy * unit &&
              patch.extends_along(axis) &&
              length_of(space.edge(patch.cell, axis)) >
                  shortest_cell * space.bounding_box_diameter)
            resolution.note(patch.cell, axis, patch.missed_hump(axis, box) / unit,
                            patch.worst_place());
    }
  } // namespace

  void check_data(const Parameters &parameters, Resolution &resolution)
  {
    const Space &space = resolution.space;
    double volume = 0;
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      volume += space.volume_of(cell);
    volume = dealii::Utilities::MPI::sum(volume, space.communicator);

    // One formula of the case may give several data, such as a load at two times. They
    // are checked together, so that the formula gets only one warning.
    std::map<std::string, std::vector<Datum>> by_name;
    for (Datum &datum : list_data(parameters))
      by_name[datum.name].push_back(std::move(datum));
    for (const auto &[name, data] : by_name) {
      for (const Datum &datum : data)
        check_datum(datum, volume, resolution);
      resolution.conclude(CoarseSpot::Subject::data, name);
    }
  }
} // namespace kinkband
