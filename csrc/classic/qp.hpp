// Convex quadratic programs, solved by DAQP, a dual active-set method.
#ifndef QP_HPP
#define QP_HPP

#include "hessian.hpp"

namespace sqp {

enum State { BELOW = -2, ABOVE, FREE, AT_LOWER, AT_UPPER, EQUAL }; // as ISTATE
using States = std::vector<int>;

// lower <= (p, rows p) <= upper, where p is a step. A solution may miss each by its `allowed`.
struct Constraints {
    int count() const { return int(lower.size()); }
    double value(int k, const Vector &p) const
    {
        return k < rows.width ? p[k] : dot(rows[k - rows.width], p);
    }
    void add_normal(Vector &to, double factor, int k) const;
    // Let p = 0 satisfy every constraint that it nearly does. Returns whether that changes any.
    bool admit_zero(const Vector &tolerances);

    Matrix rows;
    Vector lower, upper, allowed;
};

struct Step {
    bool is_solved = false;
    Vector p, multipliers; // g + Hp is the sum of the normals, each times its multiplier
    States states;
};

class Qp {
public:
    explicit Qp(const classic &problem) : problem(problem) {}

    // Minimise g'p + p'Hp/2, starting from a guess at the states, which may be empty.
    Step solve(const Hessian &hessian, const Vector &gradient, const Constraints &constraints,
               const States &guess, int64_t iteration_limit = INT32_MAX);
    // The shortest step, or the one that goes nearest to `wanted`.
    Step project(const Vector &wanted, const Constraints &constraints,
                 int64_t iteration_limit = INT32_MAX);
    // Minimise damping |p|^2 + |v|^2, where v is what the last m rows then miss by.
    Step soften(const Constraints &constraints, int m, double damping);

    int64_t iterations = 0;

private:
    struct Distance;
    Step solve_with_all(const Hessian &hessian, const Vector &gradient,
                        const Constraints &constraints, const States &guess,
                        int64_t iteration_limit);
    bool run(Distance &distance, int64_t iteration_limit);
    void refine(const Hessian &hessian, const Vector &gradient, const Constraints &constraints,
                const Distance &whole, Step &step);

    const classic &problem;
};

} // namespace sqp

#endif
