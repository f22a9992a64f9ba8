# The yield of B in a batch reactor where A -> B -> C. Usage: awk -f reactor.awk KELVIN MINUTES
# A hot, long batch runs away, and the run fails. The best yield is 0.6300, at 340 K and 18 minutes.
BEGIN {
    kelvin = ARGV[1] + 0
    minutes = ARGV[2] + 0
    if (kelvin > 375 - minutes / 4) {
        print "thermal runaway" > "/dev/stderr"
        exit 1
    }
    forming = 0.1 * exp((kelvin - 340) / 20)
    decaying = 0.0125 * (1 + exp((kelvin - 340) / 10))
    printf "%.10g\n", forming / (forming - decaying) * (exp(-decaying * minutes) - exp(-forming * minutes))
}
