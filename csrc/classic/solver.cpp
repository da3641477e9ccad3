#include "solver.hpp"

#include <new>

#include "evaluation/guard.h"

namespace sqp {

Solver::Solver(classic &problem)
    : problem(problem), settings(problem.settings), n(problem.variable_count),
      m(problem.constraints.count), first_nonlinear(n + problem.linear_count), region(problem),
      functions(problem), differences(settings, functions, region), qp(problem), hessian(n),
      merit(problem)
{
    int count = first_nonlinear + m;
    at.x.assign(problem.x, problem.x + n);
    held = {false, Vector(n), Vector(count), States(count)};
    if (settings.is_warm) {
        held.states.assign(problem.states, problem.states + count);
        merit.multipliers.assign(problem.multipliers + first_nonlinear,
                                 problem.multipliers + count);
        hessian.r.all.assign(problem.factor, problem.factor + size_t(n) * n);
        updates = 1;
    }
}

classic_ending Solver::solve()
{
    bool is_right = true;
    if (settings.verifies_at_start) {
        Point start = at;
        differences.ignores_region = true;
        is_right =
            !functions.evaluate(start) || !functions.supply(start) || check_derivatives(start);
        differences.ignores_region = false;
    }
    if (is_right) {
        if (classic_ending ending = find_linear_feasibility())
            return ending;
        Point start = at;
        if (!functions.evaluate(start) || !functions.supply(start))
            return CLASSIC_NOT_FINITE;
        is_right = !settings.verifies || settings.verifies_at_start || check_derivatives(start);
        if (!differences.complete(start))
            return CLASSIC_NOT_FINITE;
        at = std::move(start);
    }
    report(DERIVATIVES_CHECKED);
    if (!is_right)
        return CLASSIC_WRONG_DERIVATIVE;
    if (settings.starts_from_jtj && !settings.is_warm)
        gauss_newton();
    most_violation = 3 * std::max(1.0, violation(at));
    for (int looks = 0;; looks++) {
        classic_ending ending = iterate();
        if (ending != CLASSIC_OPTIMAL || !settings.avoids_saddles || looks == 5 || !leave_saddle())
            return ending;
        reset_hessian();
    }
}

classic_ending Solver::find_linear_feasibility()
{
    if (std::optional<Vector> inside = region.nearest(at.x, qp, settings.minor_limit)) {
        at.x = *inside;
        return CLASSIC_OPTIMAL;
    }
    at.x = region.moved(at.x, 0, at.x);
    Step least = qp.soften(region.around(at.x), problem.linear_count, 1e-8);
    if (least.is_solved) {
        at.x = region.moved(at.x, 1, least.p);
        std::copy(least.states.begin(), least.states.end(), held.states.begin());
    }
    return CLASSIC_LINEAR_INFEASIBLE;
}

classic_ending Solver::iterate()
{
    for (;;) {
        steepest = std::max(steepest, norm(at.g));
        Step step = subproblem();
        bool is_converged = has_converged(step);
        if (step.is_solved || is_converged)
            held = step;
        if (!problem.progress.major) {
            Merit first = merit;
            first.aim(at, held.p, held.multipliers.data() + first_nonlinear,
                      hessian.curvature(held.p));
            problem.progress.merit = first.value(at, 0);
        }
        report_iteration();
        if (is_converged && !can_sharpen())
            return CLASSIC_OPTIMAL;
        if (!is_converged && problem.progress.major >= settings.major_limit)
            return judge_limit();
        bool is_stuck = idle_steps >= 4 || (crawling_steps >= 2 && !is_feasible());
        if (step.is_solved && !is_converged && !is_stuck && advance(step))
            continue;
        if (std::optional<classic_ending> ending = recover())
            return *ending;
    }
}

// Search along a step and take it. Returns whether that is the way to go on.
bool Solver::advance(const Step &step)
{
    double promise = hessian.curvature(step.p) + std::abs(dot(at.g, step.p));
    if (is_trusted)
        least_promise = std::min(least_promise, promise);
    Point next;
    double length = search(step, next);
    if (!length)
        return false;

    // A gain that noise could explain still counts if it is the one that was predicted.
    double size = merit.size(at), noise = 1e-10 * size;
    double gain = merit.value(at, 0) - problem.progress.merit;
    double expected = -merit.slope(at, 0) * length;
    bool is_predicted = length >= 1 && gain > 10 * settings.function_precision * size
                        && gain > 0.3 * expected && gain < 1.1 * expected;
    idle_steps =
        gain > noise || is_predicted || promise < 0.5 * recent_promise ? 0 : idle_steps + 1;
    crawling_steps = length < 0.1 && violation(next) > 0.9 * violation(at) ? crawling_steps + 1 : 0;
    recent_promise = gain > noise ? promise : std::min(recent_promise, promise);
    if (gain > 10 * std::max(noise, 1e-10))
        least_promise = INFINITY;

    merit.advance(length);
    take(next, length);
    count_iteration(length);
    if (largest(at.x) > settings.infinite_step || (at.f < -settings.infinite_step && is_feasible()))
        throw CLASSIC_UNBOUNDED;
    return !(can_sharpen() && gain < 1e3 * noise);
}

Constraints Solver::linearised() const
{
    Constraints steps = region.around(at.x, m);
    for (int i = 0, k = first_nonlinear; i < m; i++, k++) {
        double value = at.values[functions.first_constraint + i];
        std::copy_n(at.derivatives[functions.first_constraint + i], n, steps.rows[k - n]);
        steps.lower.push_back(problem.lower[k] - value);
        steps.upper.push_back(problem.upper[k] - value);
        steps.allowed.push_back(std::max(0.25 * tolerance(k), 1e-6 * violation(at)));
    }
    return steps;
}

// A failure means that the linearised constraints cannot be met, and not that the Hessian is poor.
Step Solver::subproblem()
{
    Constraints constraints = linearised();
    Step step = qp.solve(hessian, at.g, constraints, held.states);
    if (step.is_solved)
        return step;
    Vector tolerances(constraints.count());
    for (int k = n; k < constraints.count(); k++)
        tolerances[k] = tolerance(k);
    if (constraints.admit_zero(tolerances)
        && (step = qp.solve(hessian, at.g, constraints, {})).is_solved)
        return step;
    if (!qp.project(Vector(n), constraints).is_solved)
        return step;
    flag('R');
    double size = hessian.largest_diagonal(), slope = largest(at.g) / (1 + largest(at.x));
    for (double share : {1e-12, 1e-8, 1e-4, 1.0, 1e3}) {
        if (!(size < 1e100) || share >= 1)
            hessian.reset(std::max(1.0, share * slope));
        else
            hessian.add_identity(share * std::max(size, 1e4 * slope));
        is_trusted = false;
        if ((step = qp.solve(hessian, at.g, constraints, {})).is_solved)
            break;
    }
    return step;
}

void Solver::take(Point &next, double length)
{
    const double *multipliers = held.multipliers.data() + first_nonlinear;
    Vector step = sum(next.x, -1, at.x), change = sum(next.g, -1, at.g);
    bool is_curved = false;
    for (int i = 0; i < m; i++) {
        add(change, -multipliers[i], next.derivatives[functions.first_constraint + i]);
        add(change, multipliers[i], at.derivatives[functions.first_constraint + i]);
        is_curved |= held.states[first_nonlinear + i] != FREE;
    }
    double found = dot(change, step), old = hessian.curvature(step);
    if (settings.reset_frequency) {
        // Levenberg and Marquardt's damping follows the steps that the search has to shorten.
        damping = length < 0.1 ? std::max(10 * damping, 1e-8) : damping / 10;
        // Where the residuals stay large, J'J misses the curvature, and BFGS should go on.
        double linear = 0;
        for (int i = 0; i < functions.first_constraint; i++)
            linear += std::pow(dot(next.derivatives[i], step), 2);
        bool suits =
            next.f < (length < 0.5 ? 0.999 : 0.8) * at.f || std::abs(found - linear) < 0.3 * found;
        if (updates + 1 >= settings.reset_frequency && !is_curved && suits) {
            std::swap(at, next);
            return gauss_newton();
        }
    }
    std::swap(at, next);
    // Early multipliers inflate the Hessian, and BFGS is slow to shrink it (Oren's scaling).
    if (m && found > 0 && found < old)
        hessian.scale(std::max(found / old, 0.5));
    is_trusted = !hessian.update(step, change, m ? 0.2 : 1e-3);
    if (!is_trusted)
        flag('M');
    updates++;
}

void Solver::reset_hessian()
{
    hessian.reset(1);
    updates = 0, is_trusted = false;
    flag('R');
}

// J'J, with enough on its diagonal to keep it from being singular.
void Solver::gauss_newton()
{
    hessian.reset(0);
    Vector squares(n);
    for (int i = 0; i < functions.first_constraint; i++) {
        hessian.add_square(Vector(at.derivatives[i], at.derivatives[i] + n));
        for (int j = 0; j < n; j++)
            squares[j] += at.derivatives[i][j] * at.derivatives[i][j];
    }
    for (int j = 0; j < n; j++) {
        Vector row(n);
        row[j] = squares[j] > 0 ? std::sqrt((1e-12 + damping) * squares[j]) : 1;
        hessian.add_square(row);
    }
    updates = 0, is_trusted = damping < 1e-6;
}

} // namespace sqp

classic_ending classic_solve(classic *problem)
{
    classic_ending ending = CLASSIC_NO_MEMORY;
    set_computing(true);
    try {
        sqp::Solver solver(*problem);
        try {
            ending = solver.solve();
        } catch (classic_ending thrown) {
            ending = thrown;
        }
        solver.conclude(ending);
    } catch (const std::bad_alloc &) {
        ending = CLASSIC_NO_MEMORY;
    }
    set_computing(false);
    return ending;
}
