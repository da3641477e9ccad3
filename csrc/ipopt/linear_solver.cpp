// Ipopt loads a linear solver from the library that its option `hsllib` names. This module offers
// itself there, by the four calls that Ipopt makes to MA27. None of HSL's code is involved.
#include "linear_solver.h"

#include <algorithm>
#include <map>

#include "factor/system.hpp"

namespace {

struct Client {
    std::unique_ptr<System> system;
    double pivot_tolerance;
};

// Ipopt never says that it has done with a system, so each lasts to the end of the run.
struct Session {
    Session(int constraint_count, struct tally &tally)
        : constraint_count(constraint_count), tally(tally), outer(current)
    {
        current = this;
    }
    ~Session() { current = outer; }

    static inline thread_local Session *current;
    int constraint_count;
    struct tally &tally;
    Session *outer;                        // a callback may itself solve
    std::map<const int *, Client> clients; // by the address of ICNTL, which every call has
};

enum { FLAG = 0, REAL_SPACE = 4, INTEGER_SPACE = 5, NEGATIVES = 14, INFO_LENGTH = 20 };
enum { OK = 0, FATAL = -1, SINGULAR = -5 };

} // namespace

int with_linear_solver(int (*solve)(void *), void *data, int constraint_count, struct tally *tally)
{
    Session session(constraint_count, *tally);
    return solve(data);
}

#pragma GCC visibility push(default)
extern "C" {

void ma27id(int *, double *) {}

void ma27ad(const int *n, const int *count, const int *rows, const int *columns, int *, int *,
            int *, int *, int *steps, int *, const int *icntl, double *, int *info, double *)
{
    Session &session = *Session::current;
    Triplets triplets = {*n, *count, rows, columns, session.constraint_count};
    session.clients[icntl] = {std::make_unique<System>(triplets, session.tally), 1};
    std::fill_n(info, INFO_LENGTH, 0);
    info[REAL_SPACE] = info[INTEGER_SPACE] = *steps = 1;
}

void ma27bd(int *, int *, const int *, const int *, const double *entries, int *, int *, int *,
            int *, int *, int *front, int *, const int *icntl, const double *cntl, int *info)
{
    Client &client = Session::current->clients.at(icntl);
    // Ipopt raises the tolerance when it finds a solution poor: three times at most.
    if (cntl[0] > client.pivot_tolerance)
        client.system->take_more_care();
    client.pivot_tolerance = cntl[0];
    System::Result result = client.system->factor(entries);
    std::fill_n(info, INFO_LENGTH, 0);
    info[FLAG] = result == System::FACTORED ? OK : result == System::SINGULAR ? SINGULAR : FATAL;
    info[NEGATIVES] = client.system->negatives;
    *front = 1;
}

void ma27cd(int *, double *, int *, int *, int *, double *, int *, double *side, int *, int *,
            const int *icntl, int *)
{
    Session::current->clients.at(icntl).system->solve(side);
}
}
#pragma GCC visibility pop
