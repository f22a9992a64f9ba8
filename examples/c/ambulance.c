/* A stochastic simulator and trial seeds: places two ambulance bases so that calls are reached soonest.
 * The service has the defaults of problem AMBULANCE-1 in the SimOpt library. Times are in minutes.
 *     cc ambulance.c -lscbo -lm && ./a.out [budget] */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <scbo.h>

enum { BASES = 5, COORDINATES = 4, CHECK_DAYS = 20000 };
static const double city_width = 20, day_length = 1440, mean_gap = 10, mean_scene = 10;

/* SplitMix64 (Steele, Lea and Flood 2014), on [0, 1). */
static double uniform(uint64_t *state)
{
    uint64_t z = *state += 0x9E3779B97F4A7C15u;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9u;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBu;
    return ldexp((double)((z ^ (z >> 31)) >> 11), -53);
}

/* The mean response time of one day. Every call takes four draws wherever the bases are, so one seed means the same
 * calls for every layout: that is what makes the random numbers common. */
static double simulate_day(const double *free_bases, uint64_t seed)
{
    const double base[BASES][2] = {{15, 15}, {5, 15}, {5, 5}, {free_bases[0], free_bases[1]}, {free_bases[2], free_bases[3]}};
    double home_at[BASES] = {0}, now = 0, total = 0;
    for (int calls = 0;; calls++) {
        now -= mean_gap * log(1 - uniform(&seed));
        double x = city_width * sqrt(uniform(&seed));
        double y = city_width * sqrt(uniform(&seed));
        double scene = -mean_scene * log(1 - uniform(&seed));

        /* Calls are served in order, by whoever can leave first, and of those by the nearest. */
        int chosen = 0;
        double leaves = INFINITY, drive = 0;
        for (int i = 0; i < BASES; i++) {
            double ready = fmax(now, home_at[i]), distance = fabs(x - base[i][0]) + fabs(y - base[i][1]);
            if (ready < leaves || (ready == leaves && distance < drive)) {
                chosen = i;
                leaves = ready;
                drive = distance;
            }
        }
        if (leaves >= day_length) {
            return total / calls;
        }
        total += leaves - now + drive;
        home_at[chosen] = leaves + 2 * drive + scene;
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

int main(int argc, char **argv)
{
    const char *names[COORDINATES] = {"x1", "y1", "x2", "y2"};
    scbo_study *study;
    check(scbo_create(&study));
    for (int j = 0; j < COORDINATES; j++) {
        check(scbo_add_real(study, names[j], 0, city_width));
    }
    check(scbo_set_option(study, "method", "wisopt"));
    check(scbo_set_option(study, "noise", "unknown"));
    check(scbo_set_option(study, "common_random_numbers", "true"));
    check(scbo_set_option(study, "budget", argc > 1 ? argv[1] : "5000"));

    int64_t trial, seed;
    double x[COORDINATES], minutes, error;
    while (check(scbo_ask(study, &trial, x, COORDINATES)) == SCBO_OK) {
        check(scbo_trial_seed(study, trial, &seed));
        minutes = simulate_day(x, (uint64_t)seed);
        check(scbo_tell(study, trial, &minutes, 1));
    }
    check(scbo_best(study, x, COORDINATES, &minutes));
    check(scbo_best_details(study, NULL, &error, NULL));
    scbo_destroy(study);

    /* Trial seeds lie below 2^31, so these are days that the study has not seen. */
    double response = 0;
    for (uint64_t day = 0; day < CHECK_DAYS; day++) {
        response += simulate_day(x, (UINT64_C(1) << 31) + day) / CHECK_DAYS;
    }
    printf("bases at (%.1f, %.1f) and (%.1f, %.1f)\n", x[0], x[1], x[2], x[3]);
    printf("estimate = %.2f +- %.2f minutes\n", minutes, error);
    printf("response = %.2f minutes over %d further days\n", response, CHECK_DAYS);
    return EXIT_SUCCESS;
}
