# The paper's attention network exactly as printed. experiment=as_printed adds its training.
name: paper
width: 32
layers: 3
trees: 1
