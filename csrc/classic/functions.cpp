#include "functions.hpp"

namespace sqp {

enum { CONFUN, OBJFUN };
static const double MARKER = -11111; // stands in a derivative until the routine sets it

#define COUNT(value) &static_cast<const union integer &>(to_caller(problem.caller, value))
#define CALL(routine, ...) call_with(problem.caller, routine, {__VA_ARGS__})

static bool call_with(caller *caller, int routine, std::initializer_list<const void *> arguments)
{
    return call_user(caller, routine, arguments.begin(), int(arguments.size()));
}

Functions::Functions(classic &problem)
    : n(problem.variable_count), first_constraint(problem.objective.count),
      count(first_constraint + problem.constraints.count), problem(problem),
      distrusted(size_t(count) * n), never_set(n)
{
    if (problem.constraints.count)
        routines.push_back({problem.constraints, first_constraint});
    routines.push_back({problem.objective, 0});
}

bool Functions::call_list(Routine &routine, union integer *mode, const Flags *wanted)
{
    const source &own = routine.arrays;
    const double *x = problem.x;
    int first_call = !routine.is_called, only = -1;
    if (routine.first) {
        std::vector<int64_t> wide(own.count);
        std::vector<int32_t> narrow(own.count);
        for (int i = 0; i < own.count; i++)
            wide[i] = narrow[i] = !wanted || (*wanted)[routine.first + i];
        const void *needc = problem.caller->integer_size == 8 ? (void *)wide.data() : narrow.data();
        return CALL(CONFUN, mode, COUNT(own.count), COUNT(n), COUNT(own.stride), needc, x,
                    own.values, own.derivatives, COUNT(first_call));
    }
    switch (problem.form) {
    case BY_FUNCT1:
        return CALL(OBJFUN, COUNT(n), x, own.values);
    case BY_FUNCT2:
        return CALL(OBJFUN, COUNT(n), x, own.values, own.derivatives);
    case BY_OBJFUN:
        return CALL(OBJFUN, mode, COUNT(n), x, own.values, own.derivatives, COUNT(first_call));
    case BY_RESIDUALS:
        return CALL(OBJFUN, mode, COUNT(own.count), COUNT(n), COUNT(own.stride), x, own.values,
                    own.derivatives, COUNT(first_call));
    default:
        if (wanted && from_caller(problem.caller, *mode) == VALUES
            && std::count(wanted->begin(), wanted->begin() + own.count, true) == 1)
            only = 1 + int(std::find(wanted->begin(), wanted->end(), true) - wanted->begin());
        return CALL(OBJFUN, mode, COUNT(own.count), COUNT(n), COUNT(own.stride), COUNT(only), x,
                    own.values, own.derivatives, COUNT(first_call));
    }
}

// A complete Jacobian is never marked, since it may hold constants from before the solve.
bool Functions::is_marked(const Routine &routine) const
{
    bool is_gradient = !routine.first && problem.form == BY_OBJFUN;
    return routine.arrays.may_have_gaps || is_gradient;
}

void Functions::call(Routine &routine, Mode mode, const Vector &x, const Flags *wanted)
{
    source &own = routine.arrays;
    if (!routine.first && problem.progress.calls++ >= problem.settings.call_limit)
        throw CLASSIC_LIMIT;
    if (mode == BOTH && is_marked(routine))
        for (int j = 0; j < n; j++)
            if (own.may_have_gaps || !routine.is_called || never_set[j])
                std::fill_n(own.derivatives + j * own.stride, own.count, MARKER);
    std::copy(x.begin(), x.end(), problem.x);
    union integer answer = to_caller(problem.caller, mode);
    bool returned = call_list(routine, &answer, wanted);
    routine.is_called = true;
    problem.mode = from_caller(problem.caller, answer);
    if (!returned || problem.mode < 0)
        throw CLASSIC_STOPPED;
}

bool Functions::take_values(const Routine &routine, const Flags *wanted, Vector &values)
{
    values.resize(count);
    for (int i = routine.first; i < routine.first + routine.arrays.count; i++) {
        if (wanted && !(*wanted)[i])
            continue;
        values[i] = routine.arrays.values[i - routine.first];
        if (!std::isfinite(values[i]))
            return problem.culprit = i, false;
    }
    return true;
}

bool Functions::take_derivatives(Routine &routine, Point &point)
{
    source &own = routine.arrays;
    int64_t gaps = 0;
    bool marked = is_marked(routine);
    for (int j = 0; j < n; j++) {
        for (int i = routine.first; i < routine.first + own.count; i++) {
            double given = own.derivatives[i - routine.first + j * own.stride];
            bool is_unset = marked && given == MARKER;
            if (!routine.first)
                never_set[j] = is_unset;
            if (is_unset || distrusted[size_t(i) * n + j])
                given = NAN, gaps++;
            else if (!std::isfinite(given) && problem.lower[j] == problem.upper[j])
                given = 0;
            else if (!std::isfinite(given))
                return problem.culprit = i, false;
            point.derivatives[i][j] = given;
        }
    }
    own.gaps = gaps;
    routine.gives_all = gaps == 0;
    routine.gives_some = gaps < int64_t(own.count) * n;
    point.is_complete &= routine.gives_all;
    return true;
}

bool Functions::evaluate(Point &point)
{
    if (point.derivatives.all.empty())
        point.derivatives = Matrix(count, n);
    point.is_complete = true;
    for (Routine &routine : routines) {
        bool wants_all = routine.gives_all;
        call(routine, wants_all ? BOTH : VALUES, point.x, nullptr);
        if (!take_values(routine, nullptr, point.values)
            || (wants_all && !take_derivatives(routine, point)))
            return false;
        if (!wants_all) {
            std::fill_n(point.derivatives[routine.first], size_t(routine.arrays.count) * n,
                        INFINITY);
            point.is_complete = false;
        }
    }
    assemble(point);
    return std::isfinite(point.f);
}

bool Functions::supply(Point &point)
{
    for (Routine &routine : routines) {
        double *own = point.derivatives[routine.first];
        if (!std::isinf(*own)) // That is how `evaluate` says that it has not asked.
            continue;
        std::fill_n(own, size_t(routine.arrays.count) * n, NAN);
        if (!routine.gives_some)
            continue;
        call(routine, BOTH, point.x, nullptr);
        if (!take_derivatives(routine, point))
            return false;
    }
    return true;
}

bool Functions::sample(const Vector &x, const Flags &wanted, Vector &values)
{
    for (Routine &routine : routines) {
        auto own = wanted.begin() + routine.first, end = own + routine.arrays.count;
        if (std::find(own, end, true) == end)
            continue;
        // A routine that gives every derivative is promised MODE = 2.
        bool is_whole = routine.gives_all || !routine.arrays.may_have_gaps;
        call(routine, is_whole ? BOTH : VALUES, x, is_whole ? nullptr : &wanted);
        if (!take_values(routine, &wanted, values))
            return false;
    }
    return true;
}

void Functions::assemble(Point &point) const
{
    bool is_fit = problem.form == BY_RESIDUALS || problem.form == BY_CHOSEN_RESIDUALS;
    point.f = 0;
    point.g.assign(n, 0);
    for (int i = 0; i < first_constraint; i++) {
        double residual = point.values[i] - (problem.observations ? problem.observations[i] : 0);
        point.f += is_fit ? 0.5 * residual * residual : residual;
        add(point.g, is_fit ? residual : 1, point.derivatives[i]);
    }
}

void Functions::distrust(int output, int variable)
{
    distrusted[size_t(output) * n + variable] = true;
}

void Functions::hand_over(const Point &point) const
{
    for (const Routine &routine : routines) {
        const source &own = routine.arrays;
        std::copy_n(&point.values[routine.first], own.count, own.values);
        for (int j = 0; j < n; j++)
            for (int i = 0; i < own.count; i++)
                own.derivatives[i + j * own.stride] = point.derivatives[routine.first + i][j];
    }
}

} // namespace sqp
