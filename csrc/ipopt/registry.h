#ifndef REGISTRY_H
#define REGISTRY_H

/* Ipopt::IpoptApplication::RegisterAllIpoptOptions(const SmartPtr<RegisteredOptions> &) */
#define REGISTER_ALL \
    "_ZN5Ipopt16IpoptApplication23RegisterAllIpoptOptionsERKNS_8SmartPtrINS_17RegisteredOptionsEEE"

struct loan;

/* The stand-in for that function. */
void *registry_substitute(void *original);

/* Bracket CreateIpoptProblem. The loan is null if there is nothing to take back. */
void registry_offer(void);
struct loan *registry_lent_to(void *problem);

/* Take the registry back, and free the problem. */
void registry_destroy(struct loan *loan, void (*destroy)(void *), void *problem);

#endif
