// What the solver tells Python, as it goes and at its end.
#include <chrono>
#include <cstring>

#include "evaluation/guard.h"
#include "solver.hpp"

namespace sqp {

void Solver::report(classic_event event)
{
    std::pair<classic *, classic_event> call = {&problem, event};
    auto action = [](void *data) {
        auto [problem, event] = *static_cast<decltype(call) *>(data);
        problem->report(event);
    };
    if (problem.report)
        call_guarded(action, &call, nullptr, 0);
    if (problem.caller->is_halted)
        throw CLASSIC_STOPPED;
}

void Solver::flag(char letter)
{
    char *flags = problem.progress.flags;
    if (!std::strchr(flags, letter))
        flags[std::strlen(flags)] = letter;
}

void Solver::count_iteration(double step)
{
    problem.progress.major++;
    problem.progress.step = step;
}

void Solver::report_iteration()
{
    static thread_local auto polled = std::chrono::steady_clock::now();
    progress &now = problem.progress;
    if (reported == now.major)
        return;
    reported = now.major;
    now.violation = violation(at);
    now.minor = qp.iterations - now.all_minor, now.all_minor = qp.iterations;
    if (differences.is_central)
        flag('C');
    if (problem.reports_iterations) {
        hand_over();
        report(ITERATED);
    } else if (problem.report
               && std::chrono::steady_clock::now() - polled > std::chrono::milliseconds(100)) {
        polled = std::chrono::steady_clock::now();
        report(STILL_AT_WORK);
    }
    std::memset(now.flags, 0, sizeof now.flags);
}

void Solver::hand_over()
{
    std::copy(at.x.begin(), at.x.end(), problem.x);
    problem.has_point = !at.values.empty();
    Constraints rows = problem.has_point ? linearised() : region.around(at.x);
    std::fill_n(problem.states, first_nonlinear + m, FREE);
    std::fill_n(problem.multipliers, first_nonlinear + m, 0);
    for (int k = 0; k < rows.count(); k++) {
        double outside = excess(0, rows.lower[k], rows.upper[k]), multiplier = held.multipliers[k];
        int state = problem.lower[k] == problem.upper[k] ? EQUAL : held.states[k];
        if (k < n && state != EQUAL && (state == AT_LOWER ? rows.lower[k] : rows.upper[k]) != 0)
            state = FREE;
        if (state == FREE || (state == AT_LOWER && multiplier < 0)
            || (state == AT_UPPER && multiplier > 0))
            multiplier = 0;
        if (!held.is_solved && std::abs(outside) > tolerance(k))
            state = outside < 0 ? BELOW : ABOVE;
        problem.states[k] = state, problem.multipliers[k] = multiplier;
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            problem.factor[size_t(i) * n + j] =
                std::copysign(1, hessian.r[i][i]) * hessian.r[i][j] + 0;
    if (problem.has_point) {
        problem.value = at.f;
        std::copy(at.g.begin(), at.g.end(), problem.gradient);
        std::copy_n(at.derivatives[functions.first_constraint], size_t(m) * n, problem.jacobian);
    }
}

void Solver::conclude(classic_ending ending)
{
    held.is_solved &= ending != CLASSIC_NONLINEAR_INFEASIBLE;
    held.is_solved |= ending == CLASSIC_OPTIMAL;
    problem.progress.all_minor = qp.iterations;
    hand_over();
    if (problem.has_point)
        functions.hand_over(at);
}

} // namespace sqp
