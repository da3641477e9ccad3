/* A workload whose functions are all polynomials, read from a file that polynomials.py wrote. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "workload.h"

/* values[place] += coefficient * weight of the row * the product of the variables. */
struct term {
    double coefficient;
    int place, row, degree, variables[5];
};

static struct sum {
    int count;
    struct term *terms;
} sums[5];

static void add_up(int k, const double *x, const double *sigma, const double *lambda, int count,
                   double *values)
{
    memset(values, 0, count * sizeof *values);
    for (const struct term *t = sums[k].terms; t < sums[k].terms + sums[k].count; t++) {
        double product = t->coefficient * (!sigma ? 1 : t->row < 0 ? *sigma : lambda[t->row]);
        for (int d = 0; d < t->degree; d++)
            product *= x[t->variables[d]];
        values[t->place] += product;
    }
}

static void objfun(int *n, double *x, double *f)
{
    add_up(0, x, NULL, NULL, 1, f);
}
static void objgrd(int *n, double *x, int *count, double *g)
{
    add_up(1, x, NULL, NULL, *count, g);
}
static void confun(int *n, double *x, int *count, double *g)
{
    add_up(2, x, NULL, NULL, *count, g);
}
static void congrd(int *n, double *x, int *count, double *g)
{
    add_up(3, x, NULL, NULL, *count, g);
}

static void hess(int *n, double *x, int *m, int *idf, double *sigma, double *lambda, int *count,
                 double *h)
{
    add_up(4, x, sigma, lambda, *count, h);
}

/* Each array follows its length. */
static void *read_array(FILE *file, size_t size, int *count)
{
    void *array = fread(count, sizeof *count, 1, file) ? malloc(size * *count + 1) : NULL;
    if (!array || fread(array, size, *count, file) != (size_t)*count)
        abort();
    return array;
}

void workload_read(const char *path, struct workload *w)
{
    FILE *file = fopen(path, "rb");
    *w = (struct workload){.objfun = (void *)objfun,
                           .objgrd = (void *)objgrd,
                           .confun = (void *)confun,
                           .congrd = (void *)congrd,
                           .hess = (void *)hess};
    double **reals[] = {&w->x, &w->xl, &w->xu, &w->gl, &w->gu};
    int **indices[] = {&w->jacobian_rows, &w->jacobian_columns, &w->rows, &w->columns};
    for (int k = 0; k < 5; k++)
        *reals[k] = read_array(file, sizeof(double), k < 3 ? &w->n : &w->m);
    for (int k = 0; k < 4; k++)
        *indices[k] = read_array(file, sizeof(int), k < 2 ? &w->jacobian_count : &w->hessian_count);
    for (int k = 0; k < 5; k++)
        sums[k].terms = read_array(file, sizeof(struct term), &sums[k].count);
    fclose(file);
}
