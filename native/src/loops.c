/* The callback loops. They use only the public calls, so the caller's code never runs above a managed frame. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "call.h"

static int tell_verdict(scbo_study *study, int64_t trial, int verdict, const double *outputs, int32_t m)
{
    if (verdict == 0) {
        return scbo_tell(study, trial, outputs, m);
    }
    if (verdict == SCBO_RUN_LOST || verdict == SCBO_RUN_STOP) {
        return scbo_tell_lost(study, trial);
    }
    char reason[64];
    snprintf(reason, sizeof reason, "The simulation returned %d.", verdict);
    return scbo_tell_failed_because(study, trial, reason);
}

static int run_trials(scbo_study *study, scbo_simulation simulation, void *user, double *x, int32_t n, double *outputs, int32_t m)
{
    int64_t trial, seed;
    int status;
    while ((status = scbo_ask(study, &trial, x, n)) == SCBO_OK && (status = scbo_trial_seed(study, trial, &seed)) == SCBO_OK) {
        /* An output that the simulation forgets must fail the trial, and not repeat the last one. */
        for (int32_t i = 0; i < m; i++) {
            outputs[i] = NAN;
        }
        int verdict = simulation(x, n, outputs, m, seed, user);
        status = tell_verdict(study, trial, verdict, outputs, m);
        if (status != SCBO_OK || verdict == SCBO_RUN_STOP) {
            break;
        }
    }
    return status == SCBO_DONE ? SCBO_OK : status;
}

int scbo_run(scbo_study *study, scbo_simulation simulation, void *user, int32_t m)
{
    if (simulation == NULL) {
        return scbo_private_refuse(SCBO_ERROR_ARGUMENT, "The argument 'simulation' is a null pointer.");
    }

    /* A wrong m is refused here, before a run is paid for. */
    const struct argument check[] = {{"study", ARGUMENT_POINTER, {.pointer = study}}, {"m", ARGUMENT_INTEGER, {.integer = m}}};
    int32_t n;
    int status = scbo_private_forward("check_output_count", check, 2);
    if (status != SCBO_OK || (status = scbo_count(study, SCBO_COUNT_PARAMETERS, &n)) != SCBO_OK) {
        return status;
    }

    double *x = malloc(((size_t)n + (size_t)m) * sizeof *x);
    if (x == NULL) {
        return scbo_private_refuse(SCBO_ERROR_MEMORY, "There is no memory left for %d outputs.", (int)m);
    }
    status = run_trials(study, simulation, user, x, n, x + n, m);
    free(x);
    return status;
}

/* A study of the parameters x1, x2, ... The caller destroys it even after an error. */
static int create_box(scbo_study **study, const double *lower, const double *upper, int32_t n, int32_t budget, const double *x)
{
    *study = NULL;
    const char *missing = lower == NULL ? "lower" : upper == NULL ? "upper" : x == NULL ? "x" : NULL;
    if (missing != NULL) {
        return scbo_private_refuse(SCBO_ERROR_ARGUMENT, "The argument '%s' is a null pointer.", missing);
    }
    int status = scbo_create(study);
    for (int32_t i = 0; i < n && status == SCBO_OK; i++) {
        char name[16];
        snprintf(name, sizeof name, "x%d", (int)i + 1);
        status = scbo_add_real(*study, name, lower[i], upper[i]);
    }
    return status == SCBO_OK ? scbo_set_option_int(*study, "budget", budget) : status;
}

struct objective {
    scbo_objective function;
    void *user;
};

static int evaluate(const double *x, int32_t n, double *outputs, int32_t m, int64_t seed, void *user)
{
    const struct objective *objective = user;
    (void)m;
    (void)seed;
    outputs[0] = objective->function(x, n, objective->user);
    return 0;
}

int scbo_minimize(scbo_objective objective, void *user, const double *lower, const double *upper, int32_t n, int32_t budget,
                  double *x, double *value)
{
    if (objective == NULL) {
        return scbo_private_refuse(SCBO_ERROR_ARGUMENT, "The argument 'objective' is a null pointer.");
    }
    struct objective bound = {objective, user};
    scbo_study *study;
    int status = create_box(&study, lower, upper, n, budget, x);
    status = status != SCBO_OK ? status : scbo_run(study, evaluate, &bound, 1);
    status = status != SCBO_OK ? status : scbo_best(study, x, n, value);
    scbo_destroy(study);
    return status;
}

int scbo_calibrate(scbo_simulation simulation, void *user, const double *lower, const double *upper, int32_t n,
                   const double *values, const double *sigmas, int32_t m, int32_t budget, double *x, double *errors)
{
    scbo_study *study;
    int status = create_box(&study, lower, upper, n, budget, x);
    status = status != SCBO_OK ? status : scbo_set_observations(study, values, sigmas, m);
    status = status != SCBO_OK ? status : scbo_run(study, simulation, user, m);
    status = status != SCBO_OK ? status : scbo_best(study, x, n, NULL);
    status = status != SCBO_OK || errors == NULL ? status : scbo_standard_errors(study, errors, n);
    scbo_destroy(study);
    return status;
}
