/* Traps, another rounding mode and flush-to-zero in the host change no answer, and are there again after every call. */
#include "check.h"

#include <fenv.h>
#include <signal.h>
#include <sys/mman.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum { TRAPS = 1, ROUNDING = 2, FLUSH = 4, TRAPPED = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW };
static int mode, messages;
static uint64_t *expected;

static void enter_mode(void)
{
    feenableexcept(mode & TRAPS ? TRAPPED : 0);
    fesetround(mode & ROUNDING ? FE_UPWARD : FE_TONEAREST);
#ifdef __x86_64__
    _mm_setcsr(_mm_getcsr() | (mode & FLUSH ? 0x8040 : 0));
#endif
}

static long state(void)
{
    long bits = (long)fegetexcept() << 48 | (long)fegetround() << 32 | (long)fetestexcept(FE_ALL_EXCEPT) << 16;
#ifdef __x86_64__
    bits |= _mm_getcsr();
#endif
    return bits;
}

static void on_message(int32_t level, const char *message, void *host_state)
{
    (void)level, (void)message;
    CHECK(state() == *(long *)host_state);
    messages++;
}

/* The host's own sums are made in the default state, so that only the library's could differ. */
static int simulate(const double *x, int32_t n, double *outputs, int32_t m, int64_t seed, void *host_state)
{
    fenv_t host;
    (void)n, (void)m, (void)seed;
    CHECK(state() == *(long *)host_state);
    fegetenv(&host);
    fesetenv(FE_DFL_ENV);
    outputs[0] = bowl(x);
    /* Just feasible or just not, unless a subnormal number is read as zero. */
    outputs[1] = x[0] > 0.6 ? 1e-310 : -1e-310;
    fesetenv(&host);
    return x[1] > 0.8;
}

static void run(void)
{
    enter_mode();
    long host_state = state();
    scbo_study *study = square_study("auto", 25);
    OK(scbo_set_option(study, "threads", "2"));
    OK(scbo_set_log(study, SCBO_LOG_INFO, on_message, &host_state));
    OK(scbo_run(study, simulate, &host_state, 2));
    CHECK(scbo_tell(study, 99, NULL, 0) < 0 && state() == host_state && messages >= 25);
    if (mode == 0) {
        *expected = digest_of(study);
    }
    CHECK(digest_of(study) == *expected);
    scbo_destroy(study);
}

#ifdef __x86_64__
static void on_trap(int signal)
{
    _exit(signal == SIGFPE ? EXIT_SUCCESS : EXIT_FAILURE);
}

static void trap_in_the_host(void)
{
    volatile double zero = 0;
    signal(SIGFPE, on_trap);
    feenableexcept(TRAPPED);
    scbo_destroy(square_study("auto", 1));
    zero = 1 / zero;
    CHECK(!"the host's own trap was lost");
}
#endif

int main(void)
{
    expected = mmap(NULL, sizeof *expected, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    const int modes[] = {0, TRAPS, ROUNDING, FLUSH, TRAPS | ROUNDING | FLUSH};
    for (int i = 0; i < 5; i++) {
        mode = modes[i];
        in_child(run);
    }
#ifdef __x86_64__
    in_child(trap_in_the_host);
#endif
    return EXIT_SUCCESS;
}
