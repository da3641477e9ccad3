/* The only code that calls the caller's routines. */
#ifndef GATEWAY_H
#define GATEWAY_H

#include "evaluation.h"

enum { MONITOR_ARRAY_LENGTH = 100 };

/* Add each declared Hessian, times its weight, into the values of Ipopt's matrix. */
bool add_hessians(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                  double *values);
/* Returns false if MON asks to stop. */
bool call_monitor(struct nlp *nlp, const double *x, int64_t multiplier_count,
                  const double *multipliers, const double *rinfo, const double *stats);

static inline bool is_halted(const struct nlp *nlp)
{
    return nlp->stop >= STOPPED_BY_FAULT;
}

#endif
