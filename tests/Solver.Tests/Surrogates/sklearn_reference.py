"""Writes sklearn-reference.json: Gaussian-process values from scikit-learn, for the tests to compare with."""
import json
import pathlib

import numpy as np
import sklearn
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, Matern, WhiteKernel

rng = np.random.default_rng(1)
x = rng.random((19, 3))
y = np.sin(5 * x[:, 0]) + x[:, 1] ** 2 * np.cos(3 * x[:, 2]) + 0.1 * rng.standard_normal(19)
at = rng.random((5, 3))
known = 0.01 + 0.05 * rng.random(19)
scales = [0.4, 0.9, 0.6]
cases = []
for name, shape in [("matern", Matern(scales, nu=2.5)), ("squared", RBF(scales))]:
    for noise in ["none", "known", "learned"]:
        kernel = ConstantKernel(1.7) * shape
        alpha = known if noise == "known" else 0.02 if noise == "learned" else 0.0
        fixed = GaussianProcessRegressor(kernel, alpha=alpha, optimizer=None).fit(x, y)
        mean, covariance = fixed.predict(at, return_cov=True)
        free = kernel + WhiteKernel(0.02) if noise == "learned" else kernel
        fitted = GaussianProcessRegressor(free, alpha=known if noise == "known" else 0.0).fit(x, y)
        cases.append({"kernel": name, "noise": noise, "mean": mean.tolist(), "covariance": covariance.tolist(),
                      "log_likelihood": fixed.log_marginal_likelihood_value_,
                      "best_log_likelihood": fitted.log_marginal_likelihood_value_})
record = {"source": f"scikit-learn {sklearn.__version__}", "x": x.tolist(), "y": y.tolist(), "at": at.tolist(),
          "known": known.tolist(), "cases": cases}
pathlib.Path(__file__).with_name("sklearn-reference.json").write_text(json.dumps(record) + "\n")
