// Whether the point in hand is a solution, judged by its own values and derivatives.
#include "solver.hpp"

namespace sqp {

// However large the objective, a solution's gradient is no more than this share of its terms.
static const double LARGEST_RESIDUAL = 1e-4;

double Solver::violation(const Point &point) const
{
    double worst = 0;
    for (int i = 0, k = first_nonlinear; i < m; i++, k++)
        worst = std::max(worst, std::abs(excess(point.values[functions.first_constraint + i],
                                                problem.lower[k], problem.upper[k])));
    return worst;
}

double Solver::tolerance(int k) const
{
    if (k < first_nonlinear)
        return region.tolerance(k, at.x);
    int i = functions.first_constraint + k - first_nonlinear;
    double terms = std::abs(at.values[i]) + size_of_terms(at.derivatives[i], at.x);
    return std::max(settings.nonlinear_tolerance,
                    std::min(2 * DBL_EPSILON * terms, 1e-6 * (1 + std::abs(at.values[i]))));
}

bool Solver::is_feasible(double slack) const
{
    for (int i = 0, k = first_nonlinear; i < m; i++, k++)
        if (std::abs(excess(at.values[functions.first_constraint + i], problem.lower[k],
                            problem.upper[k]))
            > slack * tolerance(k))
            return false;
    return true;
}

// The length of the projected gradient. The step's multipliers are used if they belong to this
// point and show it to be short enough. Otherwise they are replaced by the best ones.
double Solver::stationarity(Step &step, double enough, Vector *kept)
{
    Constraints cone = linearised();
    auto residual = [&](const Step &with) {
        Vector left = at.g;
        for (int k = 0; k < cone.count(); k++) {
            double multiplier = with.multipliers[k];
            if (multiplier > 0 ? cone.lower[k] == 0 : cone.upper[k] == 0)
                cone.add_normal(left, -multiplier, k);
            else if (multiplier != 0)
                left.assign(n, INFINITY);
        }
        return left;
    };
    for (int k = 0; k < cone.count(); k++) {
        double near = k < n ? 0 : tolerance(k);
        cone.lower[k] = cone.lower[k] >= -near ? 0 : -INFINITY;
        cone.upper[k] = cone.upper[k] <= near ? 0 : INFINITY;
        cone.allowed[k] = INFINITY;
    }
    Vector left = step.is_solved ? residual(step) : Vector(n, INFINITY);
    if (!(norm(left) <= enough)) {
        Step best = Qp(problem).solve(Hessian(n), at.g, cone, step.states);
        if (Vector less = residual(best); norm(less) < norm(left)) {
            left = less;
            if (kept || norm(left) <= enough)
                step.multipliers = best.multipliers, step.states = best.states;
        }
    }
    if (kept)
        *kept = left;
    return norm(left);
}

bool Solver::has_converged(Step &step)
{
    if (!is_feasible())
        return false;
    double root = std::sqrt(settings.optimality_tolerance), slope = norm(at.g);
    bool is_short = step.is_solved;
    for (int j = 0; j < n; j++)
        is_short &= std::abs(step.p[j]) <= root * (1 + std::abs(at.x[j]));
    if (!is_short)
        return slope == 0 && stationarity(step, 0) == 0;
    double enough = std::min(root * (2 + std::max(std::abs(at.f), slope)),
                             std::max(LARGEST_RESIDUAL, root) * std::max(1.0, largest(at.g)));
    // A short step means little if the Hessian may be far too large.
    if (!is_trusted)
        enough = std::min(enough, root * steepest);
    return stationarity(step, enough) <= enough;
}

// No step improves the point. It is a solution if it is as good as rounding and noise allow.
classic_ending Solver::judge_stall(bool is_final)
{
    if (met_non_finite)
        return CLASSIC_NOT_FINITE;
    if (!is_feasible(std::max(1.0, 1e-6 / settings.nonlinear_tolerance)))
        return CLASSIC_NONLINEAR_INFEASIBLE;
    double scale = 2 + std::max(std::abs(at.f), norm(at.g));
    double root = std::sqrt(settings.optimality_tolerance);
    Vector residual;
    double found = stationarity(held, root * scale, &residual);
    bool is_spent =
        least_promise <= std::max(settings.optimality_tolerance, 1e-9) * (1 + std::abs(at.f));
    if (found <= root * std::max(1.0, largest(at.g)) || (found <= root * scale && is_spent))
        return CLASSIC_OPTIMAL;
    // By a tiny variable a derivative stays large even in the last digit of the minimum.
    for (int j = 0; j < n; j++)
        residual[j] *= std::clamp(std::abs(at.x[j]), 1e-4, 1.0);
    if (is_final && is_spent && largest(residual) <= LARGEST_RESIDUAL * scale)
        return CLASSIC_OPTIMAL;
    return found <= root * scale ? CLASSIC_UNSETTLED : CLASSIC_STALLED;
}

// The last iterations often only confirm what has been reached, and their lack is no fault.
classic_ending Solver::judge_limit()
{
    bool is_spent = least_promise <= settings.optimality_tolerance * std::abs(at.f);
    return is_spent && is_feasible() && judge_stall(false) == CLASSIC_OPTIMAL ? CLASSIC_OPTIMAL
                                                                              : CLASSIC_LIMIT;
}

} // namespace sqp
