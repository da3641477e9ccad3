// Give each constraint a variable of its own, so that the entries where they meet are large.
#ifndef MATCHING_HPP
#define MATCHING_HPP

#include "matrix.hpp"

const int SINGLE = -1;

// Returns the place of each place's mate, or SINGLE. The time is linear in the entries: where the
// best matching would take longer to find, some constraints stay single.
std::vector<int> match(const Matrix &matrix);

#endif
