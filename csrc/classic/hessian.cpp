#include "hessian.hpp"

namespace sqp {

// Rotate two rows, from a column on, so that (a, b) becomes (its length, 0).
static double rotate(double a, double b, double *upper, double *lower, int first, int end)
{
    if (b == 0)
        return a;
    double length = std::hypot(a, b), c = a / length, s = b / length;
    for (int j = first; j < end; j++) {
        double kept = c * upper[j] + s * lower[j];
        lower[j] = c * lower[j] - s * upper[j];
        upper[j] = kept;
    }
    return length;
}

void Hessian::reset(double diagonal)
{
    std::fill(r.all.begin(), r.all.end(), 0);
    for (int j = 0; j < r.width; j++)
        r[j][j] = std::sqrt(diagonal);
}

void Hessian::add_square(Vector row)
{
    for (int j = 0; j < r.width; j++)
        rotate(r[j][j], row[j], r[j], row.data(), j, r.width);
}

void Hessian::add_identity(double multiple)
{
    for (int j = 0; j < r.width; j++) {
        Vector row(r.width);
        row[j] = std::sqrt(multiple);
        add_square(std::move(row));
    }
}

void Hessian::scale(double multiple)
{
    for (double &entry : r.all)
        entry *= std::sqrt(multiple);
}

// With w = Rs/|Rs|, the new factor is R + w (y/sqrt(y's) - R'w)', made triangular again.
bool Hessian::update(const Vector &step, Vector change, double least_share)
{
    int n = r.width;
    Vector w = times_r(step), expected = times(step);
    double old = dot(w, w), found = dot(change, step);
    bool is_damped = found < least_share * old;
    if (is_damped) { // Powell's rule
        double share = found > 0 ? least_share : 0.4, theta = (1 - share) * old / (old - found);
        change = sum(expected, theta, sum(change, -1, expected));
        found = share * old;
    }
    Vector v(n);
    add(v, 1 / std::sqrt(found), change.data());
    add(v, -1 / std::sqrt(old), expected.data());
    if (!(largest(v) < 1e150))
        return true;
    for (int i = n - 1; i > 0; i--)
        w[i - 1] = rotate(w[i - 1], w[i], r[i - 1], r[i], i - 1, n);
    for (int j = 0; j < n; j++)
        r[0][j] += w[0] / std::sqrt(old) * v[j];
    for (int i = 1; i < n; i++) {
        rotate(r[i - 1][i - 1], r[i][i - 1], r[i - 1], r[i], i - 1, n);
        r[i][i - 1] = 0;
    }
    return is_damped;
}

Vector Hessian::times_r(const Vector &v) const
{
    Vector product(v.size());
    for (int i = 0; i < r.width; i++)
        product[i] = dot(r[i], v);
    return product;
}

Vector Hessian::times(const Vector &v) const
{
    Vector half = times_r(v), product(v.size());
    for (int i = 0; i < r.width; i++)
        add(product, half[i], r[i]);
    return product;
}

void Hessian::solve_r(Vector &v) const
{
    for (int i = r.width - 1; i >= 0; i--) {
        double wanted = v[i];
        v[i] = 0;
        v[i] = (wanted - dot(r[i], v)) / r[i][i];
    }
}

void Hessian::solve_r_transposed(double *__restrict v) const
{
    for (int i = 0; i < r.width; i++) {
        if (v[i] == 0)
            continue;
        const double *row = r[i], entry = v[i] /= row[i];
        for (int j = i + 1; j < r.width; j++)
            v[j] -= entry * row[j];
    }
}

double Hessian::curvature(const Vector &v) const
{
    Vector half = times_r(v);
    return dot(half, half);
}

Hessian Hessian::diagonal() const
{
    Hessian part(r.width, 0);
    for (int j = 0; j < r.width; j++)
        for (int i = 0; i <= j; i++)
            part.r[j][j] = std::hypot(part.r[j][j], r[i][j]);
    return part;
}

double Hessian::largest_diagonal() const
{
    double size = largest(r.all);
    return size * size;
}

} // namespace sqp
