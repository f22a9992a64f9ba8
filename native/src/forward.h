/* FORWARD(ARG(a), ARG(b)) hands the enclosing function's name and those arguments to the engine. */
#ifndef SCBO_FORWARD_H
#define SCBO_FORWARD_H

#include "call.h"

static inline struct argument pointer_argument(const char *name, const void *value)
{
    return (struct argument){name, ARGUMENT_POINTER, {.pointer = value}};
}

static inline struct argument integer_argument(const char *name, int64_t value)
{
    return (struct argument){name, ARGUMENT_INTEGER, {.integer = value}};
}

static inline struct argument real_argument(const char *name, double value)
{
    return (struct argument){name, ARGUMENT_REAL, {.real = value}};
}

#define ARG(x) \
    _Generic((x), int32_t: integer_argument, int64_t: integer_argument, double: real_argument, default: pointer_argument)(#x, x)

#define FORWARD_AS(name, ...)                                          \
    scbo_private_forward(name, (const struct argument[]){__VA_ARGS__}, \
                         (int32_t)(sizeof((const struct argument[]){__VA_ARGS__}) / sizeof(struct argument)))

#define FORWARD(...) FORWARD_AS(__func__, __VA_ARGS__)

#endif
