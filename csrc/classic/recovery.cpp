// What to do when the subproblem leads nowhere.
#include "solver.hpp"

namespace sqp {

// Try the first remedy that applies. Returns how the solve ends if there is none.
std::optional<classic_ending> Solver::recover()
{
    idle_steps = crawling_steps = 0;
    if (at.f < value_at_reset - 1e-9 * (1 + std::abs(at.f)))
        resets = 0;
    if (can_sharpen()) {
        differences.is_central = true;
        return move_to(at.x) ? std::nullopt : std::optional(CLASSIC_NOT_FINITE);
    }
    if (!is_feasible() && restore()) {
        least_promise = INFINITY;
        return std::nullopt;
    }
    bool is_final = resets == 2 || !updates;
    classic_ending ending = judge_stall(is_final);
    if (ending == CLASSIC_NONLINEAR_INFEASIBLE && nudge())
        return std::nullopt;
    if (ending == CLASSIC_OPTIMAL || is_final)
        return ending;
    // The Hessian may be at fault. Keep at first its diagonal, which knows the scales.
    Hessian diagonal = hessian.diagonal();
    reset_hessian(), merit.restart();
    if (!resets++)
        hessian = diagonal, updates = 1;
    value_at_reset = at.f;
    return std::nullopt;
}

bool Solver::move_to(const Vector &x)
{
    Point next;
    next.x = x;
    if (!functions.evaluate(next) || !differences.complete(next))
        return false;
    at = std::move(next);
    return true;
}

// A start such as 0 is often a stationary point of the violations, and no minimum of them.
bool Solver::nudge()
{
    if (nudges == 2)
        return false;
    Vector aside = sum(at.x, nudges ? 0.3 : 0.01, scattered(at.x, nudges));
    nudges++;
    if (!move_to(region.nearest(aside, qp).value_or(at.x)))
        return false;
    reset_hessian(), merit.restart();
    restored_violation = INFINITY;
    most_violation = std::max(most_violation, 2 * violation(at));
    return true;
}

// Levenberg and Marquardt's method on the nonlinear rows' violations. Returns false at a point
// that is not feasible, and that it cannot improve.
bool Solver::restore()
{
    auto squares = [&](auto &&value_of) {
        double total = 0;
        for (int i = 0, k = first_nonlinear; i < m; i++, k++)
            total += std::pow(excess(value_of(i), problem.lower[k], problem.upper[k]), 2);
        return total;
    };
    auto error_at = [&](const Point &point) {
        return squares([&](int i) { return point.values[functions.first_constraint + i]; });
    };

    double goal = 0.5 * std::min(violation(at), restored_violation);
    double damping = 1e-2 * error_at(at) / std::pow(1 + norm(at.x), 2), growth = 4;
    Point trial;
    for (int failures = 0, slow = 0; failures < 15 && slow < 8;) {
        Constraints constraints = linearised();
        Step step = qp.soften(constraints, m, damping);
        double error = error_at(at),
               promised = error - squares([&](int i) {
                              return at.values[functions.first_constraint + i]
                                     + constraints.value(first_nonlinear + i, step.p);
                          });
        trial.x = region.moved(at.x, 1, step.p);
        bool is_usable = step.is_solved && region.contains(trial.x)
                         && norm(step.p) <= settings.step_limit * (1 + norm(at.x));
        if (is_usable && !(promised > 1e-12 * error))
            break;
        double gain = is_usable && functions.evaluate(trial) ? error - error_at(trial) : 0;
        if (!(gain > 1e-4 * promised && gain > 0 && differences.complete(trial))) {
            damping *= growth, growth *= 2, failures++;
            continue;
        }
        damping *= std::max(0.1, 1 - std::pow(2 * gain / promised - 1, 3));
        growth = 4, failures = 0, slow = gain < 1e-4 * error ? slow + 1 : 0;
        std::swap(at, trial);
        held.states = step.states;
        problem.progress.merit = at.f;
        flag('I');
        count_iteration(1);
        if (violation(at) <= goal || is_feasible()) {
            restored_violation = violation(at) > 0 ? std::max(violation(at), goal) : goal;
            merit.restart();
            return true;
        }
        report_iteration();
        if (problem.progress.major >= settings.major_limit)
            throw CLASSIC_LIMIT;
    }
    return false;
}

// First derivatives cannot tell a minimum from a saddle, so look round. True if it has moved.
bool Solver::leave_saddle()
{
    double margin = 1e3 * settings.function_precision * (1 + std::abs(at.f));
    Point trial;
    for (int k = 0; k < 2 * n + 4; k++) {
        Vector step = scattered(at.x, k / 2);
        for (int j = 0; j < n && k < 2 * n; j++)
            step[j] *= j == k / 2;
        trial.x = region.moved(at.x, k % 2 ? 1e-3 : -1e-3, step);
        if (trial.x != at.x && functions.evaluate(trial)
            && trial.f < at.f - std::max(margin, 1e-9 * std::abs(at.f))
            && differences.complete(trial)) {
            std::swap(at, trial);
            return true;
        }
    }
    return false;
}

} // namespace sqp
