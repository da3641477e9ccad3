#include "fast.hpp"

#include <cmath>

factor_routines routines;

static const double ACCURACY = 1e-8; // the solver's own step of refinement squares it
static const double SLOWEST_RATE = 0.2;
static const int MOST_SOLVES = 6;
static const double ROUNDING = 1e-14, NEARLY_CANCELLED = 1e-6;

int Fast::factor_checked(const double *entries)
{
    matrix.assign(entries);
    if (matrix.has_zero_row)
        return SINGULAR;
    int negatives, attempt = 1;
    do {
        negatives = factor();
        if (negatives < 0)
            negatives = UNTRUSTED;
        else if (!passes_check())
            negatives = proves_dependence() ? SINGULAR : UNTRUSTED;
    } while (negatives == UNTRUSTED && vary(attempt++));
    is_first = false;
    return negatives;
}

// The factors are those of some F near the matrix K. A step of refinement multiplies the error by
// I - inv(F) K. If that wipes out a random error, no eigenvalue of inv(F) K is zero or negative.
// Then no matrix between F and K is singular, so the two have the same inertia.
bool Fast::passes_check()
{
    solution.resize(matrix.size);
    uint64_t random = 1;
    for (double &entry : solution) {
        random = random * 6364136223846793005u + 1442695040888963407u; // Knuth's generator
        entry = double(int64_t(random)) * 0x1p-62;
    }
    double before = INFINITY;
    for (solves = 1; solves <= MOST_SOLVES; solves++) {
        refine_error();
        if (error_left <= ACCURACY)
            return true;
        double rate = error_left / before;
        double foreseen = error_left * std::pow(rate, MOST_SOLVES - solves);
        if (!(rate < SLOWEST_RATE && foreseen <= ACCURACY))
            break;
        before = error_left;
    }
    return false;
}

void Fast::refine_error()
{
    Reals &error = solution;
    residual.assign(matrix.size, 0);
    matrix.subtract_product(error, residual);
    solve(residual.data());
    double squares = 0;
    for (int64_t j = 0; j < matrix.size; j++) {
        error[j] += residual[j];
        squares += error[j] * error[j];
    }
    error_left = std::sqrt(squares / double(matrix.size));
}

// The error that a failed check leaves is near a null vector, if the matrix has one.
bool Fast::proves_dependence()
{
    double remainder = matrix.remainder_of_constraints(solution);
    if (remainder > ROUNDING && remainder < NEARLY_CANCELLED) {
        refine_error();
        remainder = matrix.remainder_of_constraints(solution);
    }
    return remainder <= ROUNDING;
}

void Fast::solve_refined(double *side)
{
    wanted.resize(matrix.size);
    for (int64_t j = 0; j < matrix.size; j++)
        solution[j] = wanted[j] = side[matrix.order[j]] * matrix.scales[j];
    solve(solution.data());
    for (int step = 1; step < solves; step++) {
        residual = wanted;
        matrix.subtract_product(solution, residual);
        solve(residual.data());
        for (int64_t j = 0; j < matrix.size; j++)
            solution[j] += residual[j];
    }
    for (int64_t j = 0; j < matrix.size; j++)
        side[matrix.order[j]] = solution[j] * matrix.scales[j];
}
