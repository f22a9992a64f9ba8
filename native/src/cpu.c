#include "cpu.h"

#ifdef __x86_64__
#include <cpuid.h>

static bool all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

/* The builds are the levels x86-64-v3 and v4, and the runtime aborts if any part of its level is missing. */
bool scbo_private_cpu_has(enum instruction_set set)
{
    if (set == SET_baseline) {
        return true;
    }

    unsigned a, b, c, d, basic, extended, structured;
    if (!__get_cpuid(1, &a, &b, &basic, &d) || !__get_cpuid(0x80000001, &a, &b, &extended, &d)
        || !__get_cpuid_count(7, 0, &a, &structured, &c, &d)) {
        return false;
    }
    unsigned older = bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT;
    if (!all(basic, older | bit_MOVBE | bit_OSXSAVE | bit_AVX | bit_FMA | bit_F16C) || !all(extended, bit_LZCNT)
        || !all(structured, bit_AVX2 | bit_BMI | bit_BMI2)) {
        return false;
    }

    /* The kernel must also save the wide registers when it switches threads. */
    enum { YMM_STATE = 0x06, ZMM_STATE = 0xe6 };
    unsigned saved;
    __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    unsigned avx512 = bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL;
    return set == SET_avx2 ? all(saved, YMM_STATE) : all(saved, ZMM_STATE) && all(structured, avx512);
}
#else
bool scbo_private_cpu_has(enum instruction_set set)
{
    return set == SET_baseline;
}
#endif
