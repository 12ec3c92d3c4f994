# The three sets on which neural solvers for time windows are compared.
name: neural
sets: [neural_easy25, neural_medium50, neural_hard50]
