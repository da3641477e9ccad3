/* E04STF's six routines: their argument lists, and the screening of what they return. */
#ifndef CALLBACKS_H
#define CALLBACKS_H

#include "evaluation.h"

enum { MONITOR_ARRAY_LENGTH = 100 };

/* Add each declared Hessian, times its weight, into the values of the solver's matrix. */
bool add_hessians(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                  double *values);
/* Show MON the last `multiplier_count` of `pairs`, which it spoils. False if it asks to stop. */
bool call_monitor(struct nlp *nlp, const double *x, int64_t multiplier_count, double *pairs,
                  const double *rinfo, const double *stats);

static inline bool is_halted(const struct nlp *nlp)
{
    return nlp->caller->is_halted;
}

static inline bool is_fixed(const struct nlp *nlp, int variable)
{
    return nlp->lower[variable] == nlp->upper[variable];
}

static inline int row_count(const struct nlp *nlp)
{
    return nlp->stored_count + nlp->nonlinear_count;
}

#endif
