#include "mumps.hpp"

#include <cstring>

#include "isolation/one_mumps.h"

// DMUMPS_STRUC_C of release 5.8. The arrays named `other` cover the fields that are not used.
struct Mumps::Instance {
    int sym, par, job, communicator, icntl[60], keep[500];
    double cntl[15], dkeep[230];
    int64_t keep8[150];
    int n, other_sizes[3];
    int64_t nnz;
    const int *irn, *jcn;
    const double *a;
    int64_t other_inputs[22];
    double *rhs;
    int64_t other_sides[19];
    int info[80], infog[80];
    double rinfo[40], rinfog[40];
    int64_t other_outputs[8];
    char version[32], other_settings[8192];

    int run(int wanted_job)
    {
        job = wanted_job;
        call_mumps(this);
        return info[0];
    }
    int &control(int k) { return icntl[k - 1]; }
    double predicted_flops() const { return rinfog[0]; }
};

namespace {

enum Job { START = -1, END = -2, ANALYSE = 1, FACTOR = 2, SOLVE = 3 };
enum Ordering { METIS = 5, AMD_WITH_DENSE_ROWS = 6, AUTOMATIC = 7 };
const int SYMMETRIC = 2, WHOLE_WORLD = -987654;

// METIS is worth a trial if AMD predicts more flops than this for each entry of the matrix.
const double METIS_COST = 2000;
// Stricter pivoting can delay so many pivots that a degenerate problem takes ten times as long.
const double PIVOT_TOLERANCE = 1e-6;
const int MOST_DOUBLINGS = 20;

} // namespace

void Mumps::Release::operator()(Instance *instance) const
{
    instance->run(END);
    delete instance;
}

Mumps::Owned Mumps::start()
{
    Owned made(new Instance());
    made->sym = SYMMETRIC, made->par = 1, made->communicator = WHOLE_WORLD;
    made->run(START);
    made->control(1) = made->control(2) = made->control(3) = made->control(4) = 0; // silence
    return made;
}

bool Mumps::has_known_layout()
{
    return std::strncmp(start()->version, "5.8.", 4) == 0;
}

Mumps::Owned Mumps::analysed(const double *entries, int ordering) const
{
    Owned made = start();
    made->n = triplets.size, made->nnz = triplets.count;
    made->irn = triplets.rows, made->jcn = triplets.columns, made->a = entries;
    made->control(7) = ordering;
    made->cntl[0] = PIVOT_TOLERANCE;
    made->control(13) = 1;  // keeps the count of negative pivots exact
    made->control(14) = 20; // per cent of spare memory; much more is mapped afresh each time
    made->run(ANALYSE);
    return made;
}

void Mumps::stand_by(const double *entries)
{
    if (!stands_by)
        first_entries.assign(entries, entries + triplets.count);
    stands_by = true;
}

int Mumps::factor(const double *entries)
{
    if (!instance) {
        Owned best = stands_by ? analysed(first_entries.data(), AUTOMATIC)
                               : analysed(entries, AMD_WITH_DENSE_ROWS);
        if (best->info[0] < 0)
            return best->info[0];
        if (!stands_by && best->predicted_flops() > METIS_COST * triplets.count) {
            Owned rival = analysed(entries, METIS);
            if (rival->info[0] >= 0 && rival->predicted_flops() < best->predicted_flops())
                best.swap(rival);
        }
        instance = std::move(best);
        first_entries = Reals();
    }
    instance->a = entries;
    int status = instance->run(FACTOR);
    for (int k = 0; k < MOST_DOUBLINGS && (status == -8 || status == -9); k++) {
        instance->control(14) *= 2; // pivoting has outgrown the work space
        status = instance->run(FACTOR);
    }
    return status;
}

int Mumps::solve(double *side)
{
    instance->rhs = side;
    return instance->run(SOLVE);
}

int Mumps::negatives() const
{
    return instance->infog[11];
}

enum method Mumps::method() const
{
    if (stands_by || !instance)
        return BY_MUMPS;
    return instance->control(7) == METIS ? BY_MUMPS_METIS : BY_MUMPS_AMD;
}
