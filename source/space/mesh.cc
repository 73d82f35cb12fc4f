#include <kinkband/space/deal_ii_versions.h>
#include <kinkband/space/mesh.h>
#include <kinkband/space/row_transfer.h>
#include <kinkband/space/tabulate_space.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/vector.h>

namespace kinkband
{
  namespace
  {
    namespace MPI = dealii::Utilities::MPI;

    template <int dim>
    std::unique_ptr<dealii::FiniteElement<dim>> scalar_element(const Element element)
    {
      if (element == Element::P1)
        return std::make_unique<dealii::FE_SimplexP<dim>>(1);
      return std::make_unique<dealii::FE_Q<dim>>(element == Element::Q2 ? 2 : 1);
    }

    /// Implements Mesh. There are three ways to refine: a box by its rows, simplices on a
    /// shared triangulation, and all other meshes with p4est.
    template <int dim>
    class MeshInDimension final : public Mesh
    {
    public:
      MeshInDimension(const Parameters &parameters,
                      const CoarseSpaceRule needs_coarse_space,
                      MPI_Comm communicator)
          : parameters(parameters)
          , needs_coarse_space(needs_coarse_space)
          , communicator(communicator)
          , element(*scalar_element<dim>(parameters.element),
                    parameters.has_separate_slip_nodes() ? 3 : dim + 1)
      {
        MeshInDimension::rebuild(
            parameters.grades_rows() ? BoxRows(parameters.mesh) : BoxRows(), {});
      }

      const FieldSplit &spaces() const override { return current_spaces; }

      const BoxRows &rows() const override { return box_rows; }

      void adapt(const std::vector<Mark> &marks,
                 const std::vector<Vector *> &fields) override
      {
        AssertDimension(marks.size(), continuous.cells.size());
        std::vector<Vector> parts = current_spaces.take_apart(fields);
        if (!box_rows.empty())
          halve_rows(rows_with(marks), parts);
        else if (flag_cells(marks); is_shared())
          refine_shared(parts);
        else
          adapt_distributed(parts);
        current_spaces.put_together(std::move(parts), fields);
      }

      double n_unknowns_after(const std::vector<Mark> &marks) const override
      {
        const double per_cell = double(space().owned->size()) / continuous.n_global_cells;
        if (!box_rows.empty())
          return per_cell * box_rows.halved(rows_with(marks)).n_cells();
        const double n_marked = std::count_if(
            marks.begin(), marks.end(), [](const Mark &mark) { return mark.axes.any(); });
        return per_cell * (continuous.n_global_cells +
                           ((1U << dim) - 1) * MPI::sum(n_marked, communicator));
      }

      void rebuild(const BoxRows &rows, const std::set<CellKey> &refined_cells) override
      {
        dof_handler.reset();
        mesh.reset();
        box_rows = rows;
        if (!box_rows.empty())
          graded_box = box_rows.describe(parameters.mesh);
        mesh.emplace(box_rows.empty() ? parameters.mesh : graded_box, communicator);
        while (!refined_cells.empty() && flag_for_refinement(refined_cells))
          mesh->triangulation->execute_coarsening_and_refinement();
        dof_handler.emplace(*mesh->triangulation);
        distribute_dofs();
      }

    private:
      /// Whether every rank holds the whole triangulation, as it does for simplices.
      bool is_shared() const { return parameters.element == Element::P1; }

      /// Numbers the DoFs of the present triangulation, and rebuilds the spaces from
      /// them.
      void distribute_dofs()
      {
        dof_handler->distribute_dofs(element);
        current_spaces =
            FieldSplit(tabulate_space(*mesh, *dof_handler, parameters), parameters);
        if (element.degree == 1 ||
            !needs_coarse_space(current_spaces.unknowns(), parameters))
          return;
        dealii::DoFHandler<dim> vertices(*mesh->triangulation);
        vertices.distribute_dofs(
            dealii::FESystem<dim>(dealii::FE_Q<dim>(1), element.n_components()));
        current_spaces.add_coarse_space(
            FieldSplit(tabulate_nodes(*mesh, vertices, parameters), parameters));
      }

      /// Flags the rows that are to be halved: those with a marked cell on any rank, and
      /// those that BoxRows::balance() adds. Collective.
      BoxRows::Flags rows_with(const std::vector<Mark> &marks) const
      {
        BoxRows::Flags flags;
        for (unsigned int axis = 0; axis < dim; ++axis) {
          flags[axis].resize(box_rows.levels[axis].size());
          for (std::size_t cell = 0; cell < marks.size(); ++cell)
            if (marks[cell].axes[axis])
              flags[axis][box_rows.rows_of(continuous.cells[cell].root)[axis]] = 1;
          MPI::max(flags[axis], communicator, flags[axis]);
        }
        box_rows.balance(flags);
        return flags;
      }

      void halve_rows(const BoxRows::Flags &flags, std::vector<Vector> &fields)
      {
        const RowTransfer transfer(continuous, box_rows, flags, fields);
        rebuild(box_rows.halved(flags), {});
        fields = transfer.interpolate(continuous);
      }

      void flag_cells(const std::vector<Mark> &marks)
      {
        auto mark = marks.begin();
        for (const auto &cell : mesh->triangulation->active_cell_iterators())
          if (cell->is_locally_owned()) {
            if (mark->axes.any())
              cell->set_refine_flag();
            else if (mark->coarsens)
              cell->set_coarsen_flag();
            ++mark;
          }
      }

      /// Flags the active cells that are in the set. Returns whether any rank has found
      /// one.
      bool flag_for_refinement(const std::set<CellKey> &cells)
      {
        unsigned int n_flagged = 0;
        for (const auto &cell : mesh->triangulation->active_cell_iterators())
          if ((is_shared() || cell->is_locally_owned()) &&
              cells.count(key_of(cell)) > 0) {
            cell->set_refine_flag();
            ++n_flagged;
          }
        return MPI::sum(n_flagged, communicator) > 0;
      }

      /// Adapts a p4est mesh whose cells are flagged, and transfers the continuous
      /// fields.
      void adapt_distributed(std::vector<Vector> &parts)
      {
        std::vector<Vector *> fields;
        fields.reserve(parts.size());
        for (Vector &part : parts)
          fields.push_back(&part);
        // SolutionTransfer needs ghosted vectors with the true values at constrained
        // nodes.
        for (Vector *field : fields) {
          const NodalValues nodal = continuous.expand(*field);
          field->reinit(continuous.ghosted);
          std::copy_n(nodal.begin(), continuous.n_owned(), field->begin());
          field->update_ghost_values();
        }

        DistributedTransfer<dim, Vector> transfer(*dof_handler);
        mesh->triangulation->prepare_coarsening_and_refinement();
        transfer.prepare_for_coarsening_and_refinement(
            std::vector<const Vector *>(fields.begin(), fields.end()));
        mesh->triangulation->execute_coarsening_and_refinement();
        distribute_dofs();

        for (Vector *field : fields) {
          field->reinit(continuous.ghosted);
          field->zero_out_ghost_values();
        }
        transfer.interpolate(fields);
        for (Vector *field : fields) {
          Vector owned = continuous.restrict(field->begin());
          field->swap(owned);
        }
      }

      /// Refines a shared triangulation whose owned cells are flagged, and transfers the
      /// continuous fields. Every rank holds all cells, so every rank refines all flagged
      /// cells and transfers the whole of each field.
      void refine_shared(std::vector<Vector> &fields)
      {
        auto &triangulation = *mesh->triangulation;
        std::vector<int> flags(triangulation.n_active_cells());
        for (const auto &cell : triangulation.active_cell_iterators())
          flags[cell->active_cell_index()] = cell->refine_flag_set() ? 1 : 0;
        MPI::max(flags, communicator, flags);
        for (const auto &cell : triangulation.active_cell_iterators())
          if (flags[cell->active_cell_index()] != 0)
            cell->set_refine_flag();

        // Keep each cell's values, and interpolate them onto its children afterwards. The
        // iterators stay valid, because no cell is coarsened. SolutionTransfer would do
        // the same, but from deal.II 9.7 on only for a rank's own cells.
        using WholeVector = dealii::Vector<double>;
        std::vector<typename dealii::DoFHandler<dim>::cell_iterator> cells;
        for (const auto &cell : dof_handler->active_cell_iterators())
          cells.push_back(cell);
        std::vector<std::vector<WholeVector>> on_cells;
        for (const Vector &field : fields) {
          WholeVector whole(dof_handler->n_dofs());
          std::copy_n(continuous.expand(field).begin(), continuous.n_owned(),
                      whole.begin() + continuous.owned->local_range().first);
          MPI::sum(whole, communicator, whole);
          auto &values =
              on_cells.emplace_back(cells.size(), WholeVector(element.n_dofs_per_cell()));
          for (std::size_t i = 0; i < cells.size(); ++i)
            cells[i]->get_dof_values(whole, values[i]);
        }

        triangulation.execute_coarsening_and_refinement();
        distribute_dofs();

        for (std::size_t f = 0; f < fields.size(); ++f) {
          WholeVector whole(dof_handler->n_dofs());
          for (std::size_t i = 0; i < cells.size(); ++i)
            cells[i]->set_dof_values_by_interpolation(on_cells[f][i], whole);
          Vector owned =
              continuous.restrict(whole.begin() + continuous.owned->local_range().first);
          fields[f].swap(owned);
        }
      }

      const Parameters &parameters;
      const CoarseSpaceRule needs_coarse_space;
      MPI_Comm communicator;
      const dealii::FESystem<dim> element;
      BoxRows box_rows;
      /// The coarse mesh that `box_rows` describes, if the box is refined by rows.
      MeshDescription graded_box;
      std::optional<NamedTriangulation<dim>> mesh;
      std::optional<dealii::DoFHandler<dim>> dof_handler;
      FieldSplit current_spaces;
      const Space &continuous = current_spaces.continuous;
    };
  } // namespace

  std::unique_ptr<Mesh> Mesh::create(const Parameters &parameters,
                                     const CoarseSpaceRule needs_coarse_space,
                                     MPI_Comm communicator)
  {
    if (parameters.dimension == 2)
      return std::make_unique<MeshInDimension<2>>(parameters, needs_coarse_space,
                                                  communicator);
    return std::make_unique<MeshInDimension<3>>(parameters, needs_coarse_space,
                                                communicator);
  }
} // namespace kinkband
