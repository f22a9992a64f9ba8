/* What the C tests share. */
#ifndef CHECK_H
#define CHECK_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <scbo.h>

#define CHECK(condition) check_that((condition) != 0, #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == SCBO_OK)
#define REFUSED(call, status, words) CHECK((call) == (status) && strstr(scbo_last_error(), (words)) != NULL)

static inline void check_that(int holds, const char *condition, const char *file, int line)
{
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s\nThe last error was: %s\n", file, line, condition, scbo_last_error());
        exit(EXIT_FAILURE);
    }
}

/* Two parameters in [-1, 1]. */
static inline scbo_study *square_study(const char *method, int budget)
{
    scbo_study *study;
    OK(scbo_create(&study));
    OK(scbo_add_real(study, "a", -1, 1));
    OK(scbo_add_real(study, "b", -1, 1));
    OK(scbo_set_option(study, "method", method));
    OK(scbo_set_option_int(study, "budget", budget));
    return study;
}

static inline double bowl(const double *x)
{
    return (x[0] - 0.3) * (x[0] - 0.3) + 2 * (x[1] + 0.4) * (x[1] + 0.4);
}

static inline int bowl_simulation(const double *x, int32_t n, double *outputs, int32_t m, int64_t seed, void *user)
{
    (void)n, (void)m, (void)seed, (void)user;
    outputs[0] = bowl(x);
    return 0;
}

static inline int32_t count_of(scbo_study *study, int32_t counter)
{
    int32_t count;
    OK(scbo_count(study, counter, &count));
    return count;
}

/* A hash of every bit of every point that a square study has asked. */
static inline uint64_t digest_of(scbo_study *study)
{
    uint64_t digest = 0, bits[2];
    for (int trial = 1; trial <= count_of(study, SCBO_COUNT_TRIALS); trial++) {
        double x[2];
        OK(scbo_get_trial(study, trial, x, 2, NULL, NULL, NULL));
        memcpy(bits, x, sizeof bits);
        digest = (digest * 1000003 + bits[0]) * 1000003 + bits[1];
    }
    return digest;
}

static inline uint64_t solve_bowl(int seed)
{
    scbo_study *study = square_study("auto", 25);
    double x[2], value;
    OK(scbo_set_option_int(study, "seed", seed));
    OK(scbo_run(study, bowl_simulation, NULL, 1));
    OK(scbo_best(study, x, 2, &value));
    CHECK(value < 0.01);
    uint64_t digest = digest_of(study);
    scbo_destroy(study);
    return digest;
}

/* A figure from /proc/self/status, such as "VmRSS:" in kB or "Threads:". */
static inline long process_figure(const char *name)
{
    char line[256];
    long figure = -1;
    FILE *status = fopen("/proc/self/status", "r");
    while (status != NULL && fgets(line, sizeof line, status) != NULL) {
        figure = strncmp(line, name, strlen(name)) == 0 ? atol(line + strlen(name)) : figure;
    }
    CHECK(figure >= 0 && fclose(status) == 0);
    return figure;
}

/* Runs a test in a child process, where the library has not started unless it has here. */
static inline void in_child(void (*test)(void))
{
    int status;
    pid_t child = fork();
    if (child == 0) {
        test();
        exit(EXIT_SUCCESS);
    }
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS);
}

#endif
