// MUMPS, which pivots and so can take any system.
#ifndef MUMPS_HPP
#define MUMPS_HPP

#include <memory>

#include "matrix.hpp"

extern "C" {
#include "factor.h"
}

class Mumps {
public:
    static bool has_known_layout();

    explicit Mumps(const Triplets &triplets) : triplets(triplets) {}

    // Behind a fast method it gets the systems that are hard for want of pivots, not for their
    // fill. It then orders and scales as it would have alone: automatically, by the first matrix.
    void stand_by(const double *entries);

    // Both return INFO(1), which is negative after a failure.
    int factor(const double *entries);
    int solve(double *side);

    int negatives() const;
    enum method method() const;

private:
    struct Instance;
    struct Release {
        void operator()(Instance *) const;
    };
    using Owned = std::unique_ptr<Instance, Release>;

    static Owned start();
    Owned analysed(const double *entries, int ordering) const;

    const Triplets &triplets;
    bool stands_by = false;
    Reals first_entries;
    Owned instance;
};

#endif
