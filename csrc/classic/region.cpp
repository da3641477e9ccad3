#include "region.hpp"

namespace sqp {

Region::Region(const classic &problem)
    : n(problem.variable_count), rows(problem.linear_count, n), lower(problem.lower),
      upper(problem.upper), linear_tolerance(problem.settings.linear_tolerance)
{
    std::copy_n(problem.linear, rows.all.size(), rows.all.begin());
}

Constraints Region::around(const Vector &x, int more_rows) const
{
    Constraints steps = {Matrix(rows.height + more_rows, n), {}, {}, {}};
    std::copy(rows.all.begin(), rows.all.end(), steps.rows.all.begin());
    for (int k = 0; k < n + rows.height; k++) {
        double value = steps.value(k, x);
        steps.lower.push_back(lower[k] - value), steps.upper.push_back(upper[k] - value);
        steps.allowed.push_back(0.25 * tolerance(k, x));
    }
    return steps;
}

double Region::tolerance(int k, const Vector &x) const
{
    double terms = k < n ? std::abs(x[k]) : size_of_terms(rows[k - n], x);
    return std::max(linear_tolerance, 8 * DBL_EPSILON * terms);
}

bool Region::contains(const Vector &x) const
{
    for (int k = n; k < n + rows.height; k++)
        if (!(std::abs(excess(dot(rows[k - n], x), lower[k], upper[k])) <= tolerance(k, x)))
            return false;
    return true;
}

double Region::room(const Vector &x, const Vector &step, bool bounds_yield) const
{
    double longest = INFINITY;
    for (int k = 0; k < n + rows.height; k++) {
        double rate = k < n ? step[k] : dot(rows[k - n], step);
        if (rate == 0)
            continue;
        double value = k < n ? x[k] : dot(rows[k - n], x);
        double gap = rate > 0 ? upper[k] - value : value - lower[k];
        if ((k >= n || bounds_yield) && gap <= 0.1 * tolerance(k, x))
            gap += 0.8 * tolerance(k, x);
        longest = std::min(longest, std::max(gap, 0.0) / std::abs(rate));
    }
    return longest;
}

Vector Region::moved(const Vector &x, double length, const Vector &step) const
{
    Vector end = sum(x, length, step);
    for (int j = 0; j < n; j++) {
        double rounding = step[j] == 0 ? 0 : 1e-13 * std::max(std::abs(x[j]), std::abs(end[j]));
        if (end[j] <= lower[j] + rounding)
            end[j] = lower[j];
        else if (end[j] >= upper[j] - rounding)
            end[j] = upper[j];
    }
    return end;
}

std::optional<Vector> Region::nearest(Vector x, Qp &qp, int64_t iteration_limit) const
{
    Vector none(n), clipped = moved(x, 0, none);
    if (contains(clipped))
        return clipped;
    // Rows that can be met only within their tolerance are feasible too.
    for (double slack : {0.0, 0.0, 0.5}) {
        Constraints steps = around(x);
        for (int k = n; k < steps.count(); k++)
            steps.lower[k] -= slack * tolerance(k, x), steps.upper[k] += slack * tolerance(k, x);
        Step step = qp.project(none, steps, iteration_limit);
        if (largest(step.p) < DBL_MAX)
            x = moved(x, 1, step.p);
        if (contains(x))
            return x;
    }
    return std::nullopt;
}

} // namespace sqp
