/* The evaluation loop between a solver and the caller's routines. Python fills these structures
 * and owns their arrays; nothing here calls Python. Indices are zero-based.
 * cffi reads this header too. */
#ifndef EVALUATION_H
#define EVALUATION_H

#include <stddef.h>

#include "boundary/host_state.h"

enum routine { OBJFUN, OBJGRD, CONFUN, CONGRD, HESS, MON, ROUTINE_COUNT };

/* Whoever asked for the solve. Addresses are integers so that any cffi module can give them. */
struct caller {
    uintptr_t routines[ROUTINE_COUNT]; /* zero where there is none */
    uintptr_t iuser, ruser, cpuser;
    uintptr_t write_line; /* bool (int64_t unit, const char *text, size_t length) */
    uintptr_t host_state; /* struct host_state * */
    int integer_size;
};

struct sparse {
    int count;
    const int *rows, *columns;
    const double *values;
};

/* Where the Hessian's parts go in the one matrix that Ipopt sees. */
struct hessian {
    struct sparse matrix;
    const int *quadratic_slots;
    int pattern_count;  /* HESS is called for IDF = first_function, first_function + 1, ... */
    int first_function;
    const int64_t *starts; /* of each pattern in `slots` */
    const int *slots;      /* null if the only pattern is the matrix itself */
    double *values;        /* room for the longest pattern */
};

/* How to recover the Hessian from differences of the Lagrangian's gradient. */
struct differences {
    int colour_count;
    const int *colours;    /* of each variable; -1 if it is never moved */
    const int64_t *starts; /* of each colour in the three arrays below */
    const int *slots, *rows, *columns;
    double *base, *point, *base_gradient, *gradient, *jacobian; /* work space */
};

enum stop {
    NOT_STOPPED,
    STOPPED_BY_MONITOR,
    STOPPED_AT_TIME_LIMIT,
    STOPPED_UNBOUNDED,
    STOPPED_FEASIBLE,
    /* After any of these the caller's routines are not called again. */
    STOPPED_BY_FAULT,
    STOPPED_BY_DUMMY,
    STOPPED_BY_CANCEL
};

/* The latest evaluation that a routine refused or spoilt. */
struct fault {
    bool occurred;
    enum routine routine;
    int function;     /* the IDF, for HESS */
    int64_t inform;   /* negative for a refusal */
    int64_t position; /* otherwise, of the value that is not finite */
};

struct nlp {
    struct caller caller;
    int variable_count, linear_count, nonlinear_count;
    const double *lower, *upper; /* variables, linear rows, nonlinear rows; infinite if absent */
    struct sparse linear_objective, quadratic_objective;
    struct sparse gradient; /* the pattern of OBJGRD, in `columns` */
    double *gradient_values;
    struct sparse jacobian; /* the linear rows' entries, with values, then those of CONGRD */
    int linear_entry_count, nonlinear_entry_count;
    struct hessian hessian;
    const struct differences *differences; /* null unless they replace HESS */
    bool hides_sigma; /* HESS must leave the objective out of the Lagrangian */
    enum stop stop;
    struct fault fault;
    int64_t difference_count; /* gradients of the Lagrangian spent on differences */
};

/* Each returns false, and records a fault, if a routine refuses or gives a NaN or infinity. */
bool evaluate_objective(struct nlp *nlp, const double *x, double *value);
bool evaluate_gradient(struct nlp *nlp, const double *x, double *dense);
bool evaluate_constraints(struct nlp *nlp, const double *x, double *values);
bool evaluate_jacobian(struct nlp *nlp, const double *x, double *values);
bool evaluate_hessian(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                      double *values);

/* One of OBJFUN, OBJGRD, CONFUN and CONGRD, with its values as it gives them. */
bool call_routine(struct nlp *nlp, enum routine routine, const double *x, double *values);
/* HESS for every pattern in turn, with the values one after another. */
bool call_hessians(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                   double *values);

#endif
