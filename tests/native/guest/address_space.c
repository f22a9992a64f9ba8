/* The library shares a limited address space with a host that needs most of it. */
#include "check.h"

#include <sys/resource.h>

#define MB ((size_t)1 << 20)

static void limit_to(size_t mb)
{
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = mb * MB;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

static void hold(size_t mb)
{
    volatile char *field = malloc(mb * MB);
    CHECK(field != NULL);
    field[0] = field[mb * MB - 1] = 1;
}

static void host_first(void)
{
    limit_to(4096);
    hold(2560);
    solve_bowl(1);
    hold(256);
}

static void library_first(void)
{
    limit_to(4096);
    solve_bowl(1);
    hold(2560);
    solve_bowl(2);
}

/* Whatever the limit, the runtime either starts or is not tried; and a refusal is not final. */
static size_t tight_mb;

static void tight(void)
{
    scbo_study *study;
    limit_to(tight_mb);
    int status = scbo_create(&study);
    if (status != SCBO_OK) {
        REFUSED(status, SCBO_ERROR_MEMORY, "ulimit -v");
        CHECK(study == NULL && tight_mb < 300);
        limit_to(4096);
    }
    solve_bowl(1);
}

static void bad_wish(void)
{
    scbo_study *study;
    setenv("SCBO_HEAP_MB", "2 GB", 1);
    REFUSED(scbo_create(&study), SCBO_ERROR_ARGUMENT, "SCBO_HEAP_MB is '2 GB'");
}

static void settings_of_another_program(void)
{
    setenv("DOTNET_GCHeapHardLimit", "1000", 1);
    setenv("DOTNET_gcServer", "1", 1);
    solve_bowl(1);
}

int main(void)
{
    in_child(host_first);
    in_child(library_first);
    for (tight_mb = 100; tight_mb <= 400; tight_mb += 30) {
        in_child(tight);
    }
    in_child(bad_wish);
    in_child(settings_of_another_program);
    return EXIT_SUCCESS;
}
