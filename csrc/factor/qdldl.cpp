#include "qdldl.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fast.hpp"

using In = const int64_t *;
using Etree = int64_t(int64_t n, In starts, In rows, int64_t *work, int64_t *counts, int64_t *tree);
using Factor = int64_t(int64_t n, In starts, In rows, const double *values, int64_t *l_starts,
                       int64_t *l_rows, double *l_values, double *pivots, double *inverses,
                       In counts, In tree, unsigned char *marks, int64_t *iwork, double *work);
using Solve = void(int64_t n, In l_starts, In l_rows, const double *l_values,
                   const double *inverses, double *side);

static const int64_t FILL_WORTH_RELEASING = 200000;

Qdldl::Qdldl(Matrix &matrix)
    : matrix(matrix), counts(matrix.size), tree(matrix.size), iwork(matrix.size)
{
    fill = reinterpret_cast<Etree *>(routines.qdldl_etree)(matrix.size, matrix.starts.data(),
                                                           matrix.rows.data(), iwork.data(),
                                                           counts.data(), tree.data());
}

double Qdldl::multiplications() const
{
    return std::inner_product(counts.begin(), counts.end(), counts.begin(), 0.0) / 2;
}

int Qdldl::factor(Floors floors)
{
    int64_t n = matrix.size;
    l_starts.resize(n + 1), l_rows.resize(fill), l_values.resize(fill), iwork.resize(3 * n);
    pivots.resize(n), inverses.resize(n), work.resize(n), diagonal.resize(n), marks.resize(n);
    has_tiny_diagonal = false;
    for (int64_t j = 0; j < n; j++) {
        double *column = &matrix.values[matrix.starts[j]];
        double &entry = matrix.diagonal(j);
        diagonal[j] = entry;
        if (std::abs(entry) >= HIGHEST_FLOOR || (floors.is_for_zeros_only && entry != 0))
            continue;
        has_tiny_diagonal = true;
        bool is_updated = std::any_of(column, &entry, [](double value) { return value != 0; });
        double floor = is_updated ? floors.if_updated : floors.as_it_stands;
        if (std::abs(entry) < floor)
            entry = matrix.is_constraint(j) ? -floor : floor;
    }
    int64_t positives = reinterpret_cast<Factor *>(routines.qdldl_factor)(
        n, matrix.starts.data(), matrix.rows.data(), matrix.values.data(), l_starts.data(),
        l_rows.data(), l_values.data(), pivots.data(), inverses.data(), counts.data(), tree.data(),
        marks.data(), iwork.data(), work.data());
    for (int64_t j = 0; j < n; j++)
        matrix.diagonal(j) = diagonal[j];
    return positives < 0 ? -1 : int(n - positives);
}

void Qdldl::solve(double *side) const
{
    reinterpret_cast<Solve *>(routines.qdldl_solve)(matrix.size, l_starts.data(), l_rows.data(),
                                                    l_values.data(), inverses.data(), side);
}

bool Qdldl::release()
{
    if (fill < FILL_WORTH_RELEASING)
        return false;
    l_starts = Indices(), l_rows = Indices(), iwork = Indices();
    for (Reals *reals : {&l_values, &pivots, &inverses, &work, &diagonal})
        *reals = Reals();
    return true;
}
