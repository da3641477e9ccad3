#include "gateway.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A Fortran INTEGER of the caller's width. */
typedef union {
    int32_t narrow;
    int64_t wide;
} integer;

#define POINT const integer *nvar, const double *x
#define USER uintptr_t iuser, uintptr_t ruser, uintptr_t cpuser
#define USER_OF(caller) (caller)->iuser, (caller)->ruser, (caller)->cpuser

typedef void scalar_routine(POINT, double *value, integer *inform, USER);
typedef void vector_routine(POINT, const integer *count, double *values, integer *inform, USER);
typedef void hessian_routine(POINT, const integer *ncnln, const integer *idf, const double *sigma,
                             const double *lambda, const integer *nnzh, double *hx,
                             integer *inform, USER);
typedef void monitor_routine(POINT, const integer *nnzu, const double *u, integer *inform,
                             const double *rinfo, const double *stats, USER);

static integer to_caller(const struct caller *caller, int64_t value)
{
    return caller->integer_size == 8 ? (integer){.wide = value} : (integer){(int32_t)value};
}

static int64_t from_caller(const struct caller *caller, integer value)
{
    return caller->integer_size == 8 ? value.wide : value.narrow;
}

static struct host_state *host_of(const struct nlp *nlp)
{
    return (struct host_state *)nlp->caller.host_state;
}

static int64_t first_not_finite(const double *values, int64_t count)
{
    for (int64_t k = 0; k < count; k++)
        if (!(fabs(values[k]) <= DBL_MAX))
            return k;
    return -1;
}

static bool accept(struct nlp *nlp, enum routine routine, int function, int64_t inform,
                   const double *values, int64_t count)
{
    if (is_halted(nlp))
        return false;
    int64_t position = inform < 0 ? 0 : first_not_finite(values, count);
    if (position < 0)
        return true;
    nlp->fault = (struct fault){true, routine, function, inform, position};
    if (inform == INFORM_FROM_DUMMY)
        nlp->stop = STOPPED_BY_DUMMY;
    return false;
}

bool call_routine(struct nlp *nlp, enum routine routine, const double *x, double *values)
{
    const struct caller *caller = &nlp->caller;
    const int counts[] = {[OBJFUN] = 1,
                          [OBJGRD] = nlp->gradient.count,
                          [CONFUN] = nlp->nonlinear_count,
                          [CONGRD] = nlp->nonlinear_entry_count};
    if (is_halted(nlp))
        return false;
    integer nvar = to_caller(caller, nlp->variable_count);
    integer count = to_caller(caller, counts[routine]), inform = {.wide = 0};
    uintptr_t address = caller->routines[routine];
    memset(values, 0, (size_t)counts[routine] * sizeof *values);

    host_yield(host_of(nlp));
    if (routine == OBJFUN)
        ((scalar_routine *)address)(&nvar, x, values, &inform, USER_OF(caller));
    else
        ((vector_routine *)address)(&nvar, x, &count, values, &inform, USER_OF(caller));
    host_resume(host_of(nlp));
    return accept(nlp, routine, 0, from_caller(caller, inform), values, counts[routine]);
}

static bool call_hessian(struct nlp *nlp, int pattern, const double *x, double sigma,
                         const double *lambda, double *values)
{
    const struct caller *caller = &nlp->caller;
    const struct hessian *hessian = &nlp->hessian;
    if (is_halted(nlp))
        return false;
    int function = hessian->first_function + pattern;
    int64_t count = hessian->starts[pattern + 1] - hessian->starts[pattern];
    integer nvar = to_caller(caller, nlp->variable_count);
    integer ncnln = to_caller(caller, nlp->nonlinear_count), idf = to_caller(caller, function);
    integer nnzh = to_caller(caller, count), inform = {.wide = 0};
    if (nlp->hides_sigma)
        sigma = 0;
    memset(values, 0, (size_t)count * sizeof *values);

    host_yield(host_of(nlp));
    ((hessian_routine *)caller->routines[HESS])(&nvar, x, &ncnln, &idf, &sigma, lambda, &nnzh,
                                                values, &inform, USER_OF(caller));
    host_resume(host_of(nlp));
    return accept(nlp, HESS, function, from_caller(caller, inform), values, count);
}

bool call_hessians(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                   double *values)
{
    for (int pattern = 0; pattern < nlp->hessian.pattern_count; pattern++)
        if (!call_hessian(nlp, pattern, x, sigma, lambda, values + nlp->hessian.starts[pattern]))
            return false;
    return true;
}

bool add_hessians(struct nlp *nlp, const double *x, double sigma, const double *lambda,
                  double *values)
{
    const struct hessian *hessian = &nlp->hessian;
    if (!hessian->slots)
        return call_hessians(nlp, x, sigma, lambda, values);
    for (int pattern = 0; pattern < hessian->pattern_count; pattern++) {
        int function = hessian->first_function + pattern;
        double weight = function < 0 ? 1 : function == 0 ? sigma : lambda[function - 1];
        if (weight == 0)
            continue;
        if (!call_hessian(nlp, pattern, x, sigma, lambda, hessian->values))
            return false;
        int64_t start = hessian->starts[pattern];
        for (int64_t k = start; k < hessian->starts[pattern + 1]; k++)
            values[hessian->slots[k]] += weight * hessian->values[k - start];
    }
    return true;
}

bool call_monitor(struct nlp *nlp, const double *x, int64_t multiplier_count,
                  const double *multipliers, const double *rinfo, const double *stats)
{
    const struct caller *caller = &nlp->caller;
    integer nvar = to_caller(caller, nlp->variable_count);
    integer nnzu = to_caller(caller, multiplier_count), inform = {.wide = 0};

    host_yield(host_of(nlp));
    ((monitor_routine *)caller->routines[MON])(&nvar, x, &nnzu, multipliers, &inform, rinfo, stats,
                                               USER_OF(caller));
    host_resume(host_of(nlp));
    return from_caller(caller, inform) >= 0;
}
