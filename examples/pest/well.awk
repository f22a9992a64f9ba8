# Drawdown near a pumped well, by Cooper and Jacob's approximation. The input has four fields of ten columns:
# transmissivity, storativity, pumping rate and distance, in SI units.
{
    trans = substr($0, 1, 10); stor = substr($0, 11, 10); rate = substr($0, 21, 10); distance = substr($0, 31, 10)
    print "   TIME (S)   DRAWDOWN (M)"
    for (time = 600; time <= 153600; time *= 4)
        printf "%11d %14.8f\n", time, rate / (4 * atan2(0, -1) * trans) * log(2.25 * trans * time / (distance^2 * stor))
}
