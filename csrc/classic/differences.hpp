// Finite differences that stay within the bounds and the linear constraints.
#ifndef CLASSIC_DIFFERENCES_HPP
#define CLASSIC_DIFFERENCES_HPP

#include "functions.hpp"
#include "region.hpp"

namespace sqp {

class Differences {
public:
    enum Formula { FORWARD, BACKWARD, CENTRAL };

    Differences(const classic_settings &settings, Functions &functions, const Region &region);

    // Fill a point's gaps. False if a function is not finite on either side of it.
    bool complete(Point &point);
    // Replace each NaN in `derivatives` by an estimate. `reach` gets each variable's 1/step.
    bool estimate(const Point &point, Formula formula, Matrix &derivatives, Vector &reach);

    bool is_central = false;
    bool ignores_region = false;

private:
    struct Direction;
    double interval(int variable, const Vector &x, Formula formula) const;
    std::vector<Direction> directions(const Point &point, Formula formula,
                                      const Matrix &derivatives) const;
    void follow_rows(const Vector &x, Formula formula, std::vector<Direction> &along) const;
    double room(const Vector &x, const Vector &step, double sign, bool bounds_yield = false) const;
    bool along(const Point &point, Direction &direction, Formula formula, Vector &slopes);
    void learn_scale(const Point &point, const Direction &direction, const Vector &bends);

    const classic_settings &settings;
    Functions &functions;
    const Region &region;
    Vector scales; // of variables that have shown themselves much smaller than 1 + |x|
    bool has_scales = false, has_rescaled = false;
};

} // namespace sqp

#endif
