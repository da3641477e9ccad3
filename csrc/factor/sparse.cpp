// AMD's ordering and QDLDL's factorisation, for systems with little fill.
#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>
#include <optional>

#include "fast.hpp"
#include "paired.hpp"

namespace {

using AmdOrder = int64_t(int64_t n, const int64_t *starts, const int64_t *rows, int64_t *order,
                         double *control, double *info);

const int DENSE_ROW = 30; // times the mean length

// The ways to do without pivoting. The one that passed last time is tried first. High floors hide
// the most, and are kept for systems that have met a zero pivot.
enum Way { USUAL, PAIRED, LOW_FLOORS, HIGH_FLOORS, WAY_COUNT };

// Sets `work` to the multiplications, or to 0 if there are dense rows, whose work AMD only guesses.
Indices minimum_degree(const Triplets &triplets, double &work)
{
    enum { DENSE_ROWS = 6, FILL = 9, MULTIPLICATIONS = 11, INFO_LENGTH = 20 };
    double info[INFO_LENGTH];
    Indices order(triplets.size);
    std::iota(order.begin(), order.end(), 0);
    Matrix natural(triplets, order);
    // AMD's time grows as the square of a row's length, unless it takes the row for dense. It takes
    // that length in square roots of the size, and its own choice of 10 is late for a large matrix.
    double length = DENSE_ROW * 2.0 * natural.rows.size() / natural.size, aggressive = 1;
    double control[5] = {std::clamp(length / std::sqrt(natural.size), 1.0, 10.0), aggressive};
    if (reinterpret_cast<AmdOrder *>(routines.amd_order)(
            natural.size, natural.starts.data(), natural.rows.data(), order.data(), control, info)
        < 0)
        throw std::bad_alloc();
    work = info[DENSE_ROWS] ? 0 : info[MULTIPLICATIONS] - info[FILL] / 2;
    return order;
}

class Sparse : public Fast {
public:
    Sparse(const Triplets &triplets, Indices order, double most_work)
        : Fast(BY_QDLDL, Matrix(triplets, std::move(order))), most_work(most_work)
    {
        can_pair = triplets.constraint_count > 0 && !is_costly();
    }

    double multiplications() const { return plain.multiplications(); }

    bool is_costly() const override { return multiplications() > most_work / 2; }

    void release_factors() override
    {
        paired.reset();
        if (plain.release())
            matrix.values = Reals();
    }

private:
    int factor() override
    {
        if (way == PAIRED)
            return factor_paired();
        int negatives = plain.factor(way == USUAL        ? Floors{HIGHEST_FLOOR, 1e-15}
                                     : way == LOW_FLOORS ? Floors{1e-12, 0}
                                                         : Floors{HIGHEST_FLOOR, HIGHEST_FLOOR});
        has_met_zero |= negatives < 0;
        return negatives;
    }

    int factor_paired()
    {
        if (!paired) {
            plain.release();
            // Pairs are tried on hard systems, and must win by enough to pay for their failures.
            can_pair = paired.emplace(matrix).multiplications() <= most_work / 2;
        }
        return can_pair ? paired->factor() : -1;
    }

    bool vary(int attempt) override
    {
        // Floors hide only a small part of the error. If most of it is left before any curvature or
        // barrier can be the cause, the constraints are all but dependent, and no way will serve.
        if (is_first && way == USUAL && error_left > 0.5) {
            has_failed = true;
            return false;
        }
        if (attempt == 1)
            first_way = way;
        paired.reset();
        do
            way = Way((way + 1) % WAY_COUNT);
        while ((way == PAIRED && !can_pair) || (way == HIGH_FLOORS && !has_met_zero));
        bool goes_on = plain.has_tiny_diagonal && !has_failed && way != first_way;
        has_failed |= !goes_on;
        return goes_on;
    }

    void solve(double *side) override { paired ? paired->solve(side) : plain.solve(side); }

    const double most_work;
    Qdldl plain{matrix};
    std::optional<Paired> paired;
    Way way = USUAL, first_way = USUAL;
    bool can_pair, has_met_zero = false;
    bool has_failed = false; // in every way. From then on, a matrix gets one
};

} // namespace

std::unique_ptr<Fast> sparse_method(const Triplets &triplets, double most_work, double &work)
{
    Indices order = minimum_degree(triplets, work);
    if (work > most_work)
        return nullptr;
    auto sparse = std::make_unique<Sparse>(triplets, std::move(order), most_work);
    work = sparse->multiplications();
    return work <= most_work ? std::move(sparse) : nullptr;
}
