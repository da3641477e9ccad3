/* E04STU to E04STZ and E04UDM, which a caller passes for the callbacks that it does not need. */
#include "dummies.h"

#include "call.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

#define POINT const e04compat_int *nvar, const double x[]
#define USER e04compat_int iuser[], double ruser[], void **cpuser

void e04stu_(POINT, const e04compat_int *nnzu, const double u[], e04compat_int *inform,
             const double rinfo[], const double stats[], USER)
{
}

void e04stv_(POINT, double *fx, e04compat_int *inform, USER)
{
    *inform = INFORM_FROM_DUMMY;
}

void e04stw_(POINT, const e04compat_int *nnzfd, double fdx[], e04compat_int *inform, USER)
{
    *inform = INFORM_FROM_DUMMY;
}

void e04stx_(POINT, const e04compat_int *ncnln, double gx[], e04compat_int *inform, USER)
{
    *inform = INFORM_FROM_DUMMY;
}

void e04sty_(POINT, const e04compat_int *nnzgd, double gdx[], e04compat_int *inform, USER)
{
    *inform = INFORM_FROM_DUMMY;
}

void e04stz_(POINT, const e04compat_int *ncnln, const e04compat_int *idf, const double *sigma,
             const double lambda[], const e04compat_int *nnzh, double hx[], e04compat_int *inform,
             USER)
{
    *inform = INFORM_FROM_DUMMY;
}

/* It touches nothing, since some programs call it themselves, with arguments that are not set. */
void e04udm_(e04compat_int *mode, const e04compat_int *ncnln, const e04compat_int *n,
             const e04compat_int *ldcj, const e04compat_int needc[], const double x[], double c[],
             double cjac[], const e04compat_int *nstate, e04compat_int iuser[], double ruser[])
{
}

ALSO_WITHOUT_UNDERSCORE(e04udm);
ALSO_WITHOUT_UNDERSCORE(e04stu);
ALSO_WITHOUT_UNDERSCORE(e04stv);
ALSO_WITHOUT_UNDERSCORE(e04stw);
ALSO_WITHOUT_UNDERSCORE(e04stx);
ALSO_WITHOUT_UNDERSCORE(e04sty);
ALSO_WITHOUT_UNDERSCORE(e04stz);

/* A program that is not position-independent gives the two spellings different addresses. */
#define IS(name) (routine == (uintptr_t)name##_ || routine == (uintptr_t)name)

uintptr_t unless_dummy(uintptr_t routine)
{
    bool dummy = IS(e04stu) || IS(e04stv) || IS(e04stw) || IS(e04stx) || IS(e04sty) || IS(e04stz);
    return dummy || IS(e04udm) ? 0 : routine;
}
