// Verify Level: the caller's derivatives against differences.
#include "solver.hpp"

namespace sqp {

// One difference, along a direction that stays within the region.
bool Solver::passes_cheap_test(const Point &point)
{
    Vector step = scattered(point.x, 0), values;
    if (!differences.ignores_region) {
        Step within = Qp(problem).project(step, region.around(point.x));
        step = within.is_solved ? within.p : Vector(n);
    }
    Flags wanted(functions.count);
    for (int i = 0; i < functions.count; i++)
        wanted[i] = std::isfinite(dot(point.derivatives[i], step)); // that is, it has no gap
    double h = settings.forward_interval > 0 ? settings.forward_interval
                                             : std::sqrt(settings.function_precision);
    Vector x = differences.ignores_region ? sum(point.x, h, step) : region.moved(point.x, h, step);
    if (x == point.x || !functions.sample(x, wanted, values))
        return true;
    step = sum(x, -1, point.x);
    for (int i = 0; i < functions.count; i++) {
        if (!wanted[i])
            continue;
        double miss = std::abs(values[i] - point.values[i] - dot(point.derivatives[i], step));
        double noise = 1e3 * settings.function_precision * (1 + std::abs(point.values[i]));
        if (miss > 1e-2 * size_of_terms(point.derivatives[i], step) + noise)
            return false;
    }
    return true;
}

// Returns false if an element has no correct digit. One that is surely wrong, but less so, is
// differenced from here on, since the caller did not ask to be stopped by it.
bool Solver::check_derivatives(Point &point)
{
    bool is_suspect = !passes_cheap_test(point);
    Matrix asked(functions.count, n);
    bool has_any = false;
    auto source_of = [&](int i) {
        return i < functions.first_constraint ? &problem.objective : &problem.constraints;
    };
    for (int i = 0; i < functions.count; i++) {
        const source &own = *source_of(i);
        for (int j = 0; j < n; j++) {
            bool is_wanted = own.is_checked ? own.first_checked <= j && j <= own.last_checked
                                            : is_suspect && !problem.objective.is_checked
                                                  && !problem.constraints.is_checked;
            if (is_wanted && !std::isnan(point.derivatives[i][j])
                && problem.lower[j] < problem.upper[j])
                asked[i][j] = NAN, has_any = true;
        }
    }
    if (!has_any)
        return true;
    // At a kink, or where a function is rough, the three disagree and nothing is concluded.
    Matrix central = asked, forward = asked, backward = asked;
    Vector reach;
    if (!differences.estimate(point, Differences::CENTRAL, central, reach)
        || !differences.estimate(point, Differences::BACKWARD, backward, reach)
        || !differences.estimate(point, Differences::FORWARD, forward, reach))
        return true;

    bool passes = true;
    for (int i = 0; i < functions.count; i++) {
        for (int j = 0; j < n; j++) {
            if (!std::isnan(asked[i][j]))
                continue;
            double claim = point.derivatives[i][j], estimate = central[i][j],
                   miss = std::abs(claim - estimate);
            double doubt =
                10 * settings.function_precision * (1 + std::abs(point.values[i])) * reach[j]
                + std::abs(forward[i][j] - estimate) + std::abs(backward[i][j] - estimate);
            double size = std::max(std::abs(claim), std::abs(estimate));
            finding found = miss <= 5 * doubt + 1e-2 * size ? RIGHT : DOUBTFUL;
            if (found == DOUBTFUL && miss > (source_of(i)->is_checked ? 0.45 : 0.85) * size)
                found = WRONG, passes = false;
            if (found == DOUBTFUL)
                functions.distrust(i, j), point.derivatives[i][j] = NAN, point.is_complete = false;
            size_t k = size_t(i) * n + j;
            problem.findings[k] = found, problem.claims[k] = claim, problem.estimates[k] = estimate;
        }
    }
    return passes;
}

} // namespace sqp
