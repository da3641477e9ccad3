// A factorisation that is quick and takes no lock, but is trusted only once it has been checked.
#ifndef FAST_HPP
#define FAST_HPP

#include <memory>

#include "matrix.hpp"

extern "C" {
#include "factor.h"
}

extern factor_routines routines;

class Fast {
public:
    Fast(enum method method, Matrix matrix) : method(method), matrix(std::move(matrix)) { }
    virtual ~Fast() = default;

    enum { UNTRUSTED = -1, SINGULAR = -2 };
    // Returns the number of negative eigenvalues, or one of those. Only a row of zeros, or a sum of
    // constraints that vanishes, is taken as proof that the matrix is singular.
    int factor_checked(const double *entries);
    void solve_refined(double *side);
    virtual void release_factors() = 0;
    // Whether an attempt takes nearly as long as MUMPS would.
    virtual bool is_costly() const { return false; }

    const enum method method;

protected:
    // Returns the number of negative pivots, or -1 at a zero one.
    virtual int factor() = 0;
    virtual void solve(double *side) = 0;
    // Prepare to factorise in another way. Returns false once each has been tried on this matrix.
    virtual bool vary(int) { return false; }

    Matrix matrix;
    bool is_first = true;  // of the matrices that are factorised
    double error_left = 0; // by the last check, of a random one of about 1

private:
    bool passes_check();
    void refine_error();
    bool proves_dependence();

    int solves = 0; // that this matrix needs for a solution
    Reals solution, residual, wanted;
};

std::unique_ptr<Fast> dense_method(const Triplets &triplets);
// Null if a factorisation would take more than `most_work` multiplications. Sets `work` to them.
std::unique_ptr<Fast> sparse_method(const Triplets &triplets, double most_work, double &work);

#endif
