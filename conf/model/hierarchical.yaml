name: hierarchical
width: 32
layers: 6
trees: 10
