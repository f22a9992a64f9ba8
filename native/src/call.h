/* One call on its way to the engine, which is src/Interop compiled ahead of time. Frame.cs mirrors these structures. */
#ifndef SCBO_CALL_H
#define SCBO_CALL_H

#include "scbo.h"

enum { MESSAGE_SIZE = 4096 };

enum argument_kind { ARGUMENT_POINTER = 0, ARGUMENT_INTEGER = 1, ARGUMENT_REAL = 2 };

/* Arguments carry their names, so the engine cannot read one in the wrong place and its messages use the header's words. */
struct argument {
    const char *name;
    int64_t kind;
    union {
        const void *pointer;
        int64_t integer;
        double real;
    } value;
};

/* A log message that the engine allocated with malloc, to be delivered once no managed frame is on the stack. */
struct log_entry {
    struct log_entry *next;
    scbo_logger logger;
    void *user;
    int32_t level;
    char text[];
};

struct call {
    const char *name;
    const struct argument *arguments;
    struct log_entry *log;
    int32_t argument_count;
    char message[MESSAGE_SIZE];
};

typedef int (*engine_entry)(struct call *call);

#pragma GCC visibility push(hidden)

/* Passes a call to the engine, with the host's state put aside. */
int scbo_private_forward(const char *name, const struct argument *arguments, int32_t count);

/* Sets the thread's last error, and returns `status`. */
__attribute__((format(printf, 2, 3))) int scbo_private_refuse(int status, const char *format, ...);

/* Gives the engine, which the first call starts; or an error, with its text in `message`. */
int scbo_private_engine(engine_entry *entry, char message[MESSAGE_SIZE]);

#pragma GCC visibility pop

#endif
