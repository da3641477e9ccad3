// MUMPS pivots, and so can take any system. This chooses its ordering and scaling by their work.
#ifndef PIVOTED_HPP
#define PIVOTED_HPP

#include <array>

#include "mumps.hpp"

class Pivoted {
public:
    explicit Pivoted(const Triplets &triplets) : triplets(triplets) { }

    // See a matrix that a fast method may take. Analyses use the first, as with MUMPS alone.
    void stand_by(const double *entries);

    // Both return INFO(1), which is negative after a failure.
    int factor(const double *entries);
    int solve(double *side) { return mumps->solve(side); }

    // Pivot more strictly from now on, until a matrix shows that this adds much work.
    void take_more_care();

    int negatives() const { return mumps->negatives(); }
    enum method method() const { return mumps->choice.ordering; }

    // The flops with AMD's ordering and no pivoting, if known. MUMPS will hardly do better.
    double least_work_of_amd = 0;

private:
    // The mean flops of a factorisation by one choice, the first of them predicted.
    struct Record {
        double mean = 0;
        int count = 0;
        void add(double work) { mean += (work - mean) / ++count; }
    };

    Record &record(Mumps::Choice choice);
    double charged(double work, Mumps::Choice choice) const;
    std::unique_ptr<Mumps> analysed(Mumps::Choice choice);
    bool begin(const double *entries);
    bool try_rival(Mumps::Choice choice, bool lacks_space);
    void try_rivals(bool lacks_space);

    const Triplets &triplets;
    Reals first_entries;
    const double *latest_entries = nullptr; // for analyses, once the first have been given up
    std::unique_ptr<Mumps> mumps;
    bool has_begun = false;
    std::array<std::array<Record, 2>, 3> records;
    double tolerance = Mumps::LOOSEST_TOLERANCE;
    double budget_of_care = 0; // flops for a matrix, once care has been asked for
    bool can_afford_care = true;
    double spent = 0; // flops since the last analysis
};

#endif
