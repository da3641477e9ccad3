// The bounds and the linear constraints, outside which no function is evaluated.
#ifndef REGION_HPP
#define REGION_HPP

#include <optional>

#include "qp.hpp"

namespace sqp {

class Region {
public:
    explicit Region(const classic &problem);

    // What a step from x must satisfy, with room left for this many more rows.
    Constraints around(const Vector &x, int more_rows = 0) const;
    // How far row k may be violated at x: the tolerance, and what rounding makes unavoidable.
    double tolerance(int k, const Vector &x) const;
    bool contains(const Vector &x) const;
    // The longest multiple of a step that stays inside. A row that x is on, and if asked a bound,
    // may use most of its tolerance.
    double room(const Vector &x, const Vector &step, bool bounds_yield = false) const;
    // x + length * step, exactly on any bound that it reaches.
    Vector moved(const Vector &x, double length, const Vector &step) const;
    // The point inside that is nearest to x, if one is found.
    std::optional<Vector> nearest(Vector x, Qp &qp, int64_t iteration_limit = INT32_MAX) const;

    const int n;
    Matrix rows;
    const double *const lower, *const upper;

private:
    const double linear_tolerance;
};

} // namespace sqp

#endif
