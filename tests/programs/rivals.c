/* A host with its own malloc, and its own routines under names that Ipopt's parts use. */
#include "bowl.h"

extern void *__libc_malloc(size_t), *__libc_realloc(void *, size_t), __libc_free(void *);

/* Blocks are offset, so that a mix with the C library's allocator would crash. */
enum { OFFSET = 64 };

void *malloc(size_t size)
{
    char *block = __libc_malloc(size + OFFSET);
    return block ? block + OFFSET : NULL;
}

void *calloc(size_t count, size_t size)
{
    char *block = __libc_malloc(count * size + OFFSET);
    return block ? memset(block + OFFSET, 0, count * size) : NULL;
}

void *realloc(void *old, size_t size)
{
    char *block = __libc_realloc(old ? (char *)old - OFFSET : NULL, size + OFFSET);
    return block ? block + OFFSET : NULL;
}

void free(void *block)
{
    if (block)
        __libc_free((char *)block - OFFSET);
}

#define RIVAL(name) \
    void name(void) \
    { \
        CHECK(!#name); \
    }
RIVAL(dcopy_) RIVAL(ddot_) RIVAL(dgemm_) RIVAL(dtrsm_) RIVAL(metis_nodend_) RIVAL(dmumps_c)
RIVAL(mpi_comm_rank_) RIVAL(mpi_bcast_)

int main(void)
{
    solve("Matrix Ordering = METIS");
    printf("done\n");
}
