# The paper's attention network.
name: egat
width: 32
layers: 3
trees: 1
