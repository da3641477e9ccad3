// The line search.
#include "solver.hpp"

namespace sqp {

namespace {

struct Sample {
    double length, value, slope;
};

const int MOST_TRIALS = 40;
const double ENOUGH_DECREASE = 1e-4;
// A likelihood is often far noisier than Function Precision says. Changes of less than this share
// of the merit function are judged by its slope.
const double POSSIBLE_NOISE = 1e-9;

// The minimum of the cubic through two samples, kept well between them.
double interpolate(const Sample &good, const Sample &bad)
{
    double span = bad.length - good.length, rise = bad.value - good.value;
    if (!std::isfinite(rise) || !std::isfinite(bad.slope))
        return good.length + 0.25 * span;
    double first = good.slope * span, last = bad.slope * span;
    double cube = first + last - 2 * rise, square = 3 * rise - 2 * first - last;
    double share = -first / (square + std::sqrt(std::max(square * square - 3 * cube * first, 0.0)));
    double by_parabola = -first / (2 * (rise - first));
    if (rise > 0 && !(share <= by_parabola)) // A steep wall misleads the cubic.
        share = by_parabola < 1e-2 ? by_parabola : (share + by_parabola) / 2;
    return good.length + span * (share > 0 ? std::clamp(share, 0.1, 0.9) : 0.5);
}

} // namespace

// With small penalties the merit function may fall for ever, far from the constraints.
bool Solver::is_tame(const Point &trial) const
{
    for (int i = functions.first_constraint, k = first_nonlinear; i < functions.count; i++, k++) {
        double size = norm(Vector(at.derivatives[i], at.derivatives[i] + n)) * (1 + norm(at.x));
        if (std::abs(excess(trial.values[i], problem.lower[k], problem.upper[k]))
            > std::max(most_violation, 0.1 * size))
            return false;
    }
    return true;
}

// Returns the length of the step to `best`, or 0 if it finds nothing better.
double Solver::search(const Step &step, Point &best)
{
    const Vector &p = step.p;
    merit.aim(at, p, step.multipliers.data() + first_nonlinear, hessian.curvature(p));
    const Sample start = {0, merit.value(at, 0), merit.slope(at, 0)};
    double size = merit.size(at), rounding = settings.function_precision * size;
    double noise = std::max(POSSIBLE_NOISE * size, rounding);
    problem.progress.merit = start.value;
    met_non_finite = false;
    if (!(start.slope < rounding))
        return 0;

    double longest = m ? 1 : std::max(1.0, region.room(at.x, p));
    double length = std::min(1.0, settings.step_limit * (1 + norm(at.x)) / norm(p));
    if (length < 1)
        flag('L');
    // With no curvature known, a steep start would leap far past its valley. Most objectives do
    // not fall below 0, which suggests a length (Fletcher's rule). The search may go further.
    if (!updates && !is_trusted && is_feasible() && at.f > 0 && start.slope < 0)
        length = std::min(length, std::max(4 * at.f / -start.slope, 1e-6 * length));
    Sample good = start, bad = {INFINITY, NAN, NAN};
    Point trial;
    for (int count = 0; count < MOST_TRIALS; count++) {
        trial.x = region.moved(at.x, length, p);
        if (!region.contains(trial.x))
            trial.x = region.nearest(trial.x, qp).value_or(at.x);
        if (trial.x == at.x)
            break;
        Sample here = {length, NAN, NAN};
        if (!functions.evaluate(trial)) {
            met_non_finite = true;
        } else if (is_tame(trial)) {
            here.value = merit.value(trial, length);
            here.slope = trial.is_complete
                             ? merit.slope(trial, length)
                             : 2 * (here.value - good.value) / (length - good.length) - good.slope;
        }
        double expected = -start.slope * length, gain = start.value - here.value;
        bool is_better = gain >= ENOUGH_DECREASE * expected && here.value < good.value;
        if (expected <= noise && gain >= -noise
            && (trial.is_complete ? here.slope <= -0.9 * start.slope
                                  : count == 0 && gain >= -rounding))
            is_better = true;
        if (expected <= rounding && gain >= -rounding && count == 0)
            is_better = true;
        if (!is_better) {
            bad = here;
        } else {
            if (here.slope * (good.length - length) < 0)
                bad = good;
            good = here;
            std::swap(best, trial);
            bool is_bracketed = std::isfinite(bad.length);
            if (std::abs(here.slope) <= -settings.search_tolerance * start.slope
                || (is_bracketed ? settings.search_tolerance >= 0.5 : length >= longest)
                || !(start.slope < 0) || (!best.is_complete && expected <= noise)
                || length * norm(p) > settings.infinite_step)
                break;
        }
        if (std::isinf(bad.length)) {
            double flattening = 1 - good.slope / start.slope;
            length = std::min(longest,
                              length * std::clamp(flattening > 0 ? 1 / flattening : 10, 2.0, 10.0));
        } else {
            length = interpolate(good, bad);
            bool is_narrow = std::abs(bad.length - good.length) < 1e-3 * good.length;
            if (is_narrow || (!good.length && -start.slope * length < 0.1 * rounding))
                break;
        }
    }
    if (good.length > 0 && !differences.complete(best))
        return met_non_finite = true, 0;
    problem.progress.merit = good.value;
    return good.length;
}

} // namespace sqp
