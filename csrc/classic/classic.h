/* The dense SQP solver behind E04UCF and its relatives. Python fills these structures and owns
 * their arrays. The caller's matrices are by columns, and the others by rows. cffi reads this
 * header too. */
#ifndef CLASSIC_H
#define CLASSIC_H

#include "evaluation/gateway.h"

/* The argument list of the routine that gives the objective. */
enum objective_form { BY_OBJFUN, BY_RESIDUALS, BY_CHOSEN_RESIDUALS, BY_FUNCT1, BY_FUNCT2 };

/* One of the caller's two routines, with the caller's arrays for what it gives. */
struct source {
    int count;
    double *values, *derivatives;
    int64_t stride;
    bool may_have_gaps;
    bool is_checked;                 /* element by element, in the columns below */
    int first_checked, last_checked; /* zero-based */
    int64_t gaps;                    /* on exit, the derivatives that were differenced */
};

struct classic_settings {
    int64_t major_limit, minor_limit, call_limit, reset_frequency;
    double function_precision, optimality_tolerance, linear_tolerance, nonlinear_tolerance;
    double forward_interval, central_interval; /* 0 to have them chosen */
    double search_tolerance, step_limit, infinite_step;
    bool is_warm, starts_from_jtj, verifies, verifies_at_start, avoids_saddles;
};

enum classic_ending {
    CLASSIC_OPTIMAL,
    CLASSIC_UNSETTLED,
    CLASSIC_LINEAR_INFEASIBLE,
    CLASSIC_NONLINEAR_INFEASIBLE,
    CLASSIC_LIMIT,
    CLASSIC_STALLED,
    CLASSIC_UNBOUNDED,
    CLASSIC_NOT_FINITE,
    CLASSIC_WRONG_DERIVATIVE,
    CLASSIC_STOPPED, /* by a negative MODE, or because the caller is halted */
    CLASSIC_NO_MEMORY
};

/* What the check made of one derivative. Outputs are the objective's, then the constraints. */
enum finding { NOT_EXAMINED, RIGHT, DOUBTFUL, WRONG };

/* The latest iteration, for the log. Its point and states are in the arrays of `struct classic`. */
struct progress {
    int64_t major, minor, all_minor, calls;
    double step, merit, violation;
    char flags[6];
};

enum classic_event { DERIVATIVES_CHECKED, ITERATED, STILL_AT_WORK };

struct classic {
    struct caller *caller; /* its routines are CONFUN and then the objective's */
    void *daqp_quadprog, *daqp_default_settings;
    enum objective_form form;
    int variable_count, linear_count;
    const double *linear; /* by rows */
    const double *lower, *upper; /* infinite if absent */
    const double *observations; /* Y; null for zeros */
    struct source objective, constraints;
    struct classic_settings settings;
    void (*report)(enum classic_event); /* may be null */
    bool reports_iterations;

    double *x, *multipliers, *factor; /* the last is R, n by n */
    int *states;
    double *gradient, *jacobian; /* at x: the objective's; the constraints' */
    double value;
    bool has_point; /* the functions were evaluated, so the arrays are those of x */
    struct progress progress;
    int64_t mode;
    int culprit;           /* the output that was not finite */
    signed char *findings; /* these three by output and then variable */
    double *claims, *estimates;
};

enum classic_ending classic_solve(struct classic *problem);

#endif
