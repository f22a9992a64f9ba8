/* Tunes a simulation that converges slowly, without waiting for it. Each run stops early, the place where its output would
 * settle is estimated, and the knowledge gradient takes that estimate with its variance.
 *     cc settling.c -lscbo -lm */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <scbo.h>

enum { ITERATIONS = 60 };

/* A fleet's cost in each iteration. It settles lowest at a bonus of 0.6, but a small bonus settles sooner and so looks best. */
static void simulate(double bonus, double *costs)
{
    double limit = 10 + 8 * (bonus - 0.6) * (bonus - 0.6), time = 10 + 30 * bonus;
    for (int k = 0; k < ITERATIONS; k++) {
        costs[k] = limit + 12 * exp(-k / time) + 0.2 * ((double)rand() / RAND_MAX - 0.5);
    }
}

static int check(int status)
{
    if (status < 0) {
        fprintf(stderr, "%s\n", scbo_last_error());
        exit(EXIT_FAILURE);
    }
    return status;
}

int main(void)
{
    scbo_study *study;
    check(scbo_create(&study));
    check(scbo_add_real(study, "bonus", 0, 1));
    check(scbo_set_option(study, "method", "kg"));
    check(scbo_set_option_int(study, "budget", 25));

    int64_t trial;
    double bonus, costs[ITERATIONS], limit, variance;
    while (check(scbo_ask(study, &trial, &bonus, 1)) == SCBO_OK) {
        simulate(bonus, costs);
        check(scbo_settling_estimate(costs, ITERATIONS, &limit, &variance, NULL));
        check(scbo_tell_with_variance(study, trial, &limit, 1, variance));
    }

    double coverage, error;
    int32_t count;
    check(scbo_best(study, &bonus, 1, &limit));
    check(scbo_cross_validate(study, &coverage, &error, &count));
    printf("bonus = %.3f\ncost = %.3f\ncoverage = %.2f\n", bonus, limit, coverage);
    scbo_destroy(study);
    return EXIT_SUCCESS;
}
