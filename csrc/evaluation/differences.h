#ifndef DIFFERENCES_H
#define DIFFERENCES_H

#include "evaluation.h"

/* Put the Hessian of the Lagrangian's nonlinear part, estimated from one gradient a colour,
 * into the values of the solver's matrix. */
bool set_differences(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                     double *values);

#endif
