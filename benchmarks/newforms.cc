// Times eclib's search for the rational newforms of one level, which is the first step to its curves.
#include <ctime>
#include <eclib/newforms.h>

int main(int, char **arguments) {
  const int plus_space = 1, eigenvalues = 25;
  newforms forms(std::atol(arguments[1]), 0);
  forms.createfromscratch(plus_space, eigenvalues);
  std::cout << forms.n1ds << " newforms in " << double(std::clock()) / CLOCKS_PER_SEC << " CPU s" << std::endl;
}
