// The caller's routines: their argument lists, MODE and NSTATE, and the derivatives they leave out.
#ifndef FUNCTIONS_HPP
#define FUNCTIONS_HPP

#include "algebra.hpp"

namespace sqp {

using Flags = std::vector<char>;

// Its outputs are the objective, or the residuals' functions, and then the constraints.
struct Point {
    Vector x, values;
    Matrix derivatives; // NaN for a gap
    double f = 0;
    Vector g;
    bool is_complete = false; // it has no gaps
};

class Functions {
public:
    explicit Functions(classic &problem);

    // Each of these returns false if a number is not finite. They throw `classic_ending`.
    // Get the values, and the derivatives of any routine that gives them all.
    bool evaluate(Point &point);
    // Get whatever other derivatives the routines give.
    bool supply(Point &point);
    // Get the values of just some outputs.
    bool sample(const Vector &x, const Flags &wanted, Vector &values);

    // Work out f and g from the outputs.
    void assemble(Point &point) const;
    // From now on, leave this derivative to be differenced.
    void distrust(int output, int variable);
    // Put a point in the caller's arrays.
    void hand_over(const Point &point) const;

    const int n, first_constraint, count; // the last is of all the outputs

private:
    enum Mode { VALUES = 0, BOTH = 2 };
    struct Routine {
        source &arrays;
        int first; // output
        bool is_called = false, gives_some = true, gives_all = true;
    };

    void call(Routine &routine, Mode mode, const Vector &x, const Flags *wanted);
    bool call_list(Routine &routine, union integer *mode, const Flags *wanted);
    bool take_values(const Routine &routine, const Flags *wanted, Vector &values);
    bool take_derivatives(Routine &routine, Point &point);
    bool is_marked(const Routine &routine) const;

    classic &problem;
    std::vector<Routine> routines; // in the order of their calls
    Flags distrusted, never_set;
};

} // namespace sqp

#endif
