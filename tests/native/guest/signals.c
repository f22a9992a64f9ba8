/* The host's signals, its mask and errno are left as they were found. */
#include "check.h"

#include <errno.h>
#include <signal.h>

static void (*disposition)(int);

static void handler(int signal)
{
    (void)signal;
}

static void dispositions_stay(void)
{
    const int signals[] = {SIGPIPE, SIGINT, SIGTERM, SIGCHLD, SIGUSR1, SIGALRM};
    for (int i = 0; i < 6; i++) {
        signal(signals[i], disposition);
    }
    solve_bowl(1);
    for (int i = 0; i < 6; i++) {
        CHECK(signal(signals[i], SIG_DFL) == disposition);
    }
}

/* A code that checkpoints on SIGUSR1 blocks it in its threads. If the runtime's thread took it, the process would end. */
static void blocked_signal_waits_for_the_host(void)
{
    sigset_t checkpoint, before;
    int received;
    solve_bowl(1);
    sigemptyset(&checkpoint);
    sigaddset(&checkpoint, SIGUSR1);
    CHECK(pthread_sigmask(SIG_BLOCK, &checkpoint, &before) == 0 && sigisemptyset(&before));
    CHECK(kill(getpid(), SIGUSR1) == 0 && sigwait(&checkpoint, &received) == 0 && received == SIGUSR1);
}

static void errno_stays(void)
{
    int64_t trial;
    double x[2];
    errno = EDOM;
    scbo_study *study = square_study("auto", 5);
    OK(scbo_set_option(study, "journal", "no such folder/journal.jsonl"));
    REFUSED(scbo_ask(study, &trial, x, 2), SCBO_ERROR_JOURNAL, "no such folder");
    CHECK(errno == EDOM);
}

int main(void)
{
    void (*dispositions[])(int) = {SIG_DFL, SIG_IGN, handler};
    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, NULL);
    for (int i = 0; i < 3; i++) {
        disposition = dispositions[i];
        in_child(dispositions_stay);
    }
    in_child(blocked_signal_waits_for_the_host);
    in_child(errno_stays);
    return EXIT_SUCCESS;
}
