# The cost of a server: its rate, plus 4 times the mean time that 500 customers spend with it. They arrive at rate 1.
# Arguments: the rate of service, and a seed.

# A generator of its own, since every awk has another rand().
function exponential(rate) {
    state = state * 48271 % 2147483647
    return -log(state / 2147483647) / rate
}

BEGIN {
    rate = ARGV[1]
    state = ARGV[2] % 2147483646 + 1
    for (customer = 1; customer <= 500; customer++) {
        wait = stay - exponential(1)
        stay = (wait > 0 ? wait : 0) + exponential(rate)
        total += stay
    }
    print rate + 4 * total / 500
}
