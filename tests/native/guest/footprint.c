/* Every method, analysis and model runs on a stack of 256 KiB, starts no thread, and prints nothing. */
#include "check.h"

#include <pthread.h>

static int noisy_bowl(const double *x, int32_t n, double *outputs, int32_t m, int64_t seed, void *user)
{
    (void)n, (void)m, (void)user;
    outputs[0] = bowl(x) + 1e-4 * (double)(seed % 1000);
    return 0;
}

/* No one problem suits every method: plain, with candidates, or robust. */
static int try_method(const char *method, int problem)
{
    const double error[] = {0, 0.05}, first[] = {0.3, -0.4}, second[] = {0.9, 0.9};
    scbo_study *study = square_study(method, 30);
    OK(scbo_set_option(study, "noise", "unknown"));
    if (problem == 1) {
        OK(scbo_add_candidate(study, first, 2));
        OK(scbo_add_candidate(study, second, 2));
    } else if (problem == 2) {
        OK(scbo_set_implementation_error(study, "a", SCBO_NORMAL, error, 2));
    }
    int status = scbo_run(study, noisy_bowl, NULL, 1);
    CHECK(status == SCBO_OK || status == SCBO_ERROR_ARGUMENT);
    if (status == SCBO_OK) {
        double x[2], mean;
        char warnings[4096];
        OK(scbo_best(study, x, 2, NULL));
        OK(scbo_predict(study, x, 2, &mean, NULL, NULL, NULL));
        OK(scbo_warnings(study, warnings, sizeof warnings));
        CHECK(bowl(x) < 1 && strstr(warnings, "trouble") == NULL);
    }
    scbo_destroy(study);
    return status == SCBO_OK;
}

static void every_method(void)
{
    char help[1024];
    OK(scbo_option_help("method", help, sizeof help));
    char *names = strstr(help, "one of ");
    CHECK(names != NULL);
    *strchr(names, ';') = '\0';
    for (char *name = strtok(names + strlen("one of "), ", "); name != NULL; name = strtok(NULL, ", ")) {
        CHECK(try_method(name, 0) || try_method(name, 1) || try_method(name, 2));
    }
}

static int line(const double *x, int32_t n, double *outputs, int32_t m, int64_t seed, void *user)
{
    (void)n, (void)seed, (void)user;
    for (int i = 0; i < m; i++) {
        outputs[i] = x[0] + x[1] * i / m;
    }
    return 0;
}

static void calibration(void)
{
    enum { M = 2000 };
    static double values[M], samples[200][2];
    for (int i = 0; i < M; i++) {
        values[i] = 0.3 - 0.4 * i / M + (i % 2 ? 0.01 : -0.01);
    }
    scbo_study *study = square_study("auto", 20);
    OK(scbo_set_observations(study, values, NULL, M));
    OK(scbo_set_option(study, "journal", "line.jsonl"));
    OK(scbo_run(study, line, NULL, M));
    OK(scbo_posterior_samples(study, samples[0], 2, 200));
    scbo_destroy(study);
}

static void run_model(const char *name, const char *setting, double value)
{
    scbo_model *model;
    OK(scbo_model_create(&model, name));
    OK(scbo_model_set_real(model, setting, value));
    OK(scbo_model_run(model, 1));
    OK(scbo_model_write_csv(model, "series.csv"));
    scbo_model_destroy(model);
}

static void *work(void *unused)
{
    every_method();
    calibration();
    run_model("pulmonary", "xi", 2.7);
    run_model("reservoir", "porosity", 0.2);
    run_model("graft", "elements_across", 4);

    /* The main thread, this one, and the runtime's finalizer, which sleeps. */
    CHECK(process_figure("Threads:") == 3);
    return unused;
}

static void run_on_a_small_stack(int output)
{
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(dup2(output, STDOUT_FILENO) >= 0 && dup2(output, STDERR_FILENO) >= 0);
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, 256 << 10) == 0);
    CHECK(pthread_create(&thread, &attributes, work, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

int main(void)
{
    int printed[2], status;
    CHECK(pipe(printed) == 0);
    pid_t child = fork();
    if (child == 0) {
        run_on_a_small_stack(printed[1]);
        return EXIT_SUCCESS;
    }

    char text[4096];
    close(printed[1]);
    ssize_t size = read(printed[0], text, sizeof text);
    fprintf(stderr, "%.*s", (int)size, text);
    CHECK(size == 0 && waitpid(child, &status, 0) == child && status == 0);
    return EXIT_SUCCESS;
}
