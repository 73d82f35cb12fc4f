#include <kinkband/application/run.h>

int main(int argc, char **argv)
{
  return kinkband::run(argc, argv);
}
