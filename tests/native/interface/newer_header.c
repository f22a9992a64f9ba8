/* A program compiled for a later release meets this library, and learns so at its first call and not in the middle of a run. */
#include "../guest/check.h"

enum { INSTALLED = SCBO_ABI_VERSION };
#undef SCBO_ABI_VERSION
#define SCBO_ABI_VERSION (INSTALLED + 1)

int main(void)
{
    scbo_study *study;
    CHECK(scbo_abi_version() == INSTALLED);
    REFUSED(scbo_create(&study), SCBO_ERROR_ABI, "newer library");
    CHECK(study == NULL);
    OK((scbo_create)(&study));
    return EXIT_SUCCESS;
}
