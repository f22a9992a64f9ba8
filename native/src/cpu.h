/* Which instruction sets this machine can run. */
#ifndef SCBO_CPU_H
#define SCBO_CPU_H

#include <stdbool.h>

/* In order of width. Each includes the ones before it. */
enum instruction_set { SET_baseline, SET_avx2, SET_avx512 };

#pragma GCC visibility push(hidden)

bool scbo_private_cpu_has(enum instruction_set set);

#pragma GCC visibility pop

#endif
