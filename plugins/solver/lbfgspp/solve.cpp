/* The only file that is compiled for the machine that builds it. */
#include "solve.h"

#include <LBFGS.h>
#include <cfloat>
#include <cstdio>
#include <exception>

namespace {

using Vector = Eigen::VectorXd;

/* The library has no way to cancel but an exception. */
struct Stopped {};

class Objective {
  public:
    explicit Objective(secant_driver *host) : driver(host) {}

    double operator()(const Vector &at, Vector &gradient) {
        x = at.data();
        g = gradient.data();
        if (!driver->evaluate(driver, x, &f, gradient.data())) {
            throw Stopped();
        }
        return f;
    }

    void report_last_point() const {
        if (!driver->iterate(driver, x, f, g)) {
            throw Stopped();
        }
    }

  private:
    secant_driver *driver;
    const double *x = nullptr, *g = nullptr;
    double f = 0;
};

/* The library does not report its iterates, but each is the last point of a search. */
template <typename Scalar> struct ReportingSearch {
    template <typename... Rest> static void LineSearch(Objective &objective, Rest &&...rest) {
        LBFGSpp::LineSearchBracketing<Scalar>::LineSearch(objective, rest...);
        objective.report_last_point();
    }
};

void minimize(const secant_context *context, secant_driver *driver) {
    LBFGSpp::LBFGSParam<double> parameters;
    parameters.m = static_cast<int>(context->memory);
    parameters.epsilon = parameters.epsilon_rel = 0;
    parameters.linesearch = LBFGSpp::LBFGS_LINESEARCH_BACKTRACKING_WOLFE;
    parameters.max_linesearch = 60;
    /* The first step is 1/‖g‖, which the default bounds of 1e-20 and 1e20 can exclude. */
    parameters.min_step = DBL_MIN;
    parameters.max_step = DBL_MAX;
    Vector x = Eigen::Map<Vector>(driver->x, static_cast<Eigen::Index>(context->n));
    Objective objective(driver);
    double f = 0;
    LBFGSpp::LBFGSSolver<double, ReportingSearch>(parameters).minimize(objective, x, f);
}

void give_up(secant_driver *driver, secant_status status, const char *cause) {
    char message[SECANT_MESSAGE_SIZE];
    std::snprintf(message, sizeof message, "LBFGS++ ended: %s", cause);
    driver->give_up(driver, status, message);
}

} // namespace

void lbfgspp_solve(secant_context *context, secant_driver *driver) {
    try {
        minimize(context, driver);
        give_up(driver, SECANT_LINE_SEARCH_FAILED, "‖g‖ is zero in floating point");
    } catch (const Stopped &) {
        return;
    } catch (const std::bad_alloc &) {
        give_up(driver, SECANT_ERROR, "out of memory");
    } catch (const std::exception &failure) {
        give_up(driver, SECANT_LINE_SEARCH_FAILED, failure.what());
    }
}
