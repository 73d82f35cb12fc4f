#include <kinkband/adaptivity/data_resolution.h>
#include <kinkband/mesh/geometry.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// The points at which each formula is sampled, over the whole body. They find a flaw
    /// that fills the inverse of this share of the body.
    constexpr double n_samples = 65536;
    constexpr unsigned int least_samples_per_cell = 6;

    /// A formula may miss its interpolant by this multiple of the accuracy, relative to
    /// its range. What is missed is narrower than a cell, and so has less effect.
    constexpr double leeway = 4;

    /// The range of a formula counts as at least this share of its size, so that a
    /// constant with a faint noise needs no fine mesh.
    constexpr double least_range = 0.25;

    /// Cells are not cut below this share of the body's diameter. The pointed corner of a
    /// patch is a hump at any scale.
    constexpr double shortest_cell = 3e-4;

    /// The samples along a line through a cell, which reaches half a cell beyond it.
    constexpr int n_samples_on_line = 48;

    struct Datum
    {
      std::string name;
      std::function<double(const Triple &)> value;
      /// It applies in the cells of this material only, or on this boundary only.
      std::optional<unsigned int> material{};
      std::optional<unsigned int> boundary{};
      bool takes_flat_position = false;
    };

    std::string name_of(const Expression &formula)
    {
      const Fields fields = formula.fields();
      return (fields.empty() ? "" : "field '" + fields.front()->name + "' in ") +
             ("the formula at " + formula.origin());
    }

    /// The wrinkle acts through its slopes.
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
        // A resistance that starts from zero shows its variation only after some slip.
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

      /// By how much the interpolant misses a hump along an axis, on the line through the
      /// worst sample. `box` is the bounding box of the body.
      double missed_hump(const unsigned int axis, const std::array<Triple, 2> &box)
      {
        // This is the sum of all rises and falls, less the net change. At the body's
        // surface even a steady rise counts, since the mesh does not see beyond it.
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

      Triple worst_place() const
      {
        return space.position(cell, space.shape_values(worst).data());
      }

      const unsigned int cell;
      const Space::Face *const face;
      double size = 0; ///< The volume, or the area of a face.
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

      /// Not a number where the formula has no value. That is an error of the input only
      /// at the points that the solver uses, and is reported there.
      double value_at(const Triple &place) const
      {
        try {
          return datum.value(place);
        } catch (const InputError &) {
          return not_known;
        }
      }

      double error_at(const Triple &unit)
      {
        const Space::ShapeValues weights = space.shape_values(unit);
        const double value = value_at(position(unit));
        lowest = std::fmin(lowest, value);
        highest = std::fmax(highest, value);
        return std::abs(std::inner_product(weights.begin(), weights.end(),
                                           nodal_values.begin(), -value));
      }

      /// The interpolant along one axis alone, with the exact values along the others.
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
          if (const double margin = half_precision * space.diameter;
              place[j] < box[0][j] - margin || place[j] > box[1][j] + margin)
            return false;
        return true;
      }

      const Space &space;
      const Datum &datum;
      Space::ShapeValues nodal_values{};
      Triple worst{};
    };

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

    /// The lowest and the highest coordinates of the nodes of all ranks.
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
              length_of(space.edge(patch.cell, axis)) > shortest_cell * space.diameter)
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

    // Several data may come from one entry of the case, which is to be named once.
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
