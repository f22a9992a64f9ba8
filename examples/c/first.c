/* Ask and tell: the loop stays in your program. Finds the throw that carries a ball furthest against air drag.
 *     cc first.c -lscbo -lm */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <scbo.h>

/* The range in metres of a ball thrown at 40 m/s. Backspin lifts it, and adds to its drag. */
static double range(double degrees, double spin)
{
    const double step = 1e-3, gravity = 9.81, radians = degrees * acos(-1.0) / 180;
    const double drag = 0.006 + 0.004 * spin * spin, lift = 0.005 * spin;
    double x = 0, y = 0, u = 40 * cos(radians), v = 40 * sin(radians);
    while (y + step * v >= 0) {
        double speed = hypot(u, v), forward = -speed * (drag * u + lift * v), upward = speed * (lift * u - drag * v) - gravity;
        x += step * u;
        y += step * v;
        u += step * forward;
        v += step * upward;
    }
    return x - u * y / v;
}

static int check(int status)
{
    if (status < 0) {
        fprintf(stderr, "%s\n", scbo_last_error());
        exit(EXIT_FAILURE);
    }
    return status;
}

int main(void)
{
    scbo_study *study;
    check(scbo_create(&study));
    check(scbo_add_real(study, "angle", 10, 80));
    check(scbo_add_real(study, "spin", 0, 1));
    check(scbo_set_option(study, "direction", "maximize"));
    check(scbo_set_option_int(study, "budget", 30));

    int64_t trial;
    double x[2], metres;
    while (check(scbo_ask(study, &trial, x, 2)) == SCBO_OK) {
        metres = range(x[0], x[1]);
        check(scbo_tell(study, trial, &metres, 1));
    }

    char vectors[16];
    check(scbo_best(study, x, 2, &metres));
    check(scbo_instruction_set(vectors, sizeof vectors));
    printf("angle = %.2f degrees\nspin = %.3f\nrange = %.3f m\n", x[0], x[1], metres);
    printf("SimCoupledBO %s on %s\n", scbo_version(), vectors);
    scbo_destroy(study);
    return EXIT_SUCCESS;
}
