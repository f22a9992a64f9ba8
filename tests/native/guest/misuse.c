/* Mistakes get a code and a message, and cost nothing. interface/every_call.py makes each mistake with every call. */
#include "check.h"

#include <math.h>

static void handles(void)
{
    scbo_study *destroyed = square_study("auto", 5);
    scbo_model *model;
    scbo_destroy(destroyed);
    scbo_study *next = square_study("auto", 5);
    OK(scbo_model_create(&model, "pulmonary"));

    REFUSED(scbo_add_real(NULL, "c", 0, 1), SCBO_ERROR_HANDLE, "null");
    REFUSED(scbo_add_real(destroyed, "c", 0, 1), SCBO_ERROR_HANDLE, "destroyed");
    REFUSED(scbo_add_real((scbo_study *)model, "c", 0, 1), SCBO_ERROR_HANDLE, "never was a study");
    REFUSED(scbo_create(NULL), SCBO_ERROR_ARGUMENT, "'study' is a null pointer");
    scbo_destroy(destroyed);
    scbo_destroy(NULL);
    scbo_destroy((scbo_study *)model);
    OK(scbo_model_check(model));
    CHECK(count_of(next, SCBO_COUNT_PARAMETERS) == 2);
}

static void trials(void)
{
    scbo_study *study = square_study("auto", 2);
    int64_t trial;
    double x[3], value = 1;
    REFUSED(scbo_best(study, x, 2, &value), SCBO_ERROR_NO_RESULT, "Nothing feasible yet");
    REFUSED(scbo_tell(study, 1, &value, 1), SCBO_ERROR_TRIAL, "no trial 1");
    REFUSED(scbo_ask(study, &trial, x, 3), SCBO_ERROR_ARGUMENT, "'n' is 3");
    REFUSED(scbo_ask(study, NULL, x, 2), SCBO_ERROR_ARGUMENT, "'trial'");
    REFUSED(scbo_ask(study, &trial, NULL, 2), SCBO_ERROR_ARGUMENT, "'x'");
    REFUSED(scbo_add_real(study, "caf\xe9", 0, 1), SCBO_ERROR_ARGUMENT, "UTF-8");
    REFUSED(scbo_set_option(study, "budgte", "3"), SCBO_ERROR_ARGUMENT, "budget");
    OK(scbo_set_option(study, "seed", "3"));

    CHECK(scbo_ask(study, &trial, x, 2) == SCBO_OK && trial == 1);
    REFUSED(scbo_add_real(study, "c", 0, 1), SCBO_ERROR_STATE, "froze");
    REFUSED(scbo_tell(study, trial, &value, 0), SCBO_ERROR_ARGUMENT, "found 0");
    REFUSED(scbo_tell(study, trial, &value, INT32_MAX), SCBO_ERROR_ARGUMENT, "found 2147483647");
    OK(scbo_tell(study, trial, &value, 1));
    REFUSED(scbo_tell(study, trial, &value, 1), SCBO_ERROR_TRIAL, "already has its outcome");
    REFUSED(scbo_tell_failed(study, -7), SCBO_ERROR_TRIAL, "no trial -7");
    REFUSED(scbo_run(study, bowl_simulation, NULL, 2), SCBO_ERROR_ARGUMENT, "Expected 1 outputs");
    CHECK(count_of(study, SCBO_COUNT_TRIALS) == 1);
}

static int moody(const double *x, int32_t n, double *outputs, int32_t m, int64_t seed, void *calls)
{
    switch (++*(int *)calls) {
    case 1: return SCBO_RUN_LOST;
    case 3: return 7;
    case 4: return 0;
    case 5: return SCBO_RUN_STOP;
    default: return bowl_simulation(x, n, outputs, m, seed, NULL);
    }
}

static void verdicts(void)
{
    scbo_study *study = square_study("auto", 6);
    char text[64];
    int calls = 0;
    OK(scbo_run(study, moody, &calls, 1));
    CHECK(calls == 5 && count_of(study, SCBO_COUNT_FAILURES) == 2 && count_of(study, SCBO_COUNT_PENDING) == 1);
    CHECK(scbo_trial_message(study, 2, text, sizeof text) == SCBO_OK && strstr(text, "returned 7") != NULL);
    OK(scbo_run(study, moody, &calls, 1));
    CHECK(calls == 8 && count_of(study, SCBO_COUNT_EVALUATIONS) == 6);
}

static double distance(const double *x, int32_t n, void *centre)
{
    return n == 1 ? pow(x[0] - *(double *)centre, 2) : NAN;
}

static void one_call(void)
{
    double lower = 0, upper = 4, centre = 3, x, value;
    REFUSED(scbo_minimize(distance, &centre, &upper, &lower, 1, 20, &x, &value), SCBO_ERROR_ARGUMENT, "'x1'");
    REFUSED(scbo_minimize(distance, &centre, &lower, &upper, 0, 20, &x, &value), SCBO_ERROR_ARGUMENT, "no parameters");
    REFUSED(scbo_minimize(NULL, &centre, &lower, &upper, 1, 20, &x, &value), SCBO_ERROR_ARGUMENT, "'objective'");
    OK(scbo_minimize(distance, &centre, &lower, &upper, 1, 20, &x, &value));
    CHECK(fabs(x - 3) < 0.01 && value == distance(&x, 1, &centre));
}

/* Even a logger that destroys its study in the middle of a loop only ends the loop. */
static void destroy_study(int32_t level, const char *message, void *study)
{
    (void)level, (void)message;
    scbo_destroy(study);
}

static void meddling_logger(void)
{
    scbo_study *study = square_study("auto", 6);
    OK(scbo_set_log(study, SCBO_LOG_INFO, destroy_study, study));
    REFUSED(scbo_run(study, bowl_simulation, NULL, 1), SCBO_ERROR_HANDLE, "destroyed");
}

int main(void)
{
    CHECK(strcmp(scbo_last_error(), "") == 0);
    handles();
    trials();
    verdicts();
    one_call();
    meddling_logger();
    return EXIT_SUCCESS;
}
