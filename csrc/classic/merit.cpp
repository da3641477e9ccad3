#include "merit.hpp"

namespace sqp {

Merit::Merit(const classic &problem)
    : m(problem.constraints.count), first_output(problem.objective.count),
      lower(problem.lower + problem.variable_count + problem.linear_count),
      upper(problem.upper + problem.variable_count + problem.linear_count), slacks(m),
      slack_steps(m), multiplier_steps(m)
{
    restart();
}

void Merit::restart()
{
    multipliers.assign(m, 0), penalties.assign(m, 0);
    is_fresh = true, damping = 1;
}

void Merit::aim(const Point &from, const Vector &step, const double *qp_multipliers,
                double curvature)
{
    p = step;
    if (is_fresh && !largest(multipliers))
        multipliers.assign(qp_multipliers, qp_multipliers + m);
    is_fresh = false;
    for (int i = 0; i < m; i++) {
        double c = from.values[first_output + i];
        slacks[i] = std::clamp(penalties[i] > 0 ? c - multipliers[i] / penalties[i] : c, lower[i],
                               upper[i]);
        slack_steps[i] = c + dot(from.derivatives[first_output + i], p) - slacks[i];
        multiplier_steps[i] = qp_multipliers[i] - multipliers[i];
    }
    choose_penalties(from, curvature);
}

// Twice the least penalties that will do. Those that are far larger fall, but ever more
// reluctantly.
void Merit::choose_penalties(const Point &from, double curvature)
{
    Vector squares(m), old = penalties;
    for (int i = 0; i < m; i++)
        squares[i] = std::pow(residual(from, i, 0), 2);
    penalties.assign(m, 0);
    double needed = slope(from, 0) + curvature / 2, length = norm(squares);
    for (int i = 0; i < m; i++) {
        double least = needed > 0 && length > 0 ? needed / length * (squares[i] / length) : 0;
        least = std::min(2 * least, 1e30);
        double kept =
            old[i] < 4 * (least + damping) ? old[i] : std::sqrt(old[i] * (least + damping));
        penalties[i] = std::max(least, kept);
    }
    bool is_falling = norm(penalties) < norm(old);
    if (is_falling != was_falling)
        damping *= 2;
    was_falling = is_falling;
}

double Merit::residual(const Point &point, int i, double length) const
{
    return point.values[first_output + i] - (slacks[i] + length * slack_steps[i]);
}

double Merit::value(const Point &point, double length) const
{
    double total = point.f;
    for (int i = 0; i < m; i++) {
        double r = residual(point, i, length);
        total += r * (penalties[i] * r / 2 - multipliers[i] - length * multiplier_steps[i]);
    }
    return total;
}

double Merit::slope(const Point &point, double length) const
{
    double total = dot(point.g, p);
    for (int i = 0; i < m; i++) {
        double r = residual(point, i, length);
        double rate = dot(point.derivatives[first_output + i], p) - slack_steps[i];
        total += rate * (penalties[i] * r - multipliers[i] - length * multiplier_steps[i])
                 - r * multiplier_steps[i];
    }
    return total;
}

double Merit::size(const Point &point) const
{
    double total = std::abs(point.f) + size_of_terms(point.g.data(), point.x);
    for (int i = 0; i < m; i++)
        total += std::abs(multipliers[i])
                 * (std::abs(point.values[first_output + i])
                    + size_of_terms(point.derivatives[first_output + i], point.x));
    return total;
}

void Merit::advance(double length)
{
    add(multipliers, length, multiplier_steps.data());
}

} // namespace sqp
