# The amplitude of a machine with a tuned mass damper of a quarter of its mass, over its static deflection.
# Arguments: the damper's frequency, its damping ratio, and the forcing frequency, with the machine's own frequency as 1.
BEGIN {
    tuning = ARGV[1]; damping = ARGV[2]; forcing = ARGV[3]; mass = 0.25
    friction = (2 * damping * forcing)^2
    detuning = forcing^2 - tuning^2
    response = friction * ((1 + mass) * forcing^2 - 1)^2 + (mass * tuning^2 * forcing^2 - (forcing^2 - 1) * detuning)^2
    printf "%.12g\n", sqrt((friction + detuning^2) / response)
}
