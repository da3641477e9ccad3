// The linear systems of one solve, which share a pattern: who factorises each, and who stands by.
#ifndef SYSTEM_HPP
#define SYSTEM_HPP

#include "fast.hpp"
#include "pivoted.hpp"

class System {
public:
    enum Result { FACTORED, SINGULAR, FAILED };

    System(const Triplets &triplets, struct tally &tally);

    Result factor(const double *entries);
    void solve(double *side);
    // The last solution was not good enough: have MUMPS factorise next, or pivot more strictly.
    void take_more_care();

    int negatives = 0; // eigenvalues of the matrix last factorised

private:
    bool factor_fast(const double *entries);
    void fall_back();

    const Triplets triplets;
    struct tally &tally;
    std::unique_ptr<Fast> fast;
    Pivoted mumps{triplets};
    bool is_fast = false, is_first = true;
    int distrust = 0;
    int rest = 0; // systems to leave to MUMPS before the fast method is tried again
};

#endif
