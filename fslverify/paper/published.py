"""The numbers printed in section 6 of Ghelardoni and Magherini, "A matrix method for fractional Sturm-Liouville
problems on bounded domain". They are compared with ours, and enter no computation."""

ORDER_INDICES = (5, 10, 15, 20)

# Table 1: by potential and α, the order of convergence for each of ORDER_INDICES.
ORDERS = {
    "2*x*(x+1)": {
        "0.5": (3.99, 3.99, 3.99, 4.00),
        "0.75": (4.94, 4.96, 4.94, 4.96),
        "1": (5.86, 5.94, 5.89, 5.94),
        "1.25": (6.79, 6.92, 6.84, 6.92),
    },
    "exp(pi*(x+1)/2)": {
        "0.5": (4.00, 4.00, 4.01, 4.01),
        "0.75": (4.96, 4.95, 4.95, 4.95),
        "1": (5.91, 5.91, 5.90, 5.92),
        "1.25": (6.85, 6.88, 6.85, 6.91),
    },
}

# By α, the exponents r and η beside figures 4 and 5.
GROWTH = {"0.6": 1.82, "0.8": 2.41, "1": 3.01, "1.2": 3.60}
MEAN_VALUE = {"0.7": 0.70, "1.1": 1.09, "1.5": 1.48, "1.9": 1.86}
