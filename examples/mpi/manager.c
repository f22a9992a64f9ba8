/* Many runs at once: rank 0 owns the study and hands trials to the other ranks as they fall idle. They tune a vibration absorber.
 *     mpicc manager.c -lscbo -lm && mpirun -n 4 ./a.out
 * Only one rank may create the study. Equal studies on every rank would all ask for the same points, and a second writer of the
 * journal is refused. If one run needs every rank, let rank 0 ask, MPI_Bcast the point, and tell the reduced result. */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <mpi.h>
#include <scbo.h>

enum { PARAMETERS = 2, TAG_RUN = 1, TAG_STOP = 2 };

/* A machine carries an absorber of a tenth of its mass. Gives the root mean square of its motion over a sweep of frequencies. */
static double shake(double tuning, double damping)
{
    enum { FREQUENCIES = 4000 };
    double sum = 0;
    for (int i = 1; i <= FREQUENCIES; i++) {
        double frequency = 3.0 * i / FREQUENCIES, squared = frequency * frequency;
        double complex spring = tuning * tuning + 2 * damping * tuning * frequency * I;
        sum += pow(cabs(1 / (1 - squared - 0.1 * squared * spring / (spring - squared))), 2);
    }
    return sqrt(sum / FREQUENCIES);
}

static int check(int status)
{
    if (status < 0) {
        fprintf(stderr, "%s\n", scbo_last_error());
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }
    return status;
}

static void work(void)
{
    double x[PARAMETERS];
    MPI_Status message;
    while (MPI_Recv(x, PARAMETERS, MPI_DOUBLE, 0, MPI_ANY_TAG, MPI_COMM_WORLD, &message), message.MPI_TAG == TAG_RUN) {
        double motion = shake(x[0], x[1]);
        MPI_Send(&motion, 1, MPI_DOUBLE, 0, TAG_RUN, MPI_COMM_WORLD);
    }
}

/* running[rank] is that rank's trial, or 0 while it is idle. */
static void manage(scbo_study *study, int ranks, int64_t *running)
{
    for (int busy = 0;; busy--) {
        double x[PARAMETERS], motion;
        for (int rank = 1; rank < ranks; rank++) {
            if (running[rank] == 0 && check(scbo_ask(study, &running[rank], x, PARAMETERS)) == SCBO_OK) {
                MPI_Send(x, PARAMETERS, MPI_DOUBLE, rank, TAG_RUN, MPI_COMM_WORLD);
                busy++;
            }
        }
        if (busy == 0) {
            return;
        }
        MPI_Status message;
        MPI_Recv(&motion, 1, MPI_DOUBLE, MPI_ANY_SOURCE, TAG_RUN, MPI_COMM_WORLD, &message);
        check(scbo_tell(study, running[message.MPI_SOURCE], &motion, 1));
        running[message.MPI_SOURCE] = 0;
    }
}

static void lead(int ranks)
{
    int64_t *running = calloc((size_t)ranks, sizeof *running);
    if (ranks < 2 || running == NULL) {
        fprintf(stderr, "Start at least two ranks: one manages, and the others simulate.\n");
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    }

    scbo_study *study;
    check(scbo_create(&study));
    check(scbo_add_real(study, "tuning", 0.7, 1.2));
    check(scbo_add_log_real(study, "damping", 0.03, 0.6));
    check(scbo_set_option(study, "budget", "40"));
    check(scbo_set_option(study, "journal", "absorber.jsonl"));
    manage(study, ranks, running);

    double x[PARAMETERS];
    check(scbo_best(study, x, PARAMETERS, NULL));
    printf("tuning = %.4f\ndamping = %.4f\n", x[0], x[1]);
    for (int rank = 1; rank < ranks; rank++) {
        MPI_Send(NULL, 0, MPI_DOUBLE, rank, TAG_STOP, MPI_COMM_WORLD);
    }
    scbo_destroy(study);
    free(running);
}

int main(int argc, char **argv)
{
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (rank == 0) {
        lead(ranks);
    } else {
        work();
    }
    MPI_Finalize();
    return EXIT_SUCCESS;
}
