// QDLDL's factors of one pattern. It does not pivot, so tiny diagonal entries are raised.
#ifndef QDLDL_HPP
#define QDLDL_HPP

#include "matrix.hpp"

// A diagonal entry smaller than its floor is raised to it. Too little lets rounding grow, and too
// much hides the matrix's small eigenvalues. An entry that no earlier row updates is a pivot as it
// stands, and needs the most.
struct Floors {
    double as_it_stands, if_updated;
    bool is_for_zeros_only = false;
};
const double HIGHEST_FLOOR = 1e-9;

class Qdldl {
public:
    explicit Qdldl(Matrix &matrix);

    double multiplications() const;
    // Returns the number of negative pivots, or -1 at a zero one. The matrix is left as it was.
    int factor(Floors floors);
    void solve(double *side) const;
    // Returns false if the factors are too small to be worth faulting in again, and keeps them.
    bool release();

    bool has_tiny_diagonal = false;

private:
    Matrix &matrix;
    int64_t fill;
    Indices counts, tree, iwork, l_starts, l_rows;
    Reals l_values, pivots, inverses, work, diagonal;
    std::vector<unsigned char> marks;
};

#endif
