#ifndef ONE_MUMPS_H
#define ONE_MUMPS_H

#ifdef __cplusplus
extern "C" {
#endif

/* Make `call_mumps` lead to this dmumps_c, and return it. */
void *one_mumps_substitute(void *original);

/* dmumps_c, for one thread at a time, since MUMPS keeps state in its modules. */
void call_mumps(void *instance);

#ifdef __cplusplus
}
#endif

#endif
