/* A full heap is an error like any other, and freeing studies cures it. */
#include "check.h"

enum { MOST = 1000000, OBSERVATIONS = 50000 };
static scbo_study *studies[MOST];
static double values[OBSERVATIONS];

/* Adds studies of m observations until one is refused. */
static int fill(int count, int32_t m)
{
    int status = SCBO_OK;
    for (; status == SCBO_OK; count++) {
        CHECK(count < MOST);
        status = scbo_create(&studies[count]);
        status = status == SCBO_OK && m > 0 ? scbo_set_observations(studies[count], values, NULL, m) : status;
    }
    REFUSED(status, SCBO_ERROR_MEMORY, "SCBO_HEAP_MB");
    return count;
}

int main(void)
{
    setenv("SCBO_HEAP_MB", "64", 1);
    scbo_study *waiting;
    OK(scbo_create(&waiting));

    /* Large blocks run out first, and then the smallest. */
    int count = fill(fill(0, OBSERVATIONS), 0);

    /* These calls are the process's first of their kind, so they must set themselves up with no memory left. */
    int64_t trial;
    double x;
    scbo_model *model;
    int statuses[4];
    statuses[0] = scbo_set_option(waiting, "seed", "1");
    statuses[1] = scbo_add_real(waiting, "a", 0, 1);
    statuses[2] = statuses[1] == SCBO_OK ? scbo_ask(waiting, &trial, &x, 1) : SCBO_OK;
    statuses[3] = scbo_model_create(&model, "pulmonary");
    for (int i = 0; i < 4; i++) {
        CHECK(statuses[i] == SCBO_OK || statuses[i] == SCBO_ERROR_MEMORY);
    }

    for (int i = 0; i < count; i++) {
        scbo_destroy(studies[i]);
    }
    solve_bowl(1);
    OK(scbo_model_create(&model, "pulmonary"));
    return EXIT_SUCCESS;
}
