# A cantilever with a load at its tip, by Euler-Bernoulli theory, in SI units.
{ deck[$1] = $2 }

END {
    steel = deck["material"] == "steel"
    modulus = steel ? 210e9 : 70e9
    density = steel ? 7850 : 2700
    inertia = deck["width"] * deck["height"]^3 / 12
    printf "mass   = %.8g kg\n", density * deck["width"] * deck["height"] * deck["length"]
    printf "stress = %.8g MPa\n", deck["load"] * deck["length"] * deck["height"] / 2 / inertia / 1e6
    printf "sag    = %.8g mm\n", deck["load"] * deck["length"]^3 / (3 * modulus * inertia) * 1e3
}
