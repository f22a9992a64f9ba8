/* A host that knows only the library's path and declares the calls itself. It closes the library while a thread that used it
 * is still alive, and opens it again. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(int holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "Failed: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static void find(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);
    require(address != NULL, name);
    memcpy(function, &address, sizeof address);
}

static void *use_and_close(void *path)
{
    int (*create)(void **), (*add_real)(void *, const char *, double, double), (*ask)(void *, int64_t *, double *, int32_t);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL), *study;
    require(library != NULL, library ? "" : dlerror());
    find(library, "scbo_create", &create);
    find(library, "scbo_add_real", &add_real);
    find(library, "scbo_ask", &ask);

    int64_t trial;
    double x;
    require(create(&study) == 0 && add_real(study, "a", 2, 3) == 0 && ask(study, &trial, &x, 1) == 0 && x >= 2 && x <= 3, "ask");
    require(dlclose(library) == 0, "dlclose");
    return NULL;
}

int main(int argc, char **argv)
{
    require(argc == 2, "give the library's path");
    for (int i = 0; i < 3; i++) {
        pthread_t thread;
        require(pthread_create(&thread, NULL, use_and_close, argv[1]) == 0 && pthread_join(thread, NULL) == 0, "thread");
    }
    use_and_close(argv[1]);
    return EXIT_SUCCESS;
}
