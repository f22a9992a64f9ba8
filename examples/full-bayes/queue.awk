# The cost of a server: its rate, plus 4 times the mean time that 500 customers spend with it. They arrive at rate 1.
# Arguments: the rate of service, and a seed.
function exponential(rate) { return -log(1 - rand()) / rate }

BEGIN {
    rate = ARGV[1]
    srand(ARGV[2])
    for (customer = 1; customer <= 500; customer++) {
        wait = stay - exponential(1)
        stay = (wait > 0 ? wait : 0) + exponential(rate)
        total += stay
    }
    print rate + 4 * total / 500
}
