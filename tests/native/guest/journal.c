/* A journal keeps every digit and has one writer, and a host's decimal comma changes nothing. */
#include "check.h"

#include <locale.h>

static scbo_study *journalled(const char *path, int budget)
{
    scbo_study *study = square_study("ei", budget);
    OK(scbo_set_option(study, "journal", path));
    return study;
}

static uint64_t run_to(const char *path, int budget)
{
    scbo_study *study = journalled(path, budget);
    OK(scbo_set_option_real(study, "noise", 0.001));
    OK(scbo_set_option(study, "initial_points", "6"));
    OK(scbo_run(study, bowl_simulation, NULL, 1));
    uint64_t digest = digest_of(study);
    scbo_destroy(study);
    return digest;
}

static void digits_survive(void)
{
    const double x[] = {0.1 + 0.2, -1.0 / 3}, tiny = 1e-310;
    double read[2], value;
    char text[32];
    scbo_study *study = journalled("digits.jsonl", 5);
    OK(scbo_add_result(study, x, 2, &tiny, 1));
    scbo_destroy(study);

    study = journalled("digits.jsonl", 5);
    OK(scbo_best(study, read, 2, &value));
    CHECK(memcmp(read, x, sizeof x) == 0 && value == tiny);
    CHECK(scbo_format_value(study, 0, read[0], text, sizeof text) == SCBO_OK && strcmp(text, "0.30000000000000004") == 0);
    REFUSED(scbo_set_option(study, "noise", "0,5"), SCBO_ERROR_ARGUMENT, "0,5");

    int64_t trial;
    scbo_study *second = journalled("digits.jsonl", 5);
    OK(scbo_ask(study, &trial, read, 2));
    REFUSED(scbo_ask(second, &trial, read, 2), SCBO_ERROR_JOURNAL_LOCKED, "one rank only");
    scbo_destroy(study);
    OK(scbo_ask(second, &trial, read, 2));
    scbo_destroy(second);
}

static void in_german(void)
{
    char text[8];
    CHECK(setenv("LC_ALL", "de_DE.UTF-8", 1) == 0 && setlocale(LC_ALL, "") != NULL);
    CHECK(snprintf(text, sizeof text, "%.1f", 0.5) == 3 && strcmp(text, "0,5") == 0);
    digits_survive();
    run_to("german.jsonl", 12);
    CHECK(strcmp(localeconv()->decimal_point, ",") == 0);
}

int main(void)
{
    in_child(in_german);
    run_to("english.jsonl", 12);
    CHECK(run_to("german.jsonl", 16) == run_to("english.jsonl", 16));
    return EXIT_SUCCESS;
}
