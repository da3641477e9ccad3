// The quasi-Newton Hessian, held as R'R with R upper triangular.
#ifndef HESSIAN_HPP
#define HESSIAN_HPP

#include "algebra.hpp"

namespace sqp {

class Hessian {
public:
    explicit Hessian(int n, double diagonal = 1) : r(n, n) { reset(diagonal); }

    void reset(double diagonal);
    void add_square(Vector row); // of a row vector
    void add_identity(double multiple);
    // The BFGS update. Returns whether it had to be damped to keep the matrix positive definite.
    bool update(const Vector &step, Vector change, double least_share);
    void scale(double multiple);

    Vector times_r(const Vector &v) const;
    Vector times(const Vector &v) const;
    void solve_r(Vector &v) const;
    void solve_r_transposed(double *v) const;
    double curvature(const Vector &v) const;
    Hessian diagonal() const;
    double largest_diagonal() const;

    Matrix r;
};

} // namespace sqp

#endif
