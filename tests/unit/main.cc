#include <kinkband/application/process.h>

#include <deal.II/base/mpi.h>

#include <gtest/gtest.h>

int main(int argc, char **argv)
{
  testing::InitGoogleTest(&argc, argv);
  kinkband::prepare_mpi();
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  kinkband::limit_threads(1);
  return RUN_ALL_TESTS();
}
