/* The calls that do more than pass their arguments on. The build writes the others from the header: see Forwarding.cmake. */
#include <stddef.h>

#include "forward.h"

#undef scbo_create

const char *scbo_version(void)
{
    return SCBO_VERSION_TEXT;
}

int scbo_abi_version(void)
{
    return SCBO_ABI_VERSION;
}

int scbo_create(scbo_study **study)
{
    if (study != NULL) {
        *study = NULL;
    }
    return FORWARD(ARG(study));
}

int scbo_create_abi(scbo_study **study, int32_t abi_version)
{
    if (abi_version <= SCBO_ABI_VERSION) {
        return scbo_create(study);
    }
    if (study != NULL) {
        *study = NULL;
    }
    return scbo_private_refuse(SCBO_ERROR_ABI,
                               "This program was compiled for ABI version %d, but the libscbo that was loaded (%s) has version "
                               "%d. Put the newer library first on the search path; `ldd` shows which one is found.",
                               (int)abi_version, SCBO_VERSION_TEXT, SCBO_ABI_VERSION);
}

void scbo_destroy(scbo_study *study)
{
    if (study != NULL) {
        FORWARD(ARG(study));
    }
}

int scbo_set_log(scbo_study *study, int32_t level, scbo_logger logger, void *user)
{
    return FORWARD(ARG(study), ARG(level), pointer_argument("logger", (const void *)(uintptr_t)logger), ARG(user));
}

int scbo_model_create(scbo_model **model, const char *name)
{
    if (model != NULL) {
        *model = NULL;
    }
    return FORWARD(ARG(model), ARG(name));
}

void scbo_model_destroy(scbo_model *model)
{
    if (model != NULL) {
        FORWARD(ARG(model));
    }
}
