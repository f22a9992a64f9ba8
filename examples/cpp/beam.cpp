// A design under constraints that only the simulation can judge: the lightest tapered cantilever that is stiff and strong enough.
//     c++ -std=c++17 beam.cpp -lscbo
#include <algorithm>
#include <cmath>
#include <iostream>

#include <scbo.hpp>

namespace {

struct response {
    double mass = 0, deflection = 0, stress = 0;
};

// An aluminium beam, 1 m long and 20 mm wide, with 1 kN at its tip. The curvature is integrated slice by slice.
response load_beam(double root_height, double tip_height)
{
    constexpr int slices = 200;
    constexpr double length = 1, width = 0.02, force = 1000, modulus = 70e9, density = 2700, slice = length / slices;
    response beam;
    for (int i = 0; i < slices; i++) {
        const double arm = (i + 0.5) * slice, height = tip_height + (root_height - tip_height) * arm / length;
        const double inertia = width * std::pow(height, 3) / 12;
        beam.mass += density * width * height * slice;
        beam.deflection += force * arm * arm / (modulus * inertia) * slice;
        beam.stress = std::max(beam.stress, force * arm * height / 2 / inertia);
    }
    return beam;
}

} // namespace

int main()
try {
    scbo::study study;
    study.add_real("root_height", 0.04, 0.12);
    study.add_real("tip_height", 0.01, 0.08);
    study.set_option("constraints", 2);
    study.set_option("budget", 40);

    const double most_deflection = 0.01, most_stress = 120e6;
    const scbo::recommendation best = study.run([&](const scbo::trial &trial) {
        const response beam = load_beam(trial.x[0], trial.x[1]);
        // The objective, then the constraints, which are met at or below zero.
        return scbo::vector{beam.mass, std::log(beam.deflection / most_deflection), std::log(beam.stress / most_stress)};
    });

    std::cout << "root = " << 1e3 * best.x[0] << " mm\ntip = " << 1e3 * best.x[1] << " mm\nmass = " << best.value << " kg\n"
              << "deflection = " << 1e3 * load_beam(best.x[0], best.x[1]).deflection << " mm\n";
} catch (const scbo::error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
