/* Separate studies on separate threads, and one study from several. */
#include "check.h"

#include <pthread.h>

enum { THREADS = 4, BUDGET = 2000 };
static uint64_t digests[THREADS];
static int runs_of_trial[BUDGET + 1];
static scbo_study *shared;

static void on_threads(void *(*work)(void *))
{
    pthread_t threads[THREADS];
    for (intptr_t i = 0; i < THREADS; i++) {
        CHECK(pthread_create(&threads[i], NULL, work, (void *)i) == 0);
    }
    for (int i = 0; i < THREADS; i++) {
        CHECK(pthread_join(threads[i], NULL) == 0);
    }
}

static void *own_study(void *index)
{
    char name[16];
    snprintf(name, sizeof name, "thread%d", (int)(intptr_t)index);
    scbo_study *study = square_study("auto", 1);
    CHECK(scbo_set_option(study, name, "1") < 0);
    digests[(intptr_t)index] = solve_bowl((int)(intptr_t)index);
    CHECK(strstr(scbo_last_error(), name) != NULL);
    scbo_destroy(study);
    return NULL;
}

static void *shared_study(void *unused)
{
    int64_t trial;
    double x[2];
    int status;
    while ((status = scbo_ask(shared, &trial, x, 2)) == SCBO_OK) {
        double value = bowl(x);
        __atomic_fetch_add(&runs_of_trial[trial], 1, __ATOMIC_RELAXED);
        OK(scbo_tell(shared, trial, &value, 1));
    }
    CHECK(status == SCBO_DONE);
    return unused;
}

static void share(const char *method, int budget)
{
    memset(runs_of_trial, 0, sizeof runs_of_trial);
    shared = square_study(method, budget);
    on_threads(shared_study);
    CHECK(count_of(shared, SCBO_COUNT_EVALUATIONS) == budget);
    for (int trial = 1; trial <= budget; trial++) {
        double x[2], value;
        OK(scbo_get_trial(shared, trial, x, 2, &value, NULL, NULL));
        CHECK(runs_of_trial[trial] == 1 && value == bowl(x));
    }
    scbo_destroy(shared);
}

static void *destroy_under_the_others(void *index)
{
    int64_t trial;
    double x[2];
    int status;
    while ((status = scbo_ask(shared, &trial, x, 2)) == SCBO_OK) {
        if (trial == 200) {
            scbo_destroy(shared);
        }
    }
    CHECK(status == SCBO_ERROR_HANDLE);
    return index;
}

int main(void)
{
    /* The threads also race to make the first call. */
    on_threads(own_study);
    for (int i = 0; i < THREADS; i++) {
        CHECK(digests[i] == solve_bowl(i) && digests[i] != digests[(i + 1) % THREADS]);
    }
    share("random", BUDGET);
    share("ei", 30);
    shared = square_study("random", 1000000);
    on_threads(destroy_under_the_others);
    return EXIT_SUCCESS;
}
