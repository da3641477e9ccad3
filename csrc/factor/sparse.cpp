// AMD's ordering and QDLDL's factorisation, for systems with little fill. QDLDL does not pivot.
#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>

#include "fast.hpp"

namespace {

using In = const int64_t *;
using AmdOrder = int64_t(int64_t n, In starts, In rows, int64_t *order, double *control,
                         double *info);
using Etree = int64_t(int64_t n, In starts, In rows, int64_t *work, int64_t *counts, int64_t *tree);
using Factor = int64_t(int64_t n, In starts, In rows, const double *values, int64_t *l_starts,
                       int64_t *l_rows, double *l_values, double *pivots, double *inverses,
                       In counts, In tree, unsigned char *marks, int64_t *iwork, double *work);
using Solve = void(int64_t n, In l_starts, In l_rows, const double *l_values,
                   const double *inverses, double *side);

// A diagonal entry smaller than its floor is raised to it. Too little lets rounding grow, and too
// much hides the matrix's small eigenvalues. An entry that no earlier row updates is a pivot as it
// stands, and needs the most. The pair that passed last time is tried first. The last pair hides
// the most, and is kept for systems that have met a zero pivot.
struct Floors {
    double as_it_stands, if_updated;
};
const double HIGHEST_FLOOR = 1e-9;
const Floors FLOORS[] = {{HIGHEST_FLOOR, 1e-15}, {1e-12, 0}, {HIGHEST_FLOOR, HIGHEST_FLOOR}};

Indices minimum_degree(const Triplets &triplets)
{
    Indices order(triplets.size);
    std::iota(order.begin(), order.end(), 0);
    Matrix natural(triplets, order);
    if (reinterpret_cast<AmdOrder *>(routines.amd_order)(natural.size, natural.starts.data(),
                                                         natural.rows.data(), order.data(), nullptr,
                                                         nullptr)
        < 0)
        throw std::bad_alloc();
    return order;
}

class Sparse : public Fast {
public:
    explicit Sparse(const Triplets &triplets)
        : Fast(BY_QDLDL, Matrix(triplets, minimum_degree(triplets))), counts(matrix.size),
          tree(matrix.size), iwork(matrix.size),
          first_constraint(triplets.size - triplets.constraint_count)
    {
        fill = reinterpret_cast<Etree *>(routines.qdldl_etree)(matrix.size, matrix.starts.data(),
                                                               matrix.rows.data(), iwork.data(),
                                                               counts.data(), tree.data());
    }

    double multiplications() const
    {
        return std::inner_product(counts.begin(), counts.end(), counts.begin(), 0.0) / 2;
    }

    void release_factors() override
    {
        if (fill < 200000) // not worth faulting in again
            return;
        l_starts = l_rows = iwork = Indices();
        l_values = pivots = inverses = work = diagonal = matrix.values = Reals();
    }

private:
    int factor() override
    {
        int64_t n = matrix.size;
        l_starts.resize(n + 1), l_rows.resize(fill), l_values.resize(fill), iwork.resize(3 * n);
        pivots.resize(n), inverses.resize(n), work.resize(n), diagonal.resize(n), marks.resize(n);
        Floors floors = FLOORS[chosen_floors];
        has_tiny_diagonal = false;
        for (int64_t j = 0; j < n; j++) {
            double *column = &matrix.values[matrix.starts[j]];
            double &entry = matrix.values[matrix.starts[j + 1] - 1];
            diagonal[j] = entry;
            if (std::abs(entry) >= HIGHEST_FLOOR)
                continue;
            has_tiny_diagonal = true;
            bool is_updated = std::any_of(column, &entry, [](double value) { return value != 0; });
            double floor = is_updated ? floors.if_updated : floors.as_it_stands;
            if (std::abs(entry) < floor)
                entry = matrix.order[j] < first_constraint ? floor : -floor;
        }
        int64_t positives = reinterpret_cast<Factor *>(routines.qdldl_factor)(
            n, matrix.starts.data(), matrix.rows.data(), matrix.values.data(), l_starts.data(),
            l_rows.data(), l_values.data(), pivots.data(), inverses.data(), counts.data(),
            tree.data(), marks.data(), iwork.data(), work.data());
        for (int64_t j = 0; j < n; j++)
            matrix.values[matrix.starts[j + 1] - 1] = diagonal[j];
        has_met_zero |= positives < 0;
        return positives < 0 ? -1 : int(n - positives);
    }

    bool vary(int attempts) override
    {
        int pair_count = int(std::size(FLOORS)) - !has_met_zero;
        chosen_floors = (chosen_floors + 1) % pair_count;
        bool goes_on = has_tiny_diagonal && !has_failed && attempts < pair_count;
        has_failed |= !goes_on;
        return goes_on;
    }

    void solve(double *side) override
    {
        reinterpret_cast<Solve *>(routines.qdldl_solve)(matrix.size, l_starts.data(), l_rows.data(),
                                                        l_values.data(), inverses.data(), side);
    }

    Indices counts, tree, iwork, l_starts, l_rows;
    Reals l_values, pivots, inverses, work, diagonal;
    std::vector<unsigned char> marks;
    int64_t first_constraint, fill;
    int chosen_floors = 0;
    bool has_tiny_diagonal = false, has_met_zero = false;
    bool has_failed = false; // with every pair of floors. From then on, a matrix gets one
};

} // namespace

std::unique_ptr<Fast> sparse_method(const Triplets &triplets, double most_work, double &work)
{
    auto sparse = std::make_unique<Sparse>(triplets);
    work = sparse->multiplications();
    return work <= most_work ? std::move(sparse) : nullptr;
}
