// Runs dlib or NLopt in the unit cube. Usage: driver METHOD DIMENSION BUDGET SEED
// It prints each point and reads its value from standard input.
#include <dlib/global_optimization.h>
#include <nlopt.h>

#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

static double evaluate(unsigned dimension, const double *x, double * /*gradient*/, void * /*data*/) {
    for (unsigned j = 0; j < dimension; j++) std::printf("%.17g ", x[j]);
    std::printf("\n");
    std::fflush(stdout);
    double value = 0;
    if (std::scanf("%lf", &value) != 1) std::exit(0);
    return value;
}

// find_min_global takes no seed and cuts its effort on cheap functions, so its search is driven directly.
static void run_dlib(unsigned dimension, int budget, unsigned seed) {
    const dlib::matrix<double, 0, 1> lower = dlib::zeros_matrix<double>(dimension, 1);
    const dlib::matrix<double, 0, 1> upper = dlib::ones_matrix<double>(dimension, 1);
    dlib::global_function_search search{dlib::function_spec(lower, upper)};
    search.set_seed(seed);
    for (int run = 0; run < budget; run++) {
        auto request = search.get_next_x();
        request.set(-evaluate(dimension, &request.x()(0), nullptr, nullptr));
    }
}

// It starts from the centre, as we do, and again from a random point whenever it has converged.
static void run_nlopt(nlopt_algorithm algorithm, unsigned dimension, int budget, unsigned seed) {
    std::mt19937 random(seed);
    std::vector<double> x(dimension, 0.5);
    for (int start = 0; start < budget; start++) {
        nlopt_opt optimizer = nlopt_create(algorithm, dimension);
        nlopt_set_lower_bounds1(optimizer, 0);
        nlopt_set_upper_bounds1(optimizer, 1);
        nlopt_set_min_objective(optimizer, evaluate, nullptr);
        nlopt_set_maxeval(optimizer, budget);
        if (algorithm == NLOPT_LN_BOBYQA) nlopt_set_xtol_abs1(optimizer, 1e-8);
        double least = 0;
        nlopt_optimize(optimizer, x.data(), &least);
        nlopt_destroy(optimizer);
        for (double &coordinate : x) coordinate = std::uniform_real_distribution<>(0, 1)(random);
    }
}

int main(int argc, char **argv) {
    if (argc != 5) return 2;
    const std::string method = argv[1];
    const auto dimension = static_cast<unsigned>(std::stoul(argv[2]));
    const int budget = std::stoi(argv[3]);
    const auto seed = static_cast<unsigned>(std::stoul(argv[4]));
    if (method == "dlib") {
        run_dlib(dimension, budget, seed);
    } else {
        run_nlopt(method == "direct" ? NLOPT_GN_DIRECT_L : NLOPT_LN_BOBYQA, dimension, budget, seed);
    }
}
