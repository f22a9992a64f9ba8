/* The widest build that the CPU runs is chosen, and any other can be forced. SCBO_BUILT lists the builds in the library. */
#include "check.h"

static const struct build {
    const char *name, *reported;
    int bits;
} builds[] = {{"baseline", NULL, 128}, {"avx2", "AVX2", 256}, {"avx512", "AVX-512", 512}}, *expected;

static int runs_here(const struct build *build)
{
#ifdef __x86_64__
    return build->bits == 512 ? __builtin_cpu_supports("avx512vl") : build->bits == 128 || __builtin_cpu_supports("avx2");
#else
    return build->bits == 128;
#endif
}

static void is_in_use(void)
{
    char text[16];
    int32_t bits;
    OK(scbo_instruction_set(text, sizeof text));
    OK(scbo_vector_bits(&bits));
    printf("%s, %d bits\n", text, (int)bits);
    CHECK(bits == expected->bits && (expected->reported == NULL || strcmp(text, expected->reported) == 0));
    solve_bowl(1);
}

static void is_refused(void)
{
    scbo_study *study;
    REFUSED(scbo_create(&study), SCBO_ERROR_CPU, "SCBO_INSTRUCTION_SET");
}

int main(void)
{
    const struct build *widest = NULL;
    for (expected = builds; expected < builds + 3; expected++) {
        int usable = strstr(SCBO_BUILT, expected->name) != NULL && runs_here(expected);
        widest = usable ? expected : widest;
        setenv("SCBO_INSTRUCTION_SET", expected->name, 1);
        in_child(usable ? is_in_use : is_refused);
    }
    setenv("SCBO_INSTRUCTION_SET", "sse9", 1);
    in_child(is_refused);

    unsetenv("SCBO_INSTRUCTION_SET");
    expected = widest;
    CHECK(widest != NULL);
    is_in_use();
    return EXIT_SUCCESS;
}
