// An active-set SQP method with a dense BFGS Hessian and an augmented Lagrangian merit function,
// after Gill, Murray, Saunders and Wright, "Some theoretical properties of an augmented Lagrangian
// merit function" (1986). Its parts are in the files named below.
#ifndef SOLVER_HPP
#define SOLVER_HPP

#include "differences.hpp"
#include "merit.hpp"

namespace sqp {

class Solver {
public:
    explicit Solver(classic &problem);

    classic_ending solve();
    void conclude(classic_ending ending);

private:
    // solver.cpp
    classic_ending iterate();
    classic_ending find_linear_feasibility();
    Constraints linearised() const;
    Step subproblem();
    bool advance(const Step &step);
    void take(Point &next, double length);
    void reset_hessian();
    void gauss_newton();
    bool can_sharpen() const { return !at.is_complete && !differences.is_central; }
    // results.cpp
    void report(classic_event event);
    void flag(char letter);
    void count_iteration(double step);
    void report_iteration();
    void hand_over();
    // check.cpp
    bool check_derivatives(Point &point);
    bool passes_cheap_test(const Point &point);
    // search.cpp
    bool is_tame(const Point &trial) const;
    double search(const Step &step, Point &best);
    // recovery.cpp
    std::optional<classic_ending> recover();
    bool move_to(const Vector &x);
    bool nudge();
    bool restore();
    bool leave_saddle();
    // verdict.cpp
    double violation(const Point &point) const;
    double tolerance(int k) const;
    bool is_feasible(double slack = 1) const;
    double stationarity(Step &step, double enough, Vector *residual = nullptr);
    bool has_converged(Step &step);
    classic_ending judge_limit();
    classic_ending judge_stall(bool is_final);

    classic &problem;
    const classic_settings &settings;
    const int n, m, first_nonlinear; // m counts the nonlinear rows
    const Region region;
    Functions functions;
    Differences differences;
    Qp qp;
    Hessian hessian;
    Merit merit;
    Point at;
    Step held;               // the latest subproblem's solution
    int updates = 0;         // of the Hessian, since it was reset
    bool is_trusted = false; // its last update needed no damping
    double steepest = 0;     // the longest gradient so far
    double most_violation = INFINITY, restored_violation = INFINITY;
    // A promise is the decrease that a subproblem predicts. `least_promise` is of trusted
    // Hessians only, since the last real gain.
    double recent_promise = INFINITY, least_promise = INFINITY;
    int idle_steps = 0, crawling_steps = 0, nudges = 0, resets = 0;
    double value_at_reset = INFINITY;
    double damping = 0;          // of J'J, as a share of its diagonal
    int64_t reported = -1;       // iteration
    bool met_non_finite = false; // in the last search
};

} // namespace sqp

#endif
