#include "one_mumps.h"

#include <mutex>

namespace {

struct head { // of DMUMPS_STRUC_C, in every release
    int sym, par, job;
};

const int ABANDONED = -1; // as `par`, which is otherwise 0 or 1
void (*dmumps_c)(void *);
std::mutex lock;

} // namespace

void *one_mumps_substitute(void *original)
{
    dmumps_c = reinterpret_cast<void (*)(void *)>(original);
    return reinterpret_cast<void *>(call_mumps);
}

void call_mumps(void *instance)
{
    // An instance that an exception has passed through stops the process if it is so much as freed.
    int &par = static_cast<head *>(instance)->par;
    if (par == ABANDONED)
        return;
    std::lock_guard<std::mutex> held(lock);
    try {
        dmumps_c(instance);
    } catch (const std::bad_alloc &) {
        par = ABANDONED;
        throw;
    }
}
