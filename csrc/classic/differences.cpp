#include "differences.hpp"

namespace sqp {

// A gradient is the sum, over the directions, of the slope along each times its `normal`.
struct Differences::Direction {
    int variable;
    double length;
    Vector step, normal;
    Flags wanted; // outputs
};

Differences::Differences(const classic_settings &settings, Functions &functions,
                         const Region &region)
    : settings(settings), functions(functions), region(region), scales(region.n, INFINITY)
{
}

double Differences::interval(int j, const Vector &x, Formula formula) const
{
    double size = 1 + std::abs(x[j]), precision = settings.function_precision;
    double given = formula == CENTRAL ? settings.central_interval : settings.forward_interval;
    if (given > 0)
        return given * size;
    size = std::min(size, std::max(scales[j], 1e-3 * std::abs(x[j])));
    return size * (formula == CENTRAL ? std::cbrt(precision) : std::sqrt(precision));
}

double Differences::room(const Vector &x, const Vector &step, double sign, bool bounds_yield) const
{
    return ignores_region ? INFINITY
                          : region.room(x, sum(Vector(x.size()), sign, step), bounds_yield);
}

std::vector<Differences::Direction> Differences::directions(const Point &point, Formula formula,
                                                            const Matrix &derivatives) const
{
    int n = region.n;
    std::vector<Direction> all;
    Flags any(functions.count);
    bool is_hemmed_in = false;
    for (int j = 0; j < n; j++) {
        Direction one = {j, interval(j, point.x, formula), Vector(n), Vector(n),
                         Flags(functions.count)};
        one.step[j] = one.normal[j] = 1;
        for (int i = 0; i < functions.count; i++)
            any[i] |= one.wanted[i] = std::isnan(derivatives[i][j]);
        if (region.rows.height && region.upper[j] - region.lower[j] > 4 * one.length
            && std::count(one.wanted.begin(), one.wanted.end(), true))
            is_hemmed_in |=
                std::max(room(point.x, one.step, 1), room(point.x, one.step, -1)) < 2 * one.length;
        all.push_back(std::move(one));
    }
    if (is_hemmed_in) {
        follow_rows(point.x, formula, all);
        for (Direction &one : all)
            one.wanted = any;
    }
    return all;
}

// Some variable cannot move alone, so exchange variables for the rows that are in the way. Each
// direction then moves one row or one remaining variable, and keeps to all the others. Only the
// step across an equality must be short enough to stay within its tolerance.
void Differences::follow_rows(const Vector &x, Formula formula, std::vector<Direction> &along) const
{
    int n = region.n;
    Vector lengths(n), freedom(n);
    for (int j = 0; j < n; j++) {
        lengths[j] = interval(j, x, formula);
        double gap = std::min(x[j] - region.lower[j], region.upper[j] - x[j]);
        freedom[j] = lengths[j] * std::clamp(gap / (100 * lengths[j]), 1e-6, 1.0);
    }
    for (int i = 0; i < region.rows.height; i++) {
        const double *row = region.rows[i];
        double value = dot(row, x), reach = size_of_terms(row, lengths), best = 0;
        if (std::min(value - region.lower[n + i], region.upper[n + i] - value) > 2 * reach)
            continue;
        Vector rates(n);
        int pivot = -1;
        for (int j = 0; j < n; j++) {
            rates[j] = dot(row, along[j].step);
            double merit = std::abs(rates[j]) * freedom[j];
            if (merit > best && std::abs(rates[j]) * lengths[j] > 1e-8 * reach)
                best = merit, pivot = j;
        }
        if (pivot < 0)
            continue;
        for (int j = 0; j < n; j++) {
            if (j == pivot || rates[j] == 0)
                continue;
            add(along[j].step, -rates[j] / rates[pivot], along[pivot].step.data());
            add(along[pivot].normal, rates[j] / rates[pivot], along[j].normal.data());
        }
        freedom[pivot] = 0;
    }
    for (Direction &one : along) {
        one.variable = -1;
        for (int j = 0; j < n; j++) {
            if (std::abs(one.step[j]) * one.length < 1e-10 * lengths[j])
                one.step[j] = 0;
            one.length = std::min(one.length, lengths[j] / std::abs(one.step[j]));
        }
    }
}

bool Differences::along(const Point &point, Direction &direction, Formula formula, Vector &slopes)
{
    const Vector &x = point.x;
    double h = direction.length, ahead = room(x, direction.step, 1),
           behind = room(x, direction.step, -1);
    // Between equal bounds, the only room is their tolerance.
    bool leaves =
        ignores_region || std::max(ahead, behind) < std::min(h, settings.linear_tolerance / 2);
    if (leaves)
        ahead = room(x, direction.step, 1, true), behind = room(x, direction.step, -1, true);
    bool is_two_sided = formula == CENTRAL && std::min(ahead, behind) >= h;
    double needed = formula == CENTRAL && !is_two_sided ? 2 * h : h,
           sign = formula == BACKWARD ? -1 : 1;
    if ((sign > 0 ? ahead : behind) < needed)
        sign = ahead >= behind ? 1 : -1;
    if (std::max(ahead, behind) < needed)
        h = direction.length = std::min(h, std::max(ahead, behind)), formula = FORWARD;
    slopes.assign(functions.count, 0);

    Vector near, far;
    auto sample = [&](double length, Vector &values) {
        Vector at =
            leaves ? sum(x, length, direction.step) : region.moved(x, length, direction.step);
        return functions.sample(at, direction.wanted, values);
    };
    if (direction.variable >= 0) // so that the step is exactly the one that is divided by
        h = std::abs((x[direction.variable] + sign * h) - x[direction.variable]);
    if (h == 0)
        return true;
    if (!sample(sign * h, near)) {
        sign = -sign, is_two_sided = false;
        if (!((sign > 0 ? ahead : behind) >= h && sample(sign * h, near)))
            return leaves;
        formula = FORWARD;
    }
    bool has_far = formula == CENTRAL && sample(is_two_sided ? -sign * h : 2 * sign * h, far);
    for (int i = 0; i < functions.count; i++) {
        if (!direction.wanted[i])
            continue;
        double rise = near[i] - point.values[i];
        if (has_far)
            rise =
                is_two_sided ? (near[i] - far[i]) / 2 : 2 * rise - (far[i] - point.values[i]) / 2;
        slopes[i] = sign * rise / h;
        if (has_far) // Make it the second difference.
            far[i] = is_two_sided ? near[i] + far[i] - 2 * point.values[i]
                                  : far[i] + point.values[i] - 2 * near[i];
    }
    if (has_far && direction.variable >= 0)
        learn_scale(point, direction, far);
    return true;
}

// A variable's scale is the distance over which its curvature changes a function by its own size.
void Differences::learn_scale(const Point &point, const Direction &direction, const Vector &bends)
{
    double bend = 0;
    for (int i = 0; i < functions.count; i++)
        if (direction.wanted[i])
            bend = std::max(bend, std::abs(bends[i]) / (1 + std::abs(point.values[i])));
    double &scale = scales[direction.variable], found = direction.length / std::sqrt(bend);
    double expected = std::pow(settings.function_precision, 2.0 / 3);
    if (bend > 1e3 * expected) // far above what noise could do
        scale = found, has_rescaled = true;
    else if (bend < 1e-2 * expected)
        scale *= 10;
}

bool Differences::estimate(const Point &point, Formula formula, Matrix &derivatives, Vector &reach)
{
    Matrix sums(functions.count, region.n);
    Vector slopes;
    reach.assign(region.n, 0);
    for (Direction &direction : directions(point, formula, derivatives)) {
        if (!std::count(direction.wanted.begin(), direction.wanted.end(), true))
            continue;
        if (!along(point, direction, formula, slopes))
            return false;
        for (int j = 0; j < region.n; j++) {
            reach[j] += std::abs(direction.normal[j]) / direction.length;
            for (int i = 0; i < functions.count && direction.normal[j] != 0; i++)
                sums[i][j] += slopes[i] * direction.normal[j];
        }
    }
    for (size_t k = 0; k < sums.all.size(); k++)
        if (std::isnan(derivatives.all[k]))
            derivatives.all[k] = sums.all[k];
    return largest(sums.all) < DBL_MAX;
}

bool Differences::complete(Point &point)
{
    if (point.is_complete)
        return true;
    if (!functions.supply(point))
        return false;
    // The first point's differences are central, and are repeated until the scales settle.
    bool chooses = !has_scales && !(settings.forward_interval > 0);
    Matrix given = point.derivatives;
    Vector reach;
    for (int round = 0; round == 0 || (chooses && has_rescaled && round < 3); round++) {
        has_rescaled = false;
        point.derivatives = given;
        if (!estimate(point, is_central || chooses ? CENTRAL : FORWARD, point.derivatives, reach))
            return false;
    }
    has_scales = true;
    functions.assemble(point);
    return true;
}

} // namespace sqp
