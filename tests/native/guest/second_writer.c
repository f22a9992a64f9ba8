/* Every rank makes the same study with one journal, which would duplicate all work: only one is let in. */
#include "check.h"

#include <mpi.h>

int main(int argc, char **argv)
{
    int64_t trial;
    double x[2];
    MPI_Init(&argc, &argv);
    scbo_study *study = square_study("auto", 10);
    OK(scbo_set_option(study, "seed", "1"));
    OK(scbo_set_option(study, "journal", "shared.jsonl"));

    int status = scbo_ask(study, &trial, x, 2), writing = status == SCBO_OK, writers;
    if (!writing) {
        REFUSED(status, SCBO_ERROR_JOURNAL_LOCKED, "one rank only");
    }
    MPI_Allreduce(&writing, &writers, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    CHECK(writers == 1);
    scbo_destroy(study);
    MPI_Finalize();
    return EXIT_SUCCESS;
}
