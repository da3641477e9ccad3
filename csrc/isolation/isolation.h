/* What Python needs of the libraries in the process. cffi reads this header too. */
#ifndef ISOLATION_H
#define ISOLATION_H

/* Have the next solver loaded use these BLAS routines, with 64-bit integers. Null undoes it. */
void kernels_borrow(void *wide_dgemm, void *wide_dtrsm, void *wide_dgemv, void *wide_dtrsv);

/* Load a library so that neither it nor the host takes the other's symbols, if it can be loaded. */
void load_isolated(const char *path);

/* A symbol of a library or of its dependencies. Null if it has none, or is not loaded. */
void *loaded_symbol(const char *library, const char *name);

#endif
