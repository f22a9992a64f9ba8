/* Measures the installed library from C. Program.cs does the same work under the JIT, and compares.
 *     host LIBRARY first | memory | study | calibration | pulmonary */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <scbo.h>

enum { PARAMETERS = 6, RUNS = 100, SEEDS = 3, OUTPUTS = 200, SOLVES = 200 };

/* The library is opened here, and not by the loader, so that loading it is part of what is measured. */
static void *library;
#define CALL(name, ...) check((__extension__(__typeof__(&name)) dlsym(library, #name))(__VA_ARGS__))

static int check(int status)
{
    if (status < 0) {
        fprintf(stderr, "A call failed with status %d.\n", status);
        exit(EXIT_FAILURE);
    }
    return status;
}

static double milliseconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}

static double peak_megabytes(void)
{
    char line[256];
    double kilobytes = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, status) != NULL && sscanf(line, "VmHWM: %lf", &kilobytes) != 1) {
    }
    fclose(status);
    return kilobytes * 1024 / 1e6;
}

static scbo_study *box(int seed)
{
    scbo_study *study;
    CALL(scbo_create_abi, &study, SCBO_ABI_VERSION);
    for (char name[] = "a"; *name < 'a' + PARAMETERS; ++*name) {
        CALL(scbo_add_real, study, name, -4, 4);
    }
    CALL(scbo_set_option_int, study, "seed", seed);
    CALL(scbo_set_option_int, study, "budget", RUNS);
    return study;
}

/* One output is the Styblinski-Tang function; more are a curve with six coefficients. */
static int simulate(const double *x, int32_t n, double *outputs, int32_t m, int64_t seed, void *user)
{
    (void)seed, (void)user;
    for (int i = 0; i < m; i++) {
        outputs[i] = 0;
        for (int k = 0; k < n; k++) {
            double distance = 8.0 * i / m - 4 - x[k];
            outputs[i] += m == 1 ? x[k] * x[k] * (x[k] * x[k] - 16) + 5 * x[k] : (k + 1) / (1 + distance * distance);
        }
    }
    return 0;
}

static void studies(int count, int32_t m)
{
    const double truth[PARAMETERS] = {-3, -2, -0.5, 0.5, 2, 3};
    double measured[OUTPUTS];
    simulate(truth, PARAMETERS, measured, m, 0, NULL);
    for (int seed = 0; seed < count; seed++) {
        scbo_study *study = box(seed);
        if (m > 1) {
            CALL(scbo_set_observations, study, measured, NULL, m);
        }
        CALL(scbo_run, study, simulate, NULL, m);
    }
}

static void solves(void)
{
    scbo_model *model;
    CALL(scbo_model_create, &model, "pulmonary");
    for (int i = 0; i < SOLVES; i++) {
        CALL(scbo_model_set_real, model, "fS", 4e4 + 100 * i);
        CALL(scbo_model_run, model, 0);
    }
}

int main(int argc, char **argv)
{
    const char *work = argc == 3 ? argv[2] : "";
    clockid_t clock = strcmp(work, "first") == 0 ? CLOCK_MONOTONIC : CLOCK_PROCESS_CPUTIME_ID;
    double memory = peak_megabytes(), start = milliseconds(clock);
    if (argc != 3 || (library = dlopen(argv[1], RTLD_NOW)) == NULL) {
        fprintf(stderr, "Give the path of libscbo.so, and the work to do.\n");
        return EXIT_FAILURE;
    }

    if (strcmp(work, "first") == 0) {
        int64_t trial;
        double x[PARAMETERS];
        CALL(scbo_ask, box(0), &trial, x, PARAMETERS);
    } else if (strcmp(work, "pulmonary") == 0) {
        solves();
    } else if (strcmp(work, "calibration") == 0) {
        studies(SEEDS, OUTPUTS);
    } else {
        studies(strcmp(work, "memory") == 0 ? 1 : SEEDS, 1);
    }
    printf("%g\n", strcmp(work, "memory") == 0 ? peak_megabytes() - memory : milliseconds(clock) - start);
    return EXIT_SUCCESS;
}
