"""The colours of arms, which are the same in MLflow's charts and in our own figures."""

# Okabe and Ito's colours, and then some of Tol's.
BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#888888"
COLORS = BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933", "#332288", "#44aa99"
