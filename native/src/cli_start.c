/* Runs before the main function of the scbo executable, to say in plain words what the runtime would abort on. */
#include <stdio.h>
#include <stdlib.h>

#include "cpu.h"
#include "resources.h"
#include "scbo.h"

/* The command has its process to itself, and may run many built-in models at once. */
enum { HEAP_MB = 32768, HEAP_SHARE = 2 };

__attribute__((constructor)) static void check_machine(void)
{
    char message[256] = "This CPU lacks the instruction set " SCBO_SET_NAME ", which this build of scbo needs: "
                        "build again with -DSCBO_STATIC_INSTRUCTION_SET=baseline.";
    if (!scbo_private_cpu_has(SCBO_SET) || scbo_private_plan_resources(HEAP_MB, HEAP_SHARE, message, sizeof message) != SCBO_OK) {
        fprintf(stderr, "%s\n", message);
        exit(EXIT_FAILURE);
    }
}
