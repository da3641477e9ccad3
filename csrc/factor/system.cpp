#include "system.hpp"

#include <algorithm>
#include <cmath>
#include <new>

namespace {

const int TINY = 64; // rows
// At this many multiplications a row, MUMPS's faster arithmetic has made up for its overhead.
const double BREAK_EVEN = 700;
// LAPACK wins if the sparse factor would take this share of the dense one's work.
const double DENSE_SHARE = 0.3;
const int DISTRUST_OF_A_BAD_START = 8, MOST_DISTRUST = 14;

std::unique_ptr<Fast> choose(const Triplets &triplets, double &work)
{
    double n = triplets.size;
    if (n <= TINY || triplets.count >= 0.4 * n * n)
        return dense_method(triplets);
    auto sparse = sparse_method(triplets, BREAK_EVEN * n, work);
    return work >= DENSE_SHARE * n * n * n / 6 ? dense_method(triplets) : std::move(sparse);
}

} // namespace

bool factor_setup(const factor_routines *given)
{
    routines = *given;
    try {
        return Mumps::has_known_layout();
    } catch (const std::bad_alloc &) {
        return false;
    }
}

System::System(const Triplets &triplets, struct tally &tally)
    : triplets(triplets), tally(tally)
{
    double multiplications = 0;
    fast = choose(triplets, multiplications);
    mumps.least_work_of_amd = 2 * multiplications;
}

System::Result System::factor(const double *entries)
{
    is_fast = factor_fast(entries);
    is_first = false;
    if (is_fast) {
        tally.systems[fast->method]++;
        return negatives == Fast::SINGULAR ? SINGULAR : FACTORED;
    }
    int status = mumps.factor(entries);
    tally.systems[mumps.method()]++;
    if (status == -6 || status == -10)
        return SINGULAR;
    if (status < 0) {
        tally.mumps_error = status;
        return FAILED;
    }
    negatives = mumps.negatives();
    return FACTORED;
}

bool System::factor_fast(const double *entries)
{
    if (!fast)
        return false;
    if (rest > 0) {
        rest--;
        return false;
    }
    mumps.stand_by(entries);
    negatives = fast->factor_checked(entries);
    // The first system has no curvature yet, so its faults tell of the constraints, which are slow
    // to change. Only LAPACK is cheap enough to go on trying regardless.
    if (negatives < 0 && is_first && triplets.constraint_count && fast->method == BY_QDLDL)
        distrust = DISTRUST_OF_A_BAD_START;
    if (negatives == Fast::UNTRUSTED)
        fall_back();
    else if (negatives >= 0)
        distrust = std::max(distrust - 1, 0);
    return negatives != Fast::UNTRUSTED;
}

// A failure doubles the wait before the next attempt, and two successes halve it. In the end there
// is no next attempt. A costly failure counts twice.
void System::fall_back()
{
    tally.fallbacks++;
    rest = (1 << distrust / 2) / 4;
    distrust += fast->is_costly() ? 4 : 2;
    fast->release_factors();
    if (distrust >= MOST_DISTRUST)
        fast.reset();
}

void System::take_more_care()
{
    if (is_fast)
        fall_back();
    else
        mumps.take_more_care();
    is_fast = false;
    rest = std::max(rest, 1);
}

void System::solve(double *side)
{
    if (is_fast)
        return fast->solve_refined(side);
    int status = mumps.solve(side);
    if (status < 0) {
        tally.mumps_error = status;
        std::fill_n(side, triplets.size, NAN);
    }
}
