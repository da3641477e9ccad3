#ifndef LINEAR_SOLVER_H
#define LINEAR_SOLVER_H

#ifdef __cplusplus
extern "C" {
#endif

#include "factor/factor.h"

/* Run Ipopt, by way of `solve`, with this module ready to serve as its linear solver. */
int with_linear_solver(int (*solve)(void *), void *data, int constraint_count, struct tally *tally);

#ifdef __cplusplus
}
#endif

#endif
