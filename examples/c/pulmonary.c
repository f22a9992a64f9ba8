/* A built-in model: calibrates the pulmonary circulation to a table of measured waveforms, and logs its progress.
 *     cc pulmonary.c -lscbo && ./a.out ../pulmonary/measurements.csv [budget] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <scbo.h>

enum { MOST_COLUMNS = 32, MOST_ROWS = 512, LINE_SIZE = 2048 };
static const char *const parameters[] = {"fL", "fS", "xi"};

/* The first column is the time, and each other one is a signal of the model. */
struct table {
    char header[LINE_SIZE];
    const char *names[MOST_COLUMNS];
    double values[MOST_COLUMNS][MOST_ROWS];
    int columns, rows;
};

struct experiment {
    scbo_model *model;
    struct table table;
};

static int check(int status)
{
    if (status < 0) {
        fprintf(stderr, "%s\n", scbo_last_error());
        exit(EXIT_FAILURE);
    }
    return status;
}

static int read_table(const char *path, struct table *table)
{
    FILE *file = fopen(path, "r");
    if (file == NULL) {
        return 0;
    }
    char *name = fgets(table->header, LINE_SIZE, file) ? strtok(table->header, ",\r\n") : NULL;
    for (; name != NULL && table->columns < MOST_COLUMNS; name = strtok(NULL, ",\r\n")) {
        table->names[table->columns++] = name;
    }
    int cells = 0;
    while (cells < table->columns * MOST_ROWS
           && fscanf(file, "%lf,", &table->values[cells % table->columns][cells / table->columns]) == 1) {
        cells++;
    }
    int whole = feof(file) && cells > 0 && cells % table->columns == 0;
    table->rows = whole ? cells / table->columns : 0;
    fclose(file);
    return whole;
}

static int simulate(const double *x, int32_t n, double *outputs, int32_t m, int64_t seed, void *user)
{
    const struct experiment *experiment = user;
    const struct table *table = &experiment->table;
    for (int i = 0; i < n; i++) {
        check(scbo_model_set_real(experiment->model, parameters[i], x[i]));
    }

    /* A solve that does not converge is a failed trial, from which the study learns. */
    int status = scbo_model_run(experiment->model, seed);
    if (status == SCBO_ERROR_MODEL_FAILED) {
        return status;
    }
    check(status);
    for (int column = 1, done = 0; done < m; column++, done += table->rows) {
        check(scbo_model_sample(experiment->model, table->names[column], table->values[0], outputs + done, table->rows));
    }
    return 0;
}

static void print_message(int32_t level, const char *message, void *stream)
{
    fprintf(stream, "%s%s\n", level == SCBO_LOG_WARNING ? "Warning: " : "", message);
}

int main(int argc, char **argv)
{
    static struct experiment experiment;
    const struct table *table = &experiment.table;
    if (argc < 2 || !read_table(argv[1], &experiment.table)) {
        fprintf(stderr, "Give a comma-separated table of at most %d rows, such as measurements.csv.\n", MOST_ROWS - 1);
        return EXIT_FAILURE;
    }
    check(scbo_model_create(&experiment.model, "pulmonary"));

    scbo_study *study;
    check(scbo_create(&study));
    check(scbo_set_log(study, SCBO_LOG_INFO, print_message, stderr));
    check(scbo_set_option(study, "budget", argc > 2 ? argv[2] : "100"));
    check(scbo_add_real(study, "fL", 1.33e5, 5.33e5));
    check(scbo_add_real(study, "fS", 2.66e4, 1.066e5));
    check(scbo_add_real(study, "xi", 2.33, 3.0));

    /* Pressures and flows differ in size, so each signal is a group with a noise level of its own to estimate. */
    for (int column = 1; column < table->columns; column++) {
        check(scbo_add_observations(study, table->names[column], table->values[column], NULL, table->values[0], table->rows));
    }
    check(scbo_run(study, simulate, &experiment, (table->columns - 1) * table->rows));

    double x[3], errors[3];
    check(scbo_best(study, x, 3, NULL));
    check(scbo_standard_errors(study, errors, 3));
    for (int i = 0; i < 3; i++) {
        printf("%s = %.6g +- %.2g\n", parameters[i], x[i], errors[i]);
    }
    scbo_destroy(study);
    scbo_model_destroy(experiment.model);
    return EXIT_SUCCESS;
}
