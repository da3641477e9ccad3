/* Loading and running Ipopt. cffi reads this header too. */
#ifndef IPOPT_H
#define IPOPT_H

#include "evaluation/evaluation.h"

/* Ipopt's C interface, as far as it is used. */
struct ipopt {
    void *create, *solve, *set_progress, *open_output, *get_iterate, *get_violations;
    void (*destroy)(void *problem);
    bool (*set_text)(void *problem, const char *name, const char *value);
    bool (*set_real)(void *problem, const char *name, double value);
    bool (*set_integer)(void *problem, const char *name, int value);
};

/* Load Ipopt so that neither it nor the host takes the other's symbols. Returns the cause of
 * a failure, or null. A function that the library lacks is left null. */
const char *ipopt_load(struct ipopt *ipopt, const char *path);

/* Text that Ipopt wrote. It is complete once the problem is destroyed. */
struct capture {
    char *text;
    size_t length;
};

struct run {
    const struct ipopt *ipopt;
    struct nlp *nlp;
    void *problem;
    double sense;                  /* 1 to minimise, -1 to maximise */
    double seconds_allowed;
    double unbounded_objective;    /* stop at a feasible point this good */
    double feasibility_tolerance;  /* if positive, stop at the first point this feasible */
    bool has_bound_multipliers;    /* whether U has a block for the variables */
    int64_t multiplier_count;      /* NNZU */
    void (*poll)(void);            /* if given, called a few times a second */
    double *x, *multipliers;       /* the start on entry, the results on exit */
    double *work;                  /* 3 doubles a variable and 1 a constraint */
    double objective;
    int iterations;
    int64_t trial_steps;
    double started, polled;
    int log_count;
};

bool run_create(struct run *run);
/* Ipopt echoes a refused option on standard output, until it has read print_level. */
void run_apply_print_level(struct run *run);
bool run_log_to_unit(struct run *run, int64_t unit, int level);
bool run_log_to_memory(struct run *run, struct capture *capture, int level);
void capture_release(struct capture *capture);
int run_solve(struct run *run); /* returns Ipopt's status */

#endif
