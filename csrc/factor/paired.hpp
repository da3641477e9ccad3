// Pivots of two rows, for a QDLDL that has none.
//
// An equality has a zero diagonal, and often its variables have too. Then no order of single pivots
// is stable, but a constraint and one of its variables make a good pivot together. Adding a little
// of the constraint's row and column to the variable's puts a multiple of their common entry on the
// diagonal, and the pair can be eliminated one by one. That is a congruence: it keeps the inertia.
#ifndef PAIRED_HPP
#define PAIRED_HPP

#include "qdldl.hpp"

class Paired {
public:
    // The pairs suit the values that the matrix has now.
    explicit Paired(const Matrix &matrix);

    double multiplications() const { return qdldl.multiplications(); }
    int factor();
    void solve(double *side);

private:
    template <class Take> void each_sheared_entry(Take take) const;
    Matrix sheared_pattern();

    const Matrix &matrix;
    std::vector<int> mates;
    Reals shares;            // of each place, that is added to its mate
    std::vector<int> places; // in `matrix`, of each row of `sheared`
    Reals moved;
    Matrix sheared;
    Qdldl qdldl;
};

#endif
