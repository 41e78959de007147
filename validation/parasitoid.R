# Fits Rogers' (1972) random parasite equation to made-up counts, in base R. It prints the figures
# that tests/inference/test_parasitoid.py expects.

hosts <- rep(c(4, 8, 16, 32, 64), each = 4)
wasps <- rep(c(1, 1, 3, 3), 5)
hours <- 6
hit <- c(3, 2, 4, 4, 5, 6, 8, 7, 8, 10, 14, 12, 13, 11, 21, 24, 14, 17, 33, 29)

report <- function(name, rate, start) {
  deviance <- function(p) {
    share <- 1 - exp(-rate(p) * wasps * hours / hosts)
    -2 * sum(dbinom(hit, hosts, share, log = TRUE))
  }
  search <- function(f, x) nlminb(log(x), function(x) f(exp(x)), control = list(rel.tol = 1e-13))
  best <- search(deviance, start)
  estimate <- exp(best$par)
  hessian <- optimHess(estimate, deviance, control = list(ndeps = 1e-4 * estimate))
  excess <- function(a) {
    search(function(rest) deviance(c(a = a, rest)), estimate[-1])$objective -
      best$objective - qchisq(0.95, 1)
  }
  limit <- function(factor) uniroot(excess, estimate[["a"]] * c(1, factor), tol = 1e-9)$root
  cat(name, "log-likelihood", -best$objective / 2, "limits of a", limit(1 / 3), limit(3), "\n")
  print(rbind(estimate, se = sqrt(diag(2 * solve(hessian)))), digits = 5)
}

report("H2", function(p) p[["a"]] * hosts / (1 + p[["a"]] * p[["h"]] * hosts), c(a = 0.1, h = 0.1))
report(
  "BD",
  function(p) p[["a"]] * hosts / (1 + p[["a"]] * p[["h"]] * hosts + p[["c"]] * (wasps - 1)),
  c(a = 0.1, h = 0.1, c = 0.1)
)

# Without handling, the equation is a generalised linear model.
type_i <- glm(
  cbind(hit, hosts - hit) ~ offset(log(wasps * hours)),
  binomial("cloglog"),
  control = list(epsilon = 1e-12)
)
cat("H1 log-likelihood", logLik(type_i), "a", exp(coef(type_i)), "\n")
