// The augmented Lagrangian f - l'(c - s) + sum of rho (c - s)^2 / 2, along a step in x, in the
// multipliers l and in the slacks s together.
#ifndef MERIT_HPP
#define MERIT_HPP

#include "functions.hpp"

namespace sqp {

class Merit {
public:
    Merit(const classic &problem);

    // Set out from a point, with penalties that make the slope at most -curvature / 2.
    void aim(const Point &from, const Vector &p, const double *qp_multipliers, double curvature);
    double value(const Point &point, double length) const;
    double slope(const Point &point, double length) const;
    // The size of the value's terms, and so of its rounding.
    double size(const Point &point) const;
    void advance(double length);
    void restart();

    Vector multipliers;

private:
    double residual(const Point &point, int i, double length) const;
    void choose_penalties(const Point &from, double curvature);

    const int m, first_output;
    const double *const lower, *const upper;
    Vector p, slacks, slack_steps, multiplier_steps, penalties;
    double damping = 1;
    bool is_fresh = true, was_falling = false;
};

} // namespace sqp

#endif
