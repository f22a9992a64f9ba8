/* A child forked after the first use is refused, and the parent carries on. */
#include "check.h"

static scbo_study *inherited;

static void refused(void)
{
    scbo_study *study;
    REFUSED(scbo_create(&study), SCBO_ERROR_FORK, "forked");
    REFUSED(scbo_run(inherited, bowl_simulation, NULL, 1), SCBO_ERROR_FORK, "forked");
    scbo_destroy(inherited);
}

static void works(void)
{
    solve_bowl(1);
}

int main(void)
{
    in_child(works);
    inherited = square_study("auto", 10);
    in_child(refused);
    CHECK(system("exit 0") == 0);
    OK(scbo_run(inherited, bowl_simulation, NULL, 1));
    CHECK(count_of(inherited, SCBO_COUNT_EVALUATIONS) == 10);
    return EXIT_SUCCESS;
}
