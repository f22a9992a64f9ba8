/* One call: fits the level of a drug in the blood to measurements, with error bars.
 *     cc curve_fit.c -lscbo */
#include <stdio.h>
#include <stdlib.h>

#include <scbo.h>

enum { SAMPLES = 10, STEPS_PER_HOUR = 1000 };

struct schedule {
    double dose;
    double hours[SAMPLES];
};

/* The dose passes from the gut into the blood, and is cleared from there. */
static int concentrations(const double *x, int32_t n, double *outputs, int32_t m, int64_t seed, void *user)
{
    const struct schedule *schedule = user;
    const double absorption = x[0], elimination = x[1], volume = x[2], step = 1.0 / STEPS_PER_HOUR;
    double gut = schedule->dose, blood = 0;
    int taken = 0;
    for (int i = 0; i < m; i++) {
        for (; taken < schedule->hours[i] * STEPS_PER_HOUR; taken++) {
            blood += step * (absorption * gut - elimination * blood);
            gut -= step * absorption * gut;
        }
        outputs[i] = blood / volume;
    }
    (void)n;
    (void)seed;
    return 0;
}

int main(void)
{
    /* Synthetic: absorption 1.5/h, elimination 0.2/h and volume 30 L, with errors of about 0.1 mg/L. */
    struct schedule schedule = {300, {0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 9, 12}};
    const double measured[SAMPLES] = {3.12, 4.88, 6.95, 7.30, 7.05, 6.33, 5.10, 3.55, 1.82, 1.09};
    const char *names[] = {"absorption", "elimination", "volume"};
    const double lower[] = {0.6, 0.02, 10}, upper[] = {4, 0.5, 60};

    double x[3], errors[3];
    if (scbo_calibrate(concentrations, &schedule, lower, upper, 3, measured, NULL, SAMPLES, 60, x, errors) != SCBO_OK) {
        fprintf(stderr, "%s\n", scbo_last_error());
        return EXIT_FAILURE;
    }
    for (int i = 0; i < 3; i++) {
        printf("%s = %.4g +- %.2g\n", names[i], x[i], errors[i]);
    }
    return EXIT_SUCCESS;
}
