/* Studies that are destroyed leave no memory and no thread behind. */
#include "check.h"

static void ignore(int32_t level, const char *message, void *user)
{
    (void)level, (void)message, (void)user;
}

static void cycle(int count)
{
    for (int i = 0; i < count; i++) {
        scbo_study *study = square_study("auto", 1);
        scbo_model *model;
        OK(scbo_set_log(study, SCBO_LOG_DEBUG, ignore, NULL));
        OK(scbo_run(study, bowl_simulation, NULL, 1));
        OK(scbo_model_create(&model, "pulmonary"));
        scbo_model_destroy(model);
        scbo_destroy(study);
    }
}

int main(void)
{
    /* The first cycles fill the collector's budget for garbage. */
    cycle(2000);
    long before = process_figure("VmRSS:");
    cycle(10000);
    long after = process_figure("VmRSS:");
    printf("Resident: %ld kB, and %ld kB after 10,000 more cycles.\n", before, after);
    CHECK(after - before < 1024);

    scbo_study *study = square_study("auto", 20);
    OK(scbo_set_option(study, "threads", "3"));
    OK(scbo_run(study, bowl_simulation, NULL, 1));
    scbo_destroy(study);
    for (int waited = 0; process_figure("Threads:") > 2; waited++) {
        CHECK(waited < 1000 && usleep(10000) == 0);
    }
    return EXIT_SUCCESS;
}
