// Vectors, and matrices by rows.
#ifndef ALGEBRA_HPP
#define ALGEBRA_HPP

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <vector>

extern "C" {
#include "classic.h"
}

namespace sqp {

using Vector = std::vector<double>;

struct Matrix {
    Matrix(int height = 0, int width = 0)
        : height(height), width(width), all(size_t(height) * width)
    {
    }
    double *operator[](int i) { return all.data() + size_t(i) * width; }
    const double *operator[](int i) const { return all.data() + size_t(i) * width; }

    int height, width;
    Vector all;
};

inline double dot(const double *a, const Vector &b)
{
    double sums[4] = {};
    size_t j = 0;
    for (; j + 4 <= b.size(); j += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += a[j + k] * b[j + k];
    for (; j < b.size(); j++)
        sums[0] += a[j] * b[j];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

inline double dot(const Vector &a, const Vector &b)
{
    return dot(a.data(), b);
}

// The sum of |a[j] b[j]|, which tells how much rounding a dot product may have.
inline double size_of_terms(const double *a, const Vector &b)
{
    double sum = 0;
    for (size_t j = 0; j < b.size(); j++)
        sum += std::abs(a[j] * b[j]);
    return sum;
}

inline double norm(const Vector &a)
{
    return std::sqrt(dot(a, a));
}

inline double largest(const Vector &a)
{
    double size = 0;
    for (double entry : a)
        size = std::isnan(entry) ? INFINITY : std::max(size, std::abs(entry));
    return size;
}

inline void add(Vector &to, double factor, const double *a)
{
    for (size_t j = 0; j < to.size() && factor != 0; j++)
        to[j] += factor * a[j];
}

inline Vector sum(Vector a, double factor, const Vector &b)
{
    add(a, factor, b.data());
    return a;
}

// How far a value lies beyond its bounds: negative below, positive above.
inline double excess(double value, double lower, double upper)
{
    return value - std::clamp(value, lower, upper);
}

// A direction in general position, the same each time, with entries in proportion to 1 + |x|.
inline Vector scattered(const Vector &x, int seed)
{
    Vector direction(x.size());
    for (size_t j = 0; j < x.size(); j++) {
        double turn = std::fmod(0.6180339887 * double(j + 1) * (2 * seed + 1), 1);
        direction[j] = (turn < 0.5 ? -0.5 - turn : turn) * (1 + std::abs(x[j]));
    }
    return direction;
}

} // namespace sqp

#endif
