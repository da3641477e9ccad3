/* For each problem Ipopt builds a registry that describes its hundreds of options, which is a sixth
 * of a tiny solve. The registry holds no settings and never changes, so a finished problem's is
 * lent to the next. Pointers are only ever exchanged, which keeps Ipopt's reference counts right,
 * and one problem has a registry at a time, since those counts are not atomic.
 */
#include "registry.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_LOANS = 64, APPLICATION_BYTES = 256 };

struct loan {
    atomic_bool is_taken;
    void *registry; /* a full one or null; while that is lent, the empty one that it displaced */
    void **holder;  /* the borrower's SmartPtr */
};

static struct loan loans[MOST_LOANS];
static _Thread_local struct loan *offered; /* never to a problem of the host's own */
static void (*register_all)(void **holder);

static void exchange(struct loan *loan)
{
    void *held = *loan->holder;
    *loan->holder = loan->registry;
    loan->registry = held;
}

static void borrow_or_register(void **holder)
{
    if (offered)
        offered->holder = holder;
    if (offered && offered->registry)
        exchange(offered);
    else
        register_all(holder);
}

void *registry_substitute(void *original)
{
    register_all = original;
    return borrow_or_register;
}

void registry_offer(void)
{
    for (int k = 0; k < MOST_LOANS && !offered; k++)
        if (!atomic_exchange(&loans[k].is_taken, true))
            offered = &loans[k];
    if (offered)
        offered->holder = NULL;
}

struct loan *registry_lent_to(void *problem)
{
    struct loan *loan = offered;
    offered = NULL;
    /* A problem begins with the address of its application. The holder must be a member of that to
     * last as long. With an Ipopt that is laid out otherwise, nothing is ever kept. */
    if (!loan || (problem && (uintptr_t)loan->holder - *(uintptr_t *)problem < APPLICATION_BYTES))
        return loan;
    if (loan->holder)
        loan->registry = NULL;
    loan->is_taken = false;
    return NULL;
}

void registry_destroy(struct loan *loan, void (*destroy)(void *), void *problem)
{
    if (loan)
        exchange(loan);
    destroy(problem);
    if (loan)
        loan->is_taken = false;
}
