#include "qp.hpp"

namespace sqp {

namespace {

// As in DAQP's api.h and types.h, with room to spare for later releases.
struct DaqpProblem {
    int n, m, simple_bounds;
    double *h, *f, *a, *upper, *lower;
    int *sense;
    void *spare[8];
};
struct DaqpSettings {
    double primal_tolerance, dual_tolerance, zero_tolerance, pivot_tolerance, progress_tolerance;
    int cycle_tolerance, iteration_limit;
    double others[32];
};
struct DaqpResult {
    double *x, *multipliers, value, soft_slack;
    int flag, iterations;
    double others[8];
};
enum { ACTIVE = 1, LOWER = 2, IMMUTABLE = 4, OPTIMAL = 1 };

const double ZERO = 1e-13, FAR = 1e30;
const int FEW_CONSTRAINTS = 100;

double miss(const Constraints &constraints, int k, const Step &step)
{
    double value = constraints.value(k, step.p), lower = constraints.lower[k],
           upper = constraints.upper[k];
    if (step.states[k] == FREE)
        return excess(value, lower, upper);
    return value - (step.states[k] == AT_UPPER ? upper : lower);
}

bool is_accurate(const Constraints &constraints, const Step &step)
{
    int n = constraints.rows.width;
    for (int k = 0; k < constraints.count(); k++) {
        double terms = k < n ? std::abs(step.p[k]) : size_of_terms(constraints.rows[k - n], step.p);
        if (!(std::abs(miss(constraints, k, step)) <= constraints.allowed[k] + 1e-10 * terms))
            return false;
    }
    return largest(step.p) < DBL_MAX;
}

} // namespace

// Minimise |u| with lower <= rows u <= upper. The rows have unit length. With u = Rp + inv(R')g
// that is the QP, and DAQP need not square R's condition by factorising R'R again.
struct Qp::Distance {
    Matrix rows;
    Vector lower, upper, lengths, u, multipliers;
    std::vector<int> origins, sense;
};

void Constraints::add_normal(Vector &to, double factor, int k) const
{
    if (k < rows.width)
        to[k] += factor;
    else
        add(to, factor, rows[k - rows.width]);
}

bool Constraints::admit_zero(const Vector &tolerances)
{
    bool changes = false;
    for (int k = 0; k < count(); k++) {
        double missed = std::abs(excess(0, lower[k], upper[k]));
        if (missed > 0 && missed <= tolerances[k]) {
            lower[k] = std::min(lower[k], 0.0), upper[k] = std::max(upper[k], 0.0);
            changes = true;
        }
    }
    return changes;
}

bool Qp::run(Distance &d, int64_t iteration_limit)
{
    int n = d.rows.width, m = int(d.origins.size());
    d.u.assign(n, 0), d.multipliers.assign(m, 0);
    double size = 0;
    for (int k = 0; k < m; k++)
        size = std::max(size, std::abs(excess(0, d.lower[k], d.upper[k])));
    if (!(size > 0 && size < DBL_MAX))
        return size == 0;
    Vector lower(m), upper(m);
    for (int k = 0; k < m; k++) {
        lower[k] = std::max(d.lower[k] / size, -FAR), upper[k] = std::min(d.upper[k] / size, FAR);
        // DAQP gives up on equalities that depend on each other, but not on narrow ranges.
        upper[k] = std::max(upper[k], lower[k] + 2 * ZERO);
    }
    DaqpSettings settings = {};
    reinterpret_cast<void (*)(DaqpSettings *)>(problem.daqp_default_settings)(&settings);
    settings.primal_tolerance = 1e-12, settings.zero_tolerance = ZERO;
    settings.progress_tolerance = 0, settings.dual_tolerance = 1e-14;
    settings.iteration_limit = int(std::min<int64_t>(iteration_limit + 2, 100 + 20 * (m + n)));
    DaqpProblem qp = {
        n, m, 0, nullptr, nullptr, d.rows[0], upper.data(), lower.data(), d.sense.data(), {}};
    DaqpResult result = {d.u.data(), d.multipliers.data(), 0, 0, 0, 0, {}};
    reinterpret_cast<void (*)(DaqpResult *, DaqpProblem *, DaqpSettings *)>(problem.daqp_quadprog)(
        &result, &qp, &settings);
    iterations += std::max(result.iterations - 1, 0);
    for (double &entry : d.u)
        entry *= size;
    for (double &entry : d.multipliers)
        entry *= -size;
    return result.flag == OPTIMAL && largest(d.u) < DBL_MAX;
}

// Each constraint costs a triangular solve, so of many try at first only those that seem to matter.
Step Qp::solve(const Hessian &hessian, const Vector &gradient, const Constraints &constraints,
               const States &guess, int64_t iteration_limit)
{
    if (constraints.count() <= FEW_CONSTRAINTS)
        return solve_with_all(hessian, gradient, constraints, guess, iteration_limit);
    Constraints some = constraints;
    for (int k = 0; k < some.count(); k++)
        if (some.lower[k] < 0 && some.upper[k] > 0 && (guess.empty() || guess[k] <= FREE))
            some.lower[k] = -INFINITY, some.upper[k] = INFINITY;
    Step step = solve_with_all(hessian, gradient, some, guess, iteration_limit);
    if (step.is_solved && is_accurate(constraints, step))
        return step;
    return solve_with_all(hessian, gradient, constraints, step.is_solved ? step.states : guess,
                          iteration_limit);
}

Step Qp::solve_with_all(const Hessian &hessian, const Vector &gradient,
                        const Constraints &constraints, const States &guess,
                        int64_t iteration_limit)
{
    int n = constraints.rows.width, count = constraints.count();
    Step step = {false, Vector(n), Vector(count), States(count)};
    Vector v = gradient, row(n);
    hessian.solve_r_transposed(v.data());
    Distance d;
    d.rows.width = n;
    for (int k = 0; k < count; k++) {
        double lower = constraints.lower[k], upper = constraints.upper[k];
        if (std::isinf(lower) && std::isinf(upper))
            continue;
        row.assign(n, 0);
        constraints.add_normal(row, 1, k);
        hessian.solve_r_transposed(row.data());
        double length = norm(row);
        if (length < 1e-150) // If this one is violated, the last check finds it.
            continue;
        for (double &entry : row)
            entry /= length;
        d.rows.all.insert(d.rows.all.end(), row.begin(), row.end());
        double shift = dot(row, v);
        d.lower.push_back(lower / length + shift), d.upper.push_back(upper / length + shift);
        d.lengths.push_back(length), d.origins.push_back(k);
        int state = guess.empty() ? FREE : guess[k];
        bool is_held = state > FREE && std::isfinite(state == AT_UPPER ? upper : lower);
        d.sense.push_back(!is_held ? 0 : state == AT_UPPER ? ACTIVE : ACTIVE | LOWER);
    }
    if (!(largest(v) < DBL_MAX && largest(d.lengths) < DBL_MAX))
        return step;
    if (!run(d, iteration_limit)) {
        if (std::count(d.sense.begin(), d.sense.end(), 0) == int(d.sense.size()))
            return step;
        d.sense.assign(d.sense.size(), 0);
        if (!run(d, iteration_limit))
            return step;
    }

    iterations++; // the step to the minimum, after the changes to the working set
    step.p = sum(d.u, -1, v);
    hessian.solve_r(step.p);
    for (size_t at = 0; at < d.origins.size(); at++) {
        double multiplier = step.multipliers[d.origins[at]] = d.multipliers[at] / d.lengths[at];
        step.states[d.origins[at]] = multiplier > 0 ? AT_LOWER : multiplier < 0 ? AT_UPPER : FREE;
    }
    for (int pass = 0; pass < 3 && !step.is_solved; pass++) {
        refine(hessian, gradient, constraints, d, step);
        for (int j = 0; j < n; j++)
            step.p[j] -= step.states[j] ? miss(constraints, j, step) : 0;
        step.is_solved = is_accurate(constraints, step);
    }
    return step;
}

// Near a solution p is a small difference of large vectors. Solve for its error, with the same
// constraints held.
void Qp::refine(const Hessian &hessian, const Vector &gradient, const Constraints &constraints,
                const Distance &whole, Step &step)
{
    int n = constraints.rows.width;
    Vector v = sum(hessian.times(step.p), 1, gradient);
    for (int k = 0; k < constraints.count(); k++)
        constraints.add_normal(v, -step.multipliers[k], k);
    hessian.solve_r_transposed(v.data());
    Distance d;
    d.rows.width = n;
    for (int at = 0; at < int(whole.origins.size()); at++) {
        if (step.states[whole.origins[at]] == FREE)
            continue;
        d.rows.all.insert(d.rows.all.end(), whole.rows[at], whole.rows[at] + n);
        d.lower.push_back(dot(whole.rows[at], v)
                          - miss(constraints, whole.origins[at], step) / whole.lengths[at]);
        d.origins.push_back(at), d.sense.push_back(ACTIVE | IMMUTABLE | LOWER);
    }
    d.upper = d.lower;
    if (!run(d, INT32_MAX))
        return;
    Vector correction = sum(d.u, -1, v);
    hessian.solve_r(correction);
    add(step.p, 1, correction.data());
    for (size_t held = 0; held < d.origins.size(); held++)
        step.multipliers[whole.origins[d.origins[held]]] +=
            d.multipliers[held] / whole.lengths[d.origins[held]];
}

Step Qp::project(const Vector &wanted, const Constraints &constraints, int64_t iteration_limit)
{
    int n = int(wanted.size());
    return solve(Hessian(n), sum(Vector(n), -1, wanted), constraints, {}, iteration_limit);
}

Step Qp::soften(const Constraints &hard, int m, double damping)
{
    int n = hard.rows.width, height = hard.rows.height;
    Constraints soft = hard;
    soft.rows = Matrix(height, n + m);
    for (int i = 0; i < height; i++)
        std::copy_n(hard.rows[i], n, soft.rows[i]);
    Hessian metric(n + m, damping);
    for (int i = 0; i < m; i++) {
        soft.rows[height - m + i][n + i] = 1;
        metric.r[n + i][n + i] = 1;
        soft.allowed[hard.count() - m + i] = INFINITY;
    }
    soft.lower.insert(soft.lower.begin() + n, m, -INFINITY);
    soft.upper.insert(soft.upper.begin() + n, m, INFINITY);
    soft.allowed.insert(soft.allowed.begin() + n, m, 0);
    Step step = solve(metric, Vector(n + m), soft, {});
    step.p.resize(n);
    step.states.erase(step.states.begin() + n, step.states.begin() + n + m);
    step.multipliers.erase(step.multipliers.begin() + n, step.multipliers.begin() + n + m);
    return step;
}

} // namespace sqp
