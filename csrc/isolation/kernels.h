#ifndef KERNELS_H
#define KERNELS_H

/* The stand-in for a BLAS routine of this name, after `kernels_borrow`, or null. */
void *kernels_substitute(const char *name, void *original);

#endif
