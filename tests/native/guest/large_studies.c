/* The heap holds a surrogate of 5,000 points, and a calibration of 20,000 outputs with 400 runs. */
#include "check.h"

#include <math.h>

enum { POINTS = 5000, OUTPUTS = 20000, RUNS = 400 };

static void spread_point(int i, double *x)
{
    x[0] = 2 * fmod(0.7548776662 * i, 1) - 1;
    x[1] = 2 * fmod(0.5698402910 * i, 1) - 1;
}

static void ask_without_trouble(scbo_study *study)
{
    int64_t trial;
    double x[2];
    char warnings[4096];
    CHECK(scbo_ask(study, &trial, x, 2) >= 0);
    CHECK(scbo_warnings(study, warnings, sizeof warnings) == SCBO_OK && strstr(warnings, "trouble") == NULL);
}

static void many_points(void)
{
    scbo_study *study = square_study("auto", 10);
    double x[2], value;
    OK(scbo_set_option_int(study, "model_points", POINTS));
    for (int i = 1; i <= POINTS; i++) {
        spread_point(i, x);
        value = bowl(x);
        OK(scbo_add_result(study, x, 2, &value, 1));
    }
    ask_without_trouble(study);
    x[0] = x[1] = 0;
    OK(scbo_predict(study, x, 2, &value, NULL, NULL, NULL));
    CHECK(fabs(value - bowl(x)) < 0.01);
    scbo_destroy(study);
}

static void wave(const double *x, double *outputs)
{
    for (int i = 0; i < OUTPUTS; i++) {
        outputs[i] = x[0] * sin(0.001 * i) + exp(x[1] * i / OUTPUTS);
    }
}

static void many_outputs(void)
{
    static double outputs[OUTPUTS];
    scbo_study *study = square_study("auto", 10);
    double x[] = {0.3, -0.4}, errors[2];
    wave(x, outputs);
    OK(scbo_set_observations(study, outputs, NULL, OUTPUTS));
    for (int i = 1; i <= RUNS; i++) {
        spread_point(i, x);
        wave(x, outputs);
        OK(scbo_add_result(study, x, 2, outputs, OUTPUTS));
    }
    ask_without_trouble(study);
    OK(scbo_standard_errors(study, errors, 2));
    CHECK(errors[0] < 0.01 && errors[1] < 0.01);
    scbo_destroy(study);
}

int main(void)
{
    many_points();
    many_outputs();
    printf("Peak resident memory: %ld MB\n", process_figure("VmHWM:") >> 10);
    return EXIT_SUCCESS;
}
